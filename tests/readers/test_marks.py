"""Quality marks: which values they are about, and how each counts."""

import random
from pathlib import Path

import msgspec
import pytest

from monitoring.readers import Options, ReadError, Settings, read, read_again
from monitoring.readers.summary import summary

FILES = Path(__file__).parent / "files"


def text_of(header, *rows):
    lines = [f"2024-03-14 {n // 4:02}:{n % 4 * 15:02};{row}" for n, row in enumerate(rows)]
    return "\n".join([header, *lines]).strip().encode()


def values_of(header, *rows, **options):
    table = read(text_of(header, *rows), Options(**options))
    return {column.name: column.values.tolist() for column in table.columns}


def counting(table):
    return {each["mark"]: each["counts_as"] for each in summary(table)["marks"]}


def test_one_status_holds_for_the_whole_row():
    flow, methane = read((FILES / "status-for-the-row.csv").read_bytes()).columns
    assert (len(flow), flow.values.sum(), len(methane)) == (40, 8755, 40)


def test_a_mark_between_columns_is_about_those_before_it():
    found = values_of("time;flow;Quality;methane", "1;192;40", "2;0;41")
    assert found == {"flow": [1], "methane": [40, 41]}


def test_marks_that_stand_before_their_values():
    found = values_of("time;Status;a;Status;b", "Bad;1;Good;3", "Good;2;Bad;4")
    assert found == {"a": [2], "b": [3]}


def test_a_mark_that_names_its_column_may_stand_anywhere():
    found = values_of("time;a;b;a quality;b.Quality", "1;3;0;192", "2;4;192;24")
    assert found == {"a": [2], "b": [3]}


@pytest.mark.parametrize("heading", ["Quality", "Status"])
def test_a_tag_that_is_bad_all_day_has_no_readings(heading):
    rows = ["A;1;192", "B;5;0", "A;2;192", "B;6;0"]
    assert values_of(f"time;Tag;Value;{heading}", *rows) == {"A": [1, 2], "B": []}
    assert values_of(f"time;a;{heading};b;{heading}", "1;192;5;0") == {"a": [1], "b": []}


def test_a_file_that_is_bad_all_day_names_the_mark():
    with pytest.raises(ReadError, match=r'"Quality=0" \(bad'):
        values_of("time;a;Quality", "1;0", "2;0")


def test_an_unknown_mark_is_never_good_until_a_person_says_so():
    rows = ["1;Good", "2;Q7", "3;Good, clamped"]
    table = read(text_of("time;a;Status", *rows))
    assert table.columns[0].values.tolist() == [1]
    assert counting(table) == {"Good": "good", "Q7": "unknown", "Good, clamped": "unknown"}
    assert values_of("time;a;Status", *rows, marks=(("q7", "good"), ("good", "bad"))) == {"a": [2]}


def test_a_status_of_0_or_1_could_mean_either():
    table = read(text_of("time;a;Status", "1;0", "2;1"))
    assert counting(table) == {"Status=0": "unknown", "Status=1": "unknown"}


def test_a_historians_own_code_yields_to_the_opc_code_beside_it():
    found = values_of("time;a;Quality;OPCQuality", "1;0;192", "2;1;24", "3;133;192")
    assert found["a"] == [1, 3]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("time;flow;Pump status", ["1;0", "2;1"]),
        ("time;flow;Flare status", ["1;OK", "2;Fault"]),
        ("time;flow;Pump 1", ["1;OK", "2;Fault"]),
        ("time;flow;Status", ["1;Running", "2;Stopped"]),
        ("time;flow;Status", ["1;0", "2;0"]),
        ("time;flow;Status", ["1;3", "2;7"]),
        ("time;flow;Gas quality", ["1;35.5", "2;36"]),
        ("time;flow;Air quality", ["1;35", "2;36"]),
        ("time;flow;Quality (%)", ["1;99", "2;100"]),
        ("time;flow;质量流量", ["1;0", "2;4"]),
        ("time;flow;质量", ["1;12", "2;14"]),
        ("time;flow;Setpoint", ["1;192", "2;192"]),
        ("time;flow;Comment", ["1;OK", "2;pump failure"]),
        ("time;flow;Estado", ["1;Sonora", "2;Sonora"]),
    ],
)
def test_other_columns_cost_no_reading(header, rows):
    assert values_of(header, *rows)["flow"] == [1, 2]


def test_opc_codes_need_no_heading_beside_a_tag_and_its_value():
    assert values_of("time;Tag;Value;DQ", "A;1;192", "A;2;24", "A;192;192") == {"A": [1, 192]}


def test_a_note_may_say_that_its_row_is_estimated():
    rows = ["1;", "2;* This data was estimated", "3;Filter changed"]
    (column,) = read(text_of("time;usage;Notes", *rows)).columns
    assert (len(column), column.estimated_ms.tolist()) == (3, [column.times_ms[1]])


def test_stored_settings_hold_how_each_mark_counts():
    data = text_of("time;a;Status", "1;Good", "2;Q7", "3;Bad")
    stored = msgspec.json.encode(read(data, Options(marks=(("q7", "estimated"),))).settings)
    (column,) = read_again(data, msgspec.json.decode(stored, type=Settings)).columns
    assert column.values.tolist() == [1, 2]
    assert column.estimated_ms.tolist() == [column.times_ms[1]]


# A heading, and its marks for good, bad and estimated values.
MARKS = [
    ("Quality", ["192", "216"], ["0", "24", "64", "191"], []),
    ("Quality", ["0xC0"], ["0x18"], []),
    ("StatusCode", ["0"], ["2147483648", "1073741824"], []),
    ("Quality", ["Good"], ["Comm Failure", "Bad_NotConnected", "Uncertain"], ["Estimated"]),
    ("Status", ["OK", ""], ["I/O Timeout", "Not OK"], ["Substituted"]),
    ("Качество", ["Норма", "Достоверно"], ["Ошибка", "Недостоверно"], ["Расчётное"]),
    ("Стан", ["Норма"], ["Аварія"], ["Оцінка"]),
    ("状态", ["正常"], ["故障", "通讯故障", "不正常"], ["估算"]),
    ("Wertstatus", ["Wert gültig", "Wahrer Wert"], ["Wert ungültig", "fraglich"], ["Ersatzwert"]),
    ("Qualité", ["Bon"], ["Défaut"], ["Estimée"]),
    ("Jakość", ["Dobra"], ["Błąd"], ["Szacowana"]),
    ("Questionable", ["False"], ["True"], []),
    ("Is Missing", ["0", "No"], ["1", "Yes"], []),
    ("IsGood", ["TRUE"], ["FALSE"], []),
    ("Validity", ["1"], ["0", "2"], []),
    ("Estimated", ["N"], [], ["Y"]),
    ("Read Quality", ["A"], ["N"], ["E", "S"]),
    ("Real/Estimado", ["R"], [], ["E"]),
    ("Quality", ["Good (192)"], ["Bad (0)"], []),
    ("dataintegrity", ["192"], ["0"], []),
    ("Minőség jel", ["Good"], ["Bad"], []),
]
FORMS = [
    ("time;X7;{heading}", "{value};{mark}"),
    ("time;{heading};X7", "{mark};{value}"),
    ("time;Record;{heading};X7", "7;{mark};{value}"),
    ("time;X7;Unit;{heading}", "{value};kWh;{mark}"),
    ("time;X7;Y8;{heading}", "{value};5.5;{mark}"),
    ("time;X7;{heading};Y8", "{value};{mark};5.5"),
    ("time;X7;Y8;X7 {heading}", "{value};5.5;{mark}"),
    ("time;Tag;Value;{heading}", "X7;{value};{mark}"),
    ("time;Tag;{heading};Unit;Value", "X7;{mark};kWh;{value}"),
]


@pytest.mark.parametrize(("header", "row"), FORMS)
def test_one_table_gives_the_same_readings_in_each_form(header, row):
    chance = random.Random(header)
    for heading, good, bad, estimated in MARKS[: -1 if "X7 " in header else None]:
        marks = [*good, *bad, *estimated] * 3
        chance.shuffle(marks)
        marked = [(round(chance.uniform(1, 99), 2), mark) for mark in marks]
        rows = [row.format(value=value, mark=mark) for value, mark in marked]

        column = read(text_of(header.format(heading=heading), *rows)).column("X7")

        assert column.values.tolist() == [v for v, mark in marked if mark not in bad], heading
        is_estimated = [time in column.estimated_ms for time in column.times_ms]
        assert is_estimated == [mark in estimated for _, mark in marked if mark not in bad]
        assert "unknown" not in {mark.counting for mark in column.marks}

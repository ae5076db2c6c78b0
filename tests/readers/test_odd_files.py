"""Files that could be misread: what is read, what is said about it, and what is refused."""

import io
from datetime import date, datetime, timedelta
from pathlib import Path

import openpyxl
import pytest
from django.core.management.base import CommandError

from monitoring.readers import Options, ReadError, read, to_readings
from monitoring.readers.summary import summary
from tests.fixtures.site import command

FILES = Path(__file__).parent / "files"


def columns(data, **options):
    data = data.encode() if isinstance(data, str) else data
    return {each["name"]: each for each in summary(read(data, Options(**options)))["columns"]}


def workbook(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def days(first, values):
    return [["Date", "Engine 1"], *([first + timedelta(days=n), v] for n, v in enumerate(values))]


AMOUNTS, COUNTER = [20, 23, 21, 22, 20, 24], [71000, 71022, 71044, 71066, 71088, 71110]


@pytest.mark.parametrize(
    ("titles", "second", "counts"),
    [
        (["March", "April"], AMOUNTS, [12]),
        (["Березень 2024", "Квітень 2024"], AMOUNTS, [12]),
        (["Flow 2024-03", "Flow 2024-04"], AMOUNTS, [12]),
        (["Sheet1", "Sheet2"], COUNTER, [6, 6]),
        (["Output", "Counters"], COUNTER, [6, 6]),
        (["Output", "Plan"], AMOUNTS, [6, 6]),
    ],
)
def test_sheets_are_joined_only_where_one_continues_the_other(titles, second, counts):
    sheets = [days(date(2024, 3, 26), AMOUNTS), days(date(2024, 4, 1), second)]

    table = read(workbook(dict(zip(titles, sheets, strict=True))))

    assert [len(column) for column in table.columns] == counts
    (note,) = table.notes
    assert all(title in note.text for title in titles)


def stated(line, stamp="2024-07-01 12:00", **arguments):
    text = f"Logger 7\n{line}\n\ntime,flow\n{stamp},1\n"
    return read(text.encode(), **{"usual_zone": "Asia/Shanghai"} | arguments)


@pytest.mark.parametrize(
    ("line", "utc"),
    [
        ("Time zone:,UTC", "12:00"),
        ("# timezone = Europe/Berlin", "10:00"),
        ("Часовой пояс: UTC+3", "09:00"),
        ("Time Zone,-7", "19:00"),
        ("TZ,GMT+05:30", "06:30"),
        ("All times are in UTC", "12:00"),
        ('Zeitzone,"(UTC+01:00) Amsterdam, Berlin, Bern"', "10:00"),
        ("Time zone: (UTC+01:00) Amsterdam", "10:00"),
        ("Zeitzone: MEZ/MESZ", "10:00"),
        ("site,timezone\nPit 4,Europe/Kyiv", "09:00"),
        ("Time zone: local", "04:00"),
    ],
)
def test_a_time_zone_above_the_table(line, utc):
    table = stated(line)
    assert table.columns[0].times_ms.astype("datetime64[ms]")[0].item() == datetime.fromisoformat(
        f"2024-07-01 {utc}"
    )
    assert not any(note.doubt for note in table.notes)


@pytest.mark.parametrize("zone", ["CET", "W. Europe Standard Time", "GMT Standard Time", "IST"])
def test_a_stated_zone_that_can_mean_several_is_a_doubt_until_one_is_given(zone):
    assert stated(f"Time zone: {zone}").zone_is_unclear
    given = stated(f"Time zone: {zone}", options=Options(time_zone="Europe/Paris"))
    assert given.settings.time_zone == "Europe/Paris"
    assert not given.zone_is_unclear


def test_bare_serials_in_a_workbook_that_counts_from_1904():
    found = columns((FILES / "serials-1904.xlsx").read_bytes())
    assert found["flow"]["first"] == "2024-03-14T00:00:00"


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1250", "Zużycie gazu [m3]"),
        ("cp1250", "Ciśnienie"),
        ("cp1250", "Průtok"),
        ("cp1250", "Spotřeba"),
        ("cp1250", "Hőmérséklet °C"),
        ("cp1250", "Potrošnja, količina"),
        ("cp1254", "Sıcaklık"),
        ("cp1252", "Débit m³/h à l'entrée"),
        ("cp1252", "Größe Nm³"),
        ("cp1252", "Año"),
        ("cp1252", "Strøm på måler"),
    ],
)
def test_latin_code_pages(encoding, name):
    assert list(columns(f"time;{name}\n2024-03-14 00:00;1\n".encode(encoding))) == [name]


@pytest.mark.parametrize(
    "types", ["DateTime,Double,Int32", ",Counter,Analog", "string,float64,uint16", ",REAL,DINT"]
)
def test_a_row_of_types_under_the_names(types):
    assert list(columns(f",flow,power\n{types}\n2024-03-14 00:00,1,2\n")) == ["flow", "power"]


@pytest.mark.parametrize(
    ("names", "stamp"),
    [
        ([f"CH{n}" for n in range(1, 25)], "2024-03-{:02}"),
        ([str(n) for n in range(1, 25)], "2024-03-14 {:02}:00"),
        ([str(n) for n in range(1, 13)], "2024-03-{:02}"),
        (["2001", "2002", "2003"], "2024-03-14 {:02}:00"),
        (["2001", "2002", "2003"], "4536{}"),
    ],
)
def test_numbered_channels_are_not_times(names, stamp):
    rows = [",".join([stamp.format(row), *["5.5"] * len(names)]) for row in (1, 2, 3)]
    found = columns("\n".join([",".join(["Date", *names]), *rows]))
    assert [each["count"] for each in found.values()] == [3] * len(names)


def test_hours_run_and_numbered_meters_are_not_the_time_of_day():
    daily = "".join(f"2024-03-{day:02},{day},5\n" for day in range(1, 25))
    assert columns(f"Date,Hours,flow\n{daily}")["Hours"]["sum"] == 300
    meters = "".join(f"2024-03-{day},{n},5\n" for day in (14, 15) for n in range(1, 25))
    assert len(columns(f"Date,Meter no,flow\n{meters}")) == 24


def test_a_25th_hour_on_an_ordinary_day_is_reported_and_left_out():
    rows = "".join(f"2024-10-27,{hour},1\n" for hour in range(1, 26))
    table = read(f"Date,Hour,flow\n{rows}".encode(), Options(time_zone="UTC"))
    assert len(table.columns[0]) == 24
    assert [(each.line, each.kind) for each in table.problems] == [(26, "nonexistent_time")]


def test_numbered_hours_of_a_gas_day_are_a_doubt():
    rows = "".join(f"2024-03-14,{hour},1\n" for hour in range(1, 25))
    assert any(note.doubt for note in read(f"Gas day,Hour,flow\n{rows}".encode()).notes)


def test_a_few_rows_in_an_outage_cover_no_more_than_the_usual_step():
    minutes = [*range(0, 300, 15), 360, 420, 480, *range(1440, 10 * 1440, 1440)]
    rows = "".join(f"{datetime(2024, 3, 1) + timedelta(minutes=n)},1\n" for n in minutes)
    readings = to_readings(read(f"time,flow\n{rows}".encode()).columns[0], time_zone="UTC")
    assert set(readings.end_ms - readings.start_ms) == {900_000}


def test_nem12_takes_the_quality_of_single_intervals():
    values = ",".join(["1.5"] * 48)
    text = (
        f"100,NEM12,202403150000,A,B\n200,N1,E1,1,E1,N1,7,KWH,30,\n300,20240314,{values},V,,,,\n"
        "400,1,40,A,,\n400,41,48,N,,\n900\n"
    )
    found = columns(text)["N1 E1"]
    assert (found["count"], found["unit"]) == (40, "kWh")
    assert found["first"] == "2024-03-14T00:00:00+10:00"
    with pytest.raises(ReadError, match=r"line 3.*must hold 48 values"):
        columns(text.replace("1.5,", "", 1))


def test_a_mark_beside_each_hour_across():
    header = ",".join(f"{hour:02}:00,Status" for hour in range(24))
    cells = ",".join("2,Bad" if hour == 5 else "2,Good" for hour in range(24))
    assert columns(f"Date,{header}\n2024-03-14,{cells}\n")["value"]["count"] == 23


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Item,Jan,Feb,Mar\ncoke,1,2,3\n", "no single year"),
        ("Year,Nov,Dec,Jan\n2024,1,2,3\n", "from one year into the next"),
        ("Date,00:00,06:00,12:00,18:00\n2024-03-14,1,5,2,3,4\n", "line 2.*more cells"),
        ("Date,00:00,,06:00,,12:00,,18:00,\n2024-03-14,1,5,2,3,4,5,6,7\n", "several columns"),
    ],
)
def test_time_across_that_is_unclear_is_refused(text, cause):
    with pytest.raises(ReadError, match=cause):
        columns(text)


HOURS = [f"2024-03-14 {hour:02}:00" for hour in range(24)]


@pytest.mark.parametrize(
    ("stamps", "cause"),
    [
        ([*HOURS, HOURS[5]], "written more than once"),
        (HOURS * 2, "no column tells their rows apart"),
        (["2024-03-14"] * 5 + ["2024-03-15"] * 5, "no column gives their time of day"),
        (HOURS[1:13] * 2, "no AM or PM"),
        ([f"2024-10-27 0{hour}:00" for hour in (1, 2, 2, 3)], "clocks went back"),
    ],
)
def test_a_conflict_names_its_cause(stamps, cause):
    rows = "".join(f"{stamp},{500.5 + n}\n" for n, stamp in enumerate(stamps))
    message = read(f"time,flow\n{rows}".encode()).problems[0].message
    assert cause in message
    assert ("clocks went back" in message) == (cause == "clocks went back")


def test_inspect_fails_where_no_reading_is_left(tmp_path):
    (file := tmp_path / "log.csv").write_text("time,flow\n" + f"{HOURS[1]},1.5\n{HOURS[1]},2.5\n")
    with pytest.raises(CommandError, match=r"No time has just one value.*line 3"):
        command("inspect", file)


@pytest.mark.parametrize("cell", ["NaN", "210?x"])
@pytest.mark.parametrize("name", ["shift-day-dated-once.csv", "hour-ranges.csv"])
def test_a_bad_first_value_costs_only_its_own_row(name, cell):
    (found,) = columns((FILES / name).read_text().replace("210", cell, 1)).values()
    assert (found["count"], found["sum"]) == (47, 10509 - 210)


def test_a_total_under_the_numbered_hours():
    text = (FILES / "hour-number-polish.csv").read_text() + "Razem;600;10509\n"
    assert columns(text)["Energia [kWh]"]["count"] == 48

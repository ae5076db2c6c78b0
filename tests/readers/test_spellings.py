"""The same readings, saved in other ways, are the same readings."""

import io
from datetime import UTC, datetime, timedelta

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.libreoffice import convert
from monitoring.readers import Options, read, read_again

STAMPS = [datetime(2024, 1, 13, 11, 30) + timedelta(minutes=15 * n) for n in range(8)]
FLOWS = [1250.5, 0.673, 12.0, 999.25, 1000.0, 3.5, 0.0, 48211.75]
EXPECTED = [
    (int(at.replace(tzinfo=UTC).timestamp() * 1000), flow)
    for at, flow in zip(STAMPS, FLOWS, strict=True)
]


def saved(
    separator=",", stamp="%Y-%m-%d %H:%M", number=str, name="flow", order=range(8), head=None
):
    rows = [separator.join([STAMPS[n].strftime(stamp), number(FLOWS[n]), "40"]) for n in order]
    return "\n".join([separator.join([head or "time", name, "ch4"]), *rows, ""])


def pairs(data, name="flow", **options):
    data = data.encode() if isinstance(data, str) else data
    table = read(data, Options(**options))
    column = table.column(name)
    assert read_again(data, table.settings).column(name).values.tolist() == column.values.tolist()
    return list(zip(column.times_ms.tolist(), column.values.tolist(), strict=True))


def european(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *(
            (each, "Расход газа")
            for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251")
        ),
        ("cp1252", "Durchfluß m³"),
        ("gbk", "瓦斯流量"),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, name, line_end):
    assert pairs(saved(name=name).replace("\n", line_end).encode(encoding), name) == EXPECTED


@pytest.mark.parametrize(
    ("separator", "number"),
    [
        *((each, str) for each in (",", ";", "\t", "|", " ", "   ", ", ")),
        (";", european),
        ("\t", lambda value: str(value).replace(".", ",")),
        (",", lambda value: f'"{value:,}"'),
        (",", lambda value: f'"{european(value)}"'),
        (";", lambda value: european(value).replace(".", "\xa0")),
        (";", lambda value: f"{value:,}".replace(",", "'")),
        (",", lambda value: f"{value:.8E}"),
    ],
)
def test_separators_and_marks(separator, number):
    assert pairs(saved(separator, number=number)) == EXPECTED


@pytest.mark.parametrize(
    "stamp",
    [
        *("%d.%m.%Y %H:%M", "%d/%m/%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%Y/%m/%d %H:%M"),
        *("%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%dT%H:%M:%S.000+00:00", "%d-%b-%Y %H:%M", "%d %B %Y %H:%M"),
        *(
            "%b %d, %Y %I:%M %p",
            "%Y%m%d %H%M",
            "%Y%m%d%H%M%S",
            "%Y年%m月%d日 %H:%M",
            "%H:%M %d.%m.%Y",
        ),
    ],
)
def test_date_spellings(stamp):
    assert pairs(saved(";", stamp)) == EXPECTED


@pytest.mark.parametrize(
    ("head", "stamp"),
    [
        ("Date;Time", "%d.%m.%Y;%H:%M"),
        ("Time;Date", "%H:%M:%S;%Y-%m-%d"),
        ("Date;Time;AM/PM", "%m/%d/%Y;%I:%M;%p"),
        ("Year;Month;Day;Hour;Minute", "%Y;%m;%d;%H;%M"),
        ("Year;DOY;HHMM", "%Y;%j;%H%M"),
        ("Date;Hour;Minute", "%Y-%m-%d;%H;%M"),
        ("Date;Time", "%Y%m%d;%H:%M"),
    ],
)
def test_time_in_several_columns(head, stamp):
    assert pairs(saved(";", stamp, head=head)) == EXPECTED


@pytest.mark.parametrize(
    "spell", [lambda ms: ms // 1000, int, lambda ms: round(ms / 864e5 + 25569, 7)]
)
def test_times_as_epochs_and_spreadsheet_serials(spell):
    assert (
        pairs("time,flow\n" + "".join(f"{spell(ms)},{flow}\n" for ms, flow in EXPECTED)) == EXPECTED
    )


@pytest.mark.parametrize(
    "dress",
    [
        lambda text: "Plant 7, daily report\nExported,2024-02-01 08:00\n\n" + text,
        lambda text: "2024-02-01,7781\n" + text,
        lambda text: text.replace("\n", "\n\n"),
        lambda text: text.replace("\n", "\n,,\n"),
        lambda text: text.replace("\n", ",\n"),
        lambda text: text.replace("ch4\n", "ch4\n,m3/h,%\n"),
        lambda text: text + "Total,51477.67,320\nEnd of report\n",
        lambda text: text.replace("2024-01-13 12:30", "time,flow,ch4\n2024-01-13 12:30"),
        lambda text: text + text.splitlines()[3],
        str.upper,
    ],
)
def test_titles_unit_rows_footers_and_empty_rows(dress):
    assert pairs(dress(saved())) == EXPECTED


def test_a_missing_header():
    assert pairs(saved().partition("\n")[2], "column 2") == EXPECTED


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.permutations(range(8)))
def test_the_order_of_rows_does_not_matter(order):
    assert pairs(saved(order=order)) == EXPECTED


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(st.decimals(-900, 10**6, places=2), min_size=1, max_size=30),
    st.sampled_from([(",", str), (";", european)]),
)
def test_no_value_is_lost_or_changed(values, style):
    separator, number = style
    rows = (
        f"{STAMPS[0] + timedelta(hours=n)}{separator}{number(v)}\n" for n, v in enumerate(values)
    )
    table = read(f"time{separator}flow\n{''.join(rows)}".encode())
    reported = sum(table.problem_counts.values())
    assert reported or table.columns[0].values.tolist() == list(map(float, values))
    assert len(table.columns[0]) + reported == len(values)


def test_a_workbook_with_real_dates_and_a_sheet_for_each_month():
    book = openpyxl.Workbook()
    for sheet, rows in ((book.active, range(4)), (book.create_sheet(), range(4, 8))):
        sheet.append(["Flow report"])
        sheet.append(["Date", "Time", "flow"])
        for n in rows:
            sheet.append([STAMPS[n].date(), STAMPS[n].time(), FLOWS[n]])
    book.save(content := io.BytesIO())
    assert pairs(content.getvalue()) == EXPECTED


@pytest.mark.slow
@pytest.mark.parametrize("extension", ["xls", "ods", "xlsx"])
def test_what_libreoffice_saves(extension, tmp_path):
    (tmp_path / "log.csv").write_text(saved(stamp="%Y-%m-%dT%H:%M:%S"))
    convert([tmp_path / "log.csv"], extension, tmp_path)
    assert pairs((tmp_path / f"log.{extension}").read_bytes()) == EXPECTED


@pytest.mark.parametrize(
    ("heading", "row", "expected"),
    [
        ("Date (dd/mm/yyyy)", "01/02/2024", datetime(2024, 2, 1)),
        ("Date (MM/DD/YYYY)", "01/02/2024", datetime(2024, 1, 2)),
        ("Datum TT.MM.JJJJ", "01.02.2024", datetime(2024, 2, 1)),
        ("station,YYYYMMDD,HH", "260,20240201,7", datetime(2024, 2, 1, 7)),
    ],
)
def test_a_heading_that_spells_out_the_date_is_believed(heading, row, expected):
    at_ms = expected.replace(tzinfo=UTC).timestamp() * 1000
    assert pairs(f"{heading},flow\n{row},5\n") == [(at_ms, 5)]

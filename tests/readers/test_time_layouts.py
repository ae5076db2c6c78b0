"""One series, written in each layout of time, is read back as the same spans and values."""

import io
import json
import random
from datetime import UTC, date, datetime, time, timedelta
from itertools import groupby, pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

import msgspec
import openpyxl
import pytest

from monitoring.readers import Options, Settings, read, read_again, to_readings
from monitoring.readers.reading import ColumnInFile

BERLIN = ZoneInfo("Europe/Berlin")
# Three days from each: the second is an ordinary one, one of 23 hours, and one of 25.
FIRST_DAYS = [date(2023, 12, 30), date(2024, 3, 30), date(2024, 10, 26)]
HOUR_WORDS = ["Hour", "Godzina", "Година", "Stunde", "Heure", "Óra", "Saat", "时", "Klukkustund"]


class Reading(NamedTuple):
    day: date  # as the file dates it
    number: int  # within that day, from 1
    start: datetime
    end: datetime
    value: float


def series(rng, first_day, minutes, day_start=0, zone=BERLIN):
    readings, step = [], timedelta(minutes=minutes)
    for day in (first_day + timedelta(days=n) for n in range(3)):
        at, end = (
            datetime.combine(each, time(day_start), zone).astimezone(UTC)
            for each in (day, day + timedelta(days=1))
        )
        for number in range(1, (end - at) // step + 1):
            span = at.astimezone(zone), (at + step).astimezone(zone)
            readings.append(Reading(day, number, *span, rng.randrange(1000, 9000) / 10))
            at += step
    return readings


def by_day(readings):
    return [(day, list(own)) for day, own in groupby(readings, lambda each: each.day)]


def saved(rng, rows):
    """As a workbook, or as text with either decimal mark."""
    style = rng.choice(["xlsx", ";", "\t", ","])
    if style == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(content := io.BytesIO())
        return content.getvalue()

    def text(cell):
        if isinstance(cell, float) and style == ";":
            return str(cell).replace(".", ",")
        return "" if cell is None else str(cell)

    return "".join(style.join(map(text, row)) + "\n" for row in rows).encode()


def check(data, readings, zone="Europe/Berlin", name=None):
    """The file gives these readings, again from its stored settings, and each has its line."""
    table = read(data, Options(time_zone=zone))
    stored = msgspec.convert(json.loads(msgspec.json.encode(table.settings)), Settings)
    for each in (table, read_again(data, stored)):
        (column,) = (c for c in each.columns if name in (None, c.name))
        found = to_readings(column, time_zone=zone)
        spans = zip(found.start_ms / 1000, found.end_ms / 1000, found.values, strict=True)
        assert list(spans) == [(r.start.timestamp(), r.end.timestamp(), r.value) for r in readings]
    assert not table.problems
    row = len(readings) // 2
    in_file = ColumnInFile(data, stored, column.name)
    excerpt = in_file.excerpt(int(column.times_ms[row]), int(column.lines[row]))
    cells = [cell.replace(",", ".").removesuffix(".0") for cell in dict(excerpt.rows)[excerpt.line]]
    assert f"{readings[row].value:g}" in cells


@pytest.fixture(params=FIRST_DAYS, ids=str)
def first_day(request):
    return request.param


@pytest.fixture
def rng(request):
    return random.Random(request.node.name)


@pytest.mark.parametrize("style", ["every row", "first row", "one cell", "newest first"])
def test_a_day_that_starts_in_the_morning(rng, first_day, style):
    readings = series(rng, first_day, rng.choice([15, 30, 60]), day_start=rng.choice([6, 7, 8]))
    rows = [[each.day, f"{each.start:%H:%M}", each.value] for each in readings]
    header = ["Gas day", "Time", "flow"]
    if style == "first row":
        rows = [
            row if r.number == 1 else [None, *row[1:]]
            for row, r in zip(rows, readings, strict=True)
        ]
    elif style == "one cell":
        header, rows = header[1:], [[f"{day} {clock}", value] for day, clock, value in rows]
    elif style == "newest first":
        rows.reverse()
    check(saved(rng, [header, *rows]), readings)


def test_a_gas_day_with_a_row_for_each_tag(rng, first_day):
    one, other = (series(rng, first_day, 60, day_start=7) for _ in range(2))
    rows = [
        [each.day, f"{each.start:%H:%M}", tag, each.value]
        for pair in zip(one, other, strict=True)
        for tag, each in zip(("FT1", "FT2"), pair, strict=True)
    ]
    check(saved(rng, [["Date", "Time", "Tag", "Value"], *rows]), other, name="FT2")


@pytest.mark.parametrize("day_start", [0, 7])
def test_hours_as_ranges(rng, first_day, day_start):
    readings = series(rng, first_day, 60, day_start)
    form = rng.choice(["{}-{}", "{:02}-{:02}", "{} – {}"])
    rows = [[r.day, form.format(r.start.hour, r.end.hour or 24), r.value] for r in readings]
    check(saved(rng, [["Date", rng.choice(HOUR_WORDS), "flow"], *rows]), readings)


@pytest.mark.parametrize("minutes", [60, 30, 15])
@pytest.mark.parametrize("dated_once", [False, True])
def test_the_parts_of_a_day_numbered_from_one(rng, first_day, minutes, dated_once):
    readings = series(rng, first_day, minutes)
    label = rng.choice(HOUR_WORDS if minutes == 60 else ["Settlement Period", "Interval"])
    rows = [[None if dated_once and r.number > 1 else r.day, r.number, r.value] for r in readings]
    check(saved(rng, [["Date", label, "flow"], *rows]), readings)


def test_hours_that_keep_their_number_when_the_clocks_change(rng, first_day):
    readings = series(rng, first_day, 60)
    rows = [
        [r.day, f"{r.start.hour + 1}A" if r.start.fold else r.start.hour + 1, r.value]
        for r in readings
    ]
    check(saved(rng, [["Data", "Godzina", "flow"], *rows]), readings)


def test_the_hours_of_a_gas_day_by_their_ends(rng):
    readings = series(rng, FIRST_DAYS[0], 60, day_start=7)
    rows = [[r.day, r.end.hour or 24, r.value] for r in readings]
    check(saved(rng, [["Date", "Hour", "flow"], *rows]), readings)


@pytest.mark.parametrize(
    "header", [["Year", "DoY", "Hour"], ["Jahr", "Tag", "Stunde"], ["year", "JD", "dec_hour"]]
)
@pytest.mark.parametrize("minutes", [10, 30])
def test_year_day_and_decimal_hour(rng, header, minutes):
    readings = series(rng, FIRST_DAYS[0], minutes)
    rows = [
        [r.day.year, int(f"{r.day:%j}"), round(r.start.hour + r.start.minute / 60, 2), r.value]
        for r in readings
    ]
    check(saved(rng, [[*header, "flow"], ["-", "-", "-", "m3/h"], *rows]), readings)


def clock(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


HEADINGS = {
    "starts": lambda n, step: clock(n * step),
    "ends": lambda n, step: clock((n + 1) * step % 1440),
    "ranges": lambda n, step: f"{clock(n * step)}-{clock((n + 1) * step)}",
    "numbers": lambda n, step: n + 1,
    "names": lambda n, step: f"kWh_{n + 1}",
}


@pytest.mark.parametrize("minutes", [60, 30, 15])
@pytest.mark.parametrize("heading", HEADINGS)
def test_a_day_in_each_row(rng, first_day, minutes, heading):
    """A day of 23 or 25 hours has fewer or more cells than the header."""
    readings = series(rng, first_day, minutes)
    header = ["Meter", "Date", *(HEADINGS[heading](n, minutes) for n in range(1440 // minutes))]
    rows = [["M1", day, *(each.value for each in own)] for day, own in by_day(readings)]
    check(saved(rng, [["Load profile"], header, *rows]), readings)


@pytest.mark.parametrize("minutes", [60, 15])
def test_a_day_in_each_row_with_columns_for_the_repeated_hour(rng, first_day, minutes):
    readings = series(rng, first_day, minutes)
    places = [
        (r.start.time(), r.start.fold) for r in by_day(series(rng, FIRST_DAYS[2], minutes))[1][1]
    ]
    rows = [["Date", "Total", *(f"{at:%H:%M}" for at, _ in places)]]
    for day, own in by_day(readings):
        values = {(each.start.time(), each.start.fold): each.value for each in own}
        rows.append([day, round(sum(values.values()), 1), *map(values.get, places)])
    check(saved(rng, rows), readings)


def test_a_total_after_the_hours_of_a_short_or_long_day(rng, first_day):
    readings = series(rng, first_day, 60)
    rows = [["Date", *range(1, 25), "Sum"]]
    rows += [[day, *(r.value for r in own), 99] for day, own in by_day(readings)]
    check("\n".join(",".join(map(str, row)) for row in rows).encode(), readings)


def test_a_gas_day_in_each_row_for_two_meters(rng, first_day):
    meters = {name: series(rng, first_day, 60, day_start=6) for name in ("North", "South")}
    rows = [["Station", "Gas day", *(clock((6 + n) % 24 * 60) for n in range(24))]]
    for name, readings in meters.items():
        rows += [[name, day, *(r.value for r in own)] for day, own in by_day(readings)]
    check(saved(rng, rows), meters["South"], name="South")


@pytest.mark.parametrize(
    "label",
    [lambda n: n + 1, lambda n: f"{n}-{n + 1}", lambda n: clock(60 * n)],
    ids=["numbers", "ranges", "clocks"],
)
def test_a_day_in_each_column(rng, label):
    readings = series(rng, FIRST_DAYS[0], 60)
    days = by_day(readings)
    rows = [["Час", *(day for day, _ in days)]]
    rows += [[label(n), *(own[n].value for _, own in days)] for n in range(24)]
    check(saved(rng, [*rows, ["Итого", 1.5, 1.5, 1.5]]), readings)


@pytest.mark.parametrize("minutes", [5, 15, 30])
def test_nem12(rng, first_day, minutes):
    market_time = ZoneInfo("Etc/GMT-10")
    registers = {each: series(rng, first_day, minutes, zone=market_time) for each in ("E1", "B1")}
    lines = ["100,NEM12,202411010000,SENDER,RECEIVER"]
    for suffix, readings in registers.items():
        lines.append(f"200,NMI0000001,E1B1,1,{suffix},N1,7,KWH,{minutes},")
        for day, own in by_day(readings):
            values = ",".join(str(each.value) for each in own)
            lines.append(f"300,{day:%Y%m%d},{values},A,,,20241101000000,")
    data = "\r\n".join([*lines, "900", ""]).encode()
    check(data, registers["B1"], zone="Australia/Sydney", name="NMI0000001 B1")


def periods(rng, starts):
    edges = [datetime(*each, tzinfo=BERLIN) for each in starts]
    return [
        Reading(start.date(), 1, start, end, rng.randrange(1000, 9000) / 10)
        for start, end in pairwise(edges)
    ]


@pytest.mark.parametrize("form", [int, str, "{0} [YR{0}]".format, "{}*".format, "{}年".format])
def test_years_across(rng, form):
    years = range(2015, 2015 + rng.randrange(3, 9))
    names = ("coke", "coal")
    rows = {name: periods(rng, [(year, 1, 1) for year in [*years, years.stop]]) for name in names}
    table = [["Inventory"], [], ["Activity", "Unit", *map(form, years)]]
    table += [[name, "kt", *(r.value for r in readings)] for name, readings in rows.items()]
    check(saved(rng, [*table, ["Source: the plant"]]), rows["coal"], name="coal")


MONTHS = [
    "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
    "січень лютий березень квітень травень червень лип сер вер жов лис гру",
    " ".join(f"{n}月" for n in range(1, 13)),
    " ".join(str(n) for n in range(1, 13)),
]


@pytest.mark.parametrize("months", MONTHS, ids=lambda months: months[:3])
@pytest.mark.parametrize("year_in", ["column", "title", "headings"])
def test_months_across(rng, months, year_in):
    readings = periods(rng, [(2022 + n // 12, n % 12 + 1, 1) for n in range(25)])
    values, names = [each.value for each in readings], months.split()
    if year_in == "column":
        rows = [["Year", *names, "Total"], [2022, *values[:12], 1.5], [2023, *values[12:], 1.5]]
    elif year_in == "title":
        rows = [["Output in 2022"], ["Item", *names], ["coke", *values[:12]], [], [], [], []]
        rows += [["Output in 2023"], ["Item", *names], ["coke", *values[12:]]]
    else:
        form = "{1}-{0:0>2}" if names[0] == "1" else "{0} {1}"
        headings = [form.format(name, year) for year in (2022, 2023) for name in names]
        rows = [["Item", *headings], ["coke", *values]]
    check(saved(rng, rows), readings)


@pytest.mark.parametrize("header", [["Month"], ["Year", "Month"]])
def test_the_days_of_a_month_across(rng, header):
    days = [date(2024, 1, 1) + timedelta(days=n) for n in range(92)]
    readings = periods(rng, [(day.year, day.month, day.day) for day in days])
    rows = [[*header, *range(1, 32)]]
    for month, own in groupby(readings, lambda each: each.day.month):
        when = [2024, month] if len(header) == 2 else [f"2024-{month:02}"]
        rows.append([*when, *(each.value for each in own)])
    check(saved(rng, rows), readings)


@pytest.mark.parametrize("steps", [(5, 15), (15, 5), (60, 10), (1, 60, 15)], ids=str)
def test_a_step_that_changes(rng, first_day, steps):
    at, readings = datetime.combine(first_day, time(20), BERLIN).astimezone(UTC), []
    for minutes in steps:
        for _ in range(rng.randrange(7, 40)):
            span = at.astimezone(BERLIN), (at := at + timedelta(minutes=minutes))
            readings.append(Reading(first_day, 1, *span, rng.randrange(1000, 9000) / 10))
    rows = [[f"{each.start:%Y-%m-%d %H:%M}", each.value] for each in readings]
    check(saved(rng, [["time", "flow"], *rows]), readings)


@pytest.mark.parametrize(
    ("header", "keys", "name"),
    [
        (["Unit"], [["m3"], ["kWh"]], "Volume, kWh"),
        (["Address"], [[1], [2], [5]], "Volume, Address 5"),
        (["Bus", "Record"], [[1, 0], [1, 1], [2, 0], [2, 1]], "Volume, Bus 2, Record 1"),
        (["Tag", "Unit"], [["A", "m3"], ["A", "kWh"], ["B", "m3"], ["B", "kWh"]], "B, kWh"),
    ],
)
def test_rows_told_apart_by_more_than_a_tag(rng, first_day, header, keys, name):
    all_series = [series(rng, first_day, 60) for _ in keys]
    rows = [
        [f"{each.start:%Y-%m-%d %H:%M}", *key, each.value]
        for at_one_time in zip(*all_series, strict=True)
        for key, each in zip(keys, at_one_time, strict=True)
    ]
    check(saved(rng, [["Time", *header, "Volume"], *rows]), all_series[-1], name=name)


@pytest.mark.parametrize("where", ["below", "above", "below each day"])
def test_totals_with_a_date(rng, first_day, where):
    readings = series(rng, first_day, 60)
    groups = [own for _, own in by_day(readings)] if where == "below each day" else [readings]
    rows = []
    for own in groups:
        plain = [[f"{each.start:%Y-%m-%d %H:%M}", each.value] for each in own]
        total = [f"{own[0].day} 00:00", round(sum(each.value for each in own), 1)]
        rows += [total, *plain] if where == "above" else [*plain, total]
    check(saved(rng, [["Time", "Energy"], *rows]), readings)


@pytest.mark.parametrize("form", ["{0:%d.%m.%Y} {1:02}-{2:02}", "{0} {2}"])
def test_the_hours_in_the_cell_of_the_date(rng, form):
    readings = series(rng, FIRST_DAYS[0], 60)
    rows = [[form.format(r.day, r.number - 1, r.number), r.value] for r in readings]
    check(saved(rng, [["Time", "flow"], *rows]), readings)


def test_a_day_in_each_row_with_no_header(rng, first_day):
    readings = series(rng, first_day, 30)
    data = saved(rng, [["M1", day, *(r.value for r in own)] for day, own in by_day(readings)])
    check(data, readings)
    assert any(note.doubt for note in read(data).notes)


def test_the_numbered_hours_of_one_short_day(rng):
    (_, readings), *_ = by_day(series(rng, date(2024, 3, 31), 60))
    rows = [[2024, 3, 31, each.number, each.value] for each in readings]
    check(saved(rng, [["Rok", "Miesiąc", "Dzień", "Godzina", "flow"], *rows]), readings)

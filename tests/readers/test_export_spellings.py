"""Invented readings, laid out and spelled as particular kinds of system export them."""

import io
from datetime import datetime, time

import openpyxl
import pytest

from monitoring.parsing.line_index import index_of
from monitoring.readers import Options, ReadError, read, read_again
from monitoring.readers.reading import parse
from monitoring.readers.summary import summary


def table_of(*lines, zone=None):
    data = "\n".join([*lines, ""]).encode()
    table = read(data, usual_zone=zone)
    assert summary(read_again(data, table.settings))["columns"] == summary(table)["columns"]
    return table


def span_of(table):
    column = summary(table)["columns"][0]
    return column["first"], column["last"], column["step"]


def workbook(sheets, number_format="General"):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in sheet["B"][1:]:
            cell.number_format = number_format
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [
        ("测点状态", "正常", "断线"),
        ("数据标识", "", "F"),
        ("НС", "", "Обрыв датчика"),
        ("Sts_00", "", "E"),
        ("ErrorCode", "0", "17"),
        ("Value_err", "0", "1"),
    ],
)
def test_a_marked_value_does_not_count(heading, good, bad):
    rows = [f"2024-03-14 0{n}:00,{10 + n},{mark}" for n, mark in enumerate([good, bad, good, good])]
    assert table_of(f"Time,Value,{heading}", *rows).column("Value").values.tolist() == [10, 12, 13]


@pytest.mark.parametrize(
    ("hours", "last", "step"),
    [
        ("0.00 0.15 0.30 0.45 1.00 1.15", "01:15", "15 min"),
        ("0,00 0,30 1,00 1,30 2,00 2,30", "02:30", "30 min"),
        ("0.00 0.25 0.50 0.75 1.00 1.25", "01:15", "15 min"),
        ("0.00 0.50 1.00 1.50 2.00 2.50", "02:30", "30 min"),
        ("0时 1时 2时 3时 4时 5时", "05:00", "1 h"),
    ],
)
def test_hours_beside_the_date(hours, last, step):
    table = table_of("Datum;Zeit;Wert", *(f"14.03.2024;{hour};7" for hour in hours.split()))
    assert span_of(table) == ("2024-03-14T00:00:00", f"2024-03-14T{last}:00", step)


@pytest.mark.parametrize("stamp", ["2024-03-14 0{}时", "14.03.2024 0{}ч", "14.03.2024 {} Uhr"])
def test_a_whole_hour_in_the_stamp(stamp):
    table = table_of("Time;Flow", *(f"{stamp.format(hour)};7" for hour in range(4)))
    assert span_of(table) == ("2024-03-14T00:00:00", "2024-03-14T03:00:00", "1 h")


def test_a_meters_register_is_no_time():
    rows = [f"1-1:{kind}.29.0;14.03.2024 0{n}:00;{kind}" for n in range(3) for kind in (1, 2)]
    columns = table_of("OBIS;Zeit;Wert", *rows).columns
    assert {each.name: each.values.sum() for each in columns} == {"1-1:1.29.0": 3, "1-1:2.29.0": 6}


def test_names_below_a_wider_preamble_and_a_row_of_types():
    above = ["[LOGGING],RD81,2,3,4", "DATETIME,INDEX,SHORT[DEC.0],FLOAT[DEC.2]", "TIME,No,Q,T"]
    table = table_of(*above, *(f"2024/03/14 0{n}:00:00,{n},7,20.00" for n in range(4)))
    assert table.column("Q").values.tolist() == [7] * 4


@pytest.mark.parametrize(
    ("heading", "zone", "first", "is_asked"),
    [
        ("Time (MSK)", "Europe/Berlin", "+03:00", False),
        ("Time [Asia/Shanghai]", "Europe/Berlin", "+08:00", False),
        ("Time (EST)", "Europe/Berlin", "-04:00", True),
        ("Time (PST)", "America/Los_Angeles", "-07:00", False),
    ],
)
def test_a_zone_in_the_heading_of_the_times(heading, zone, first, is_asked):
    table = table_of(f"{heading},Flow", "2024-07-14 00:00,1", "2024-07-14 01:00,2", zone=zone)
    assert (span_of(table)[0], table.zone_is_unclear) == (f"2024-07-14T00:00:00{first}", is_asked)


def test_years_that_are_not_calendar_years():
    assert table_of("Item,FY2021,FY2022", "Coke,10,11").notes[0].doubt.code.endswith("fiscal_years")
    with pytest.raises(ReadError, match="not calendar years"):
        table_of("Item,2010-11,2011-12", "Coke,10,11")


@pytest.mark.parametrize(
    ("number_format", "unit"),
    [('0" °F"', "°F"), (r"0.0\ \k\W", "kW"), ('#,##0.0, "MWh"', ""), ('0 "pcs"', "")],
)
def test_a_unit_that_only_the_number_format_shows(number_format, unit):
    rows = [["Time", "Reading"], *([datetime(2024, 3, 14, hour), 850] for hour in range(3))]
    (column,) = read(workbook({"Log": rows}, number_format)).columns
    assert (column.unit, column.values.tolist()) == (unit, [850] * 3)


def test_a_daily_report_is_dated_by_its_title_but_not_by_the_day_it_was_printed():
    rows = ["Hour;Flow", "22:00;1", "23:00;2", "00:00;3", "01:00;4", "02:00;5"]
    table = table_of("Report for 14.03.2024", "Printed 20.03.2024", *rows)
    assert span_of(table) == ("2024-03-14T22:00:00", "2024-03-15T02:00:00", "1 h")
    with pytest.raises(ReadError):
        table_of("Printed 20.03.2024", *rows)


def test_a_sheet_for_each_day():
    sheets = {
        f"{day}.03.2024": [["Time", "Flow"], *([time(hour), 10 * day + hour] for hour in range(3))]
        for day in (14, 15)
    }
    parsed = parse(workbook(sheets), Options(), "", None)
    assert span_of(parsed.table) == ("2024-03-14T00:00:00", "2024-03-15T02:00:00", "1 h")
    found = index_of(parsed).excerpt("Flow", "", 4)
    assert (found.sheet, dict(found.rows)[found.line]) == ("15.03.2024", ["01:00:00", "151"])


@pytest.mark.parametrize(
    ("heading", "hours", "parts", "step"),
    [
        ("Delivery Date,Delivery Hour,Delivery Interval", range(1, 25), range(1, 5), "15 min"),
        ("Date,Hour,Quarter", range(24), range(1, 5), "15 min"),
        ("Datum,Stunde,Viertelstunde", range(1, 25), range(4), "15 min"),
        ("Date,Hour,Period", range(1, 25), range(1, 3), "30 min"),
    ],
)
def test_an_hour_and_its_numbered_intervals_are_one_series(heading, hours, parts, step):
    times = [(day, hour, part) for day in (14, 15) for hour in hours for part in parts]
    rows = [f"2024-03-{d},{hour},{part},{n}.5" for n, (d, hour, part) in enumerate(times)]
    table = table_of(f"{heading},Flow", *rows)
    (column,) = table.columns
    step_ms = 3_600_000 // len(parts)
    starts_ms = column.times_ms - step_ms * (table.stamps == "end")
    midnight_ms = 1_710_374_400_000  # of 14 March 2024
    assert starts_ms.tolist() == [midnight_ms + n * step_ms for n in range(len(times))]
    assert column.values.tolist() == [n + 0.5 for n in range(len(times))]
    assert span_of(table)[2] == step


def test_four_meters_beside_the_hours_stay_four_series():
    rows = [f"2024-03-14,{hour},{n},{hour}.{n}" for hour in range(1, 25) for n in range(1, 5)]
    assert len(table_of("Date,Hour,Meter,Flow", *rows).columns) == 4

import json

import numpy as np
import pytest
from django.core.management.base import CommandError

from monitoring.readers import AmbiguityError, Options, ReadError, limits, read
from tests.fixtures.site import command
from tests.instance import ROOT

REAL_FILES = ROOT.parent / "shared" / "files"


def found(text, **options):
    table = read(text.encode(), Options(**options), "log.csv")
    return {column.name: column.values.tolist() for column in table.columns}, table


def lines_of(table, kind):
    return [problem.line for problem in table.problems if problem.kind == kind]


@pytest.mark.skipif(not REAL_FILES.exists(), reason="The real files are not at hand.")
@pytest.mark.parametrize(
    ("file", "options", "name", "count", "total"),
    [
        ("flare-logger.csv", ["--date-order", "DMY"], "GAS_INST_FLOW", 96, 10048.3983),
        ("campbell-toa5.dat", [], "SoilTempProbe_Avg(1)", 2881, 42478.82),
        ("yokogawa-gp10.GTD", [], "mancal D1, Max", 1440, 41490.1),
        ("wincc-archive.csv", ["--date-order", "MDY"], "Tag4", 66, 106508),
        ("load-profile-autumn.csv", ["--time-zone", "Europe/Vienna"], "VALUE", 2980, 194.86),
        ("load-profile-titles.xlsx", [], "Daten 1", 744, 2451.42),
        ("historian-long.csv", [], "AS.W.06", 69, 5661),
    ],
)
def test_a_real_file(file, options, name, count, total):
    printed, _ = command("inspect", REAL_FILES / file, "--json", *options)
    (column,) = (each for each in json.loads(printed)["columns"] if each["name"] == name)
    assert (column["count"], column["sum"]) == (count, pytest.approx(total, rel=1e-9))


def test_day_or_month_first_is_asked_and_the_command_names_the_option(tmp_path):
    (file := tmp_path / "log.csv").write_text("time,flow\n01/02/2024 00:00,1\n01/02/2024 00:15,2\n")
    with pytest.raises(CommandError, match=r"line 2.*--date-order DMY.*--date-order MDY"):
        command("inspect", file)
    printed, _ = command("inspect", file, "--json", "--date-order", "MDY")
    assert json.loads(printed)["columns"][0]["first"] == "2024-01-02T00:00:00"


def test_marks_are_decided_for_the_column_as_a_whole():
    rows = "time{0}x\n2024-01-01 00:00{0}{1}\n2024-01-01 01:00{0}{2}\n2024-01-01 02:00{0}{3}\n"
    assert sum(found(rows.format(",", "0.673", "0.62", "1.250"))[0]["x"]) == pytest.approx(2.543)
    assert sum(found(rows.format(";", "0,673", "0,62", "1.250,5"))[0]["x"]) == pytest.approx(
        1251.793
    )
    with pytest.raises(AmbiguityError, match="decimal mark"):
        found(rows.format(";", "1.250", "2.100", "980"))
    values, table = found(rows.format(";", "0,5", "0.62", "1,5"))
    assert (values["x"], lines_of(table, "unreadable_value")) == ([0.5, 1.5], [3])


@pytest.mark.parametrize("word", ["", "NaN", "NAN", "-9999", "n/a", "---", "#N/A", "Bad", "7,3x"])
def test_a_missing_value_costs_only_its_own_cell(word):
    values, _ = found(
        f"time;flow;ch4\n2024-01-01 00:00;100;50\n2024-01-01 00:15;120;{word}\n2024-01-01 "
        f"00:30;110;52\n"
    )
    assert values == {"flow": [100, 120, 110], "ch4": [50, 52]}


def test_a_row_in_the_skipped_hour_is_reported_by_line():
    values, table = found(
        "time,x\n2023-03-26 01:45,1\n2023-03-26 02:15,2\n2023-03-26 03:00,3\n",
        time_zone="Europe/Berlin",
    )
    assert (values["x"], lines_of(table, "nonexistent_time")) == ([1, 3], [3])


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(
    "clocks",
    [
        "01:45 02:00 02:15 02:30 02:45 02:00 02:15 02:30 02:45 03:00",
        "01:45 02:00 02:15 02:30 02:45 03:00 02:15 02:30 02:45 03:00",
    ],
)
def test_the_repeated_hour_follows_the_order_of_the_rows(clocks, direction):
    rows = [f"2023-10-29 {clock},{n}" for n, clock in enumerate(clocks.split())][::direction]
    values, table = found("\n".join(["time,x", *rows]), time_zone="Europe/Berlin")
    assert values["x"] == list(range(10))
    assert set(np.diff(table.columns[0].times_ms)) == {900_000}


def test_an_offset_in_the_stamp_or_the_header_beats_the_zone():
    for text in (
        "time,x\n2024-01-01T02:00+02:00,1\n",
        '"Date Time, GMT+02:00",x\n2024-01-01 02:00,1\n',
    ):
        assert found(text, time_zone="Asia/Tokyo")[1].columns[0].times_ms.tolist() == [
            1704067200000
        ]


def test_two_values_for_one_instant_are_a_conflict():
    values, table = found("time,x\n2024-01-01 00:00,1\n2024-01-01 00:15,2\n2024-01-01 00:15,3\n")
    assert values["x"] == [1]
    assert table.columns[0].conflicts[0].lines == (3, 4)


def test_one_row_for_each_tag_and_time_with_a_quality():
    values, table = found(
        "Timestamp;Tag;Value;Unit;Quality\n2024-01-01 00:00;FT1;5;m3/h;Good\n2024-01-01 "
        "00:00;PT1;990;mbar;Good\n"
        "2024-01-01 00:15;FT1;0;m3/h;Bad\n2024-01-01 00:15;PT1;991;mbar;Good\n"
    )
    assert values == {"FT1": [5], "PT1": [990, 991]}
    assert (table.columns[1].unit, lines_of(table, "bad_quality")) == ("mbar", [4])


def test_a_second_header_with_the_columns_in_another_order():
    values, _ = found(
        "time,a,b\n2024-01-01 00:00,1,10\n2024-01-01 01:00,2,20\ntime,b,a\n2024-01-01 02:00,30,3\n"
    )
    assert values == {"a": [1, 2, 3], "b": [10, 20, 30]}


def test_a_day_that_is_named_only_in_its_first_row():
    _, table = found("Date;Time;x\n13.01.2024;22:00;1\n;23:00;2\n;24:00;3\n14.01.2024;01:00;4\n")
    assert set(np.diff(table.columns[0].times_ms)) == {3_600_000}


def test_rows_whose_cells_have_slipped_are_left_out_by_line():
    rows = [f"2024-01-01 {hour:02}:00,1.5,40" for hour in range(24)]
    rows[3], rows[7], rows[9] = (
        "2024-01-01 03:00,1,5,40",
        "2024-01-01 07:00,40",
        "2024-01-0x 09:00,1.5,40",
    )
    values, table = found("\n".join(["time,flow,ch4", *rows]))
    assert values == {"flow": [1.5] * 21, "ch4": [40] * 21}
    assert [problem.line for problem in table.problems] == [5, 9, 11]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("time,flow\n", "No column holds dates"),
        ("a,b\n1,2\n3,4\n", "No column holds dates"),
        ("%PDF-1.7", "a PDF"),
        ("time,flow\n2024-01-01 00:00,1,5\n2024-01-01 01:00,2,5\n", "decimal mark"),
        ("time,flow\n2024-01-01 00:00,NaN\n", "no readings"),
        ("time,flow\n2024-01-01 00:00,1\nChecked\nand\nsigned\n", "line 2.*column 1.*too few"),
        ("2024-01-01" + ",1" * (limits.MAX_COLUMNS + 1), "limit of 2,000"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(text, cause):
    with pytest.raises(ReadError, match=f"log.csv.*{cause}"):
        found(text)

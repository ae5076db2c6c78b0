"""A table and its line index, written to files and mapped again."""

from pathlib import Path

import pytest

from monitoring.array_files import map_record, write_record
from monitoring.packing import digest
from monitoring.parsing.line_index import LineIndex, index_of
from monitoring.parsing.outcomes import Outcome, Request
from monitoring.readers import Options, Table
from monitoring.readers.reading import ColumnInFile, parse
from monitoring.readers.summary import summary
from monitoring.recipes import Mapped, Recipe, from_table

FILES = [
    path
    for path in sorted((Path(__file__).parent / "files").iterdir())
    if path.suffix != ".json" and path.stem != "stray-cell"
]


def kept(record, kind, path):
    write_record(path, record)
    with path.open("rb") as file:
        return map_record(file, kind)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_what_is_kept_shows_what_reading_the_file_again_would(path, tmp_path):
    parsed = parse(path.read_bytes(), Options(), path.name, "Europe/Berlin")

    table = kept(parsed.table, Table, tmp_path / "table")
    index = kept(index_of(parsed), LineIndex, tmp_path / "index")

    assert summary(table) == summary(parsed.table)
    assert (table.settings, table.notes) == (parsed.table.settings, parsed.table.notes)
    fed = [Mapped(each.name, n, "kWh", "MWh", "amount") for n, each in enumerate(table.columns)]
    recipe = Recipe(time_zone="Europe/Berlin", columns=fed, interval="1 h", stamps="end")
    assert digest(from_table(table, recipe)) == digest(from_table(parsed.table, recipe))
    for column in filter(len, table.columns):
        in_file = ColumnInFile(path.read_bytes(), table.settings, column.name)
        for row in (0, len(column) - 1):
            expected = in_file.excerpt(int(column.times_ms[row]), int(column.lines[row]))
            assert expected
            assert index.excerpt(column.name, "", row) == expected


@pytest.mark.parametrize(("repeated", "line"), [("first", 3), ("last", 4), ("", 5)])
def test_of_two_values_for_one_time_the_chosen_one_is_found(repeated, line):
    rows = ["00:00,1", "00:15,2", "00:15,3", "00:30,4"]
    text = "time,flow\n" + "".join(f"2024-01-13 {row}\n" for row in rows)
    index = index_of(parse(text.encode(), Options(), "", "UTC"))
    assert index.excerpt("flow", repeated, 1).line == line


@pytest.mark.parametrize("length", [0, 5, 200])
def test_a_file_that_is_cut_short_is_not_believed(length, tmp_path):
    write_record(
        path := tmp_path / "table", parse(FILES[0].read_bytes(), Options(), "", None).table
    )
    path.write_bytes(path.read_bytes()[:length])
    with path.open("rb") as file, pytest.raises(ValueError, match=r"damaged|empty"):
        map_record(file, Table)


@pytest.mark.parametrize(
    ("options", "is_answered"),
    [
        (Options(time_zone="Europe/Kyiv", date_order="DMY", marks=(("bad", "bad"),)), True),
        (Options(time_zone="UTC"), False),
        (Options(date_order="MDY"), False),
        (Options(decimal_mark=","), False),
        (Options(marks=(("bad", "good"),)), False),
    ],
)
def test_only_options_that_change_nothing_are_answered_by_an_earlier_parse(options, is_answered):
    text = b"time;flow;quality\n13.01.2024 00:00;1;Good\n13.01.2024 00:15;2;Bad\n"
    first = Request(usual_zone="Europe/Kyiv")
    outcome = Outcome.of(first, parse(text, first.options, "", first.usual_zone))
    assert outcome.answers(Request(options=options, usual_zone="Europe/Kyiv")) == is_answered

"""Finds the units that a table states outside its columns' names: beside, above or in the cells."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from monitoring.arrays import Floats
from monitoring.readers import words
from monitoring.readers.grid import Grid
from monitoring.readers.settings import Layout, ValueColumn
from monitoring.readers.table import Column
from monitoring.readers.unit_names import looks_like_unit, unit_in_cell, unit_in_name
from monitoring.readers.unit_spellings import read_unit
from monitoring.readers.words import Vocabulary, label_words
from projects.methodologies import units

_UNIT_HEADING = Vocabulary(
    r"""units? uom eu egu \w*einheit unités? unidad(?:es|e)? unità eenheid enhed enhet yksikkö
    jednostk[ai] jednotka birim ед единиц\w+ од одиниц\w+ размерность \w*单位 単位"""
)
_MOST_ROWS_ABOVE = 30
_MOST_UNITS = 200


def find_units(grid: Grid, layout: Layout, names: Mapping[int, str], above: list[int]) -> set[int]:
    """Fill in the layout's units, and return the columns that hold units.

    `names` holds the columns that do not tell the time; `above` the rows before the
    readings, without the one that holds the names.
    """
    if not layout.values:
        return set()
    cells = grid.cells[layout.first_row : layout.end_row]
    rows = [grid.row(row) for row in reversed(above[-_MOST_ROWS_ABOVE:])]
    values = {each.index for each in layout.values}
    holders = [i for i in names if i not in values and holds_units(cells, i, names[i])]
    for each in layout.values:
        each.unit = _own_unit(grid, layout, each, names[each.index], rows)
    if layout.unit_column not in holders:
        layout.unit_column = None
    for index in holders:
        _attach(index, holders, layout, names)
        layout.unit_spellings |= _spellings(cells.to_series(index))
    _add_table_unit(layout, rows, range(min(layout.time.roles.values()), max(names) + 1))
    return set(holders)


def holds_units(cells: pl.DataFrame, index: int, name: str) -> bool:
    """A column `Unit` may as well name the engine: `Unit 1`, `A`."""
    written = cells.to_series(index).drop_nulls().unique(maintain_order=True).head(_MOST_UNITS)
    texts = [text for text in map(unit_in_cell, written) if text]
    known = [text for text in texts if looks_like_unit(text) and text not in "ABDEFGH"]
    if not _UNIT_HEADING.occurs_in(name):
        return any(len(text) > 1 for text in texts) and all(map(read_unit, texts))
    is_name = r"[A-Z]|.*\d|[A-ZА-Я][a-zа-я]{3,}.*"
    return (
        bool(known) or (len(texts) == 1 and not re.fullmatch(is_name, texts[0])) or (texts == ["F"])
    )


def _own_unit(
    grid: Grid, layout: Layout, each: ValueColumn, name: str, above: list[list[str]]
) -> str:
    cells = grid.column(each.index)[layout.first_row : layout.end_row]
    if grid.exact is not None and cells.str.ends_with("%").any():
        return "%"
    if each.unit and each.unit != words.unit_in(name):
        return unit_in_cell(each.unit)  # from a row of units, or written after each value
    lead = min(layout.time.roles.values())
    for row in above:
        text = unit_in_cell(row[each.index])
        is_labelled = _UNIT_HEADING.names(row[lead].rstrip(": ")) and sum(map(bool, row)) > 2
        if text and (is_labelled or (len(text) > 1 and text != "min" and _is_known(text))):
            return text
    if each.index in grid.shown_units and not unit_in_name(name):
        return grid.shown_units[each.index]
    return grid.numbers(each.index, layout.first_row, layout.end_row).unit or (
        each.unit if each.unit == unit_in_name(name) else ""
    )


def _is_known(text: str) -> bool:
    unit = read_unit(text)
    return unit is not None and unit.kind not in ("time", "other")


def _attach(index: int, holders: list[int], layout: Layout, names: Mapping[int, str]) -> None:
    """A unit belongs to the value that its heading names, or else to the one before it."""
    values = layout.values
    subject = {w for w in label_words(names[index]).split() if not _UNIT_HEADING.names(w)}
    named = [each for each in values if subject and subject == set(label_words(each.name).split())]
    leads = holders[0] < values[0].index and holders[-1] < values[-1].index
    if leads:
        end = min((other for other in holders if other > index), default=layout.width)
        near = [each for each in values if index < each.index < end]
    else:
        start = max((other for other in holders if other < index), default=-1)
        near = [each for each in reversed(values) if start < each.index < index]
    for rank, each in enumerate(named or near):
        if rank and each.unit:
            continue
        each.unit_column = index
        each.unit_is_shared = rank > 0


def _spellings(cells: pl.Series) -> dict[str, str]:
    written = cells.drop_nulls().unique(maintain_order=True).head(_MOST_UNITS)
    stated = {text: unit_in_cell(text) for text in written}
    found = {text: read_unit(unit) for text, unit in stated.items() if unit}
    return {
        text: unit.plain if unit and not (unit.pressure or unit.per) else ""
        for text, unit in found.items()
    }


def _add_table_unit(layout: Layout, above: list[list[str]], columns: range) -> None:
    """A line `Unit: kWh` or a title `Active energy (kWh)` above the table."""
    bare = [each for each in layout.values if not each.unit and each.unit_column is None]
    for row in above:
        cells = [row[index] for index in columns if index < len(row) and row[index]]
        label, _, rest = " ".join(cells).replace("=", ":").partition(":")
        if len(cells) == 2 and not rest:
            label, rest = cells
        if labelled := _UNIT_HEADING.names(label) and looks_like_unit(unit_in_cell(rest) or "?"):
            stated = unit_in_cell(rest)
        else:
            stated = unit_in_name(cells[0]) if len(cells) == 1 and cells[0][-1] in ")]" else ""
        if stated and (labelled or _is_known(stated)):
            for each in bare:
                each.unit = stated
                each.unit_is_shared = len(layout.values) > 1 or (bool(layout.tags) and not labelled)
            return


def in_one_unit(
    values: Floats, written: pl.Series, spellings: Mapping[str, str]
) -> tuple[Floats, str]:
    """Convert a series whose unit changes from row to row into the first, and return that too.

    A value whose unit cannot be converted becomes NaN. A blank cell repeats the one above.
    """
    stated = written.set(~written.is_in(list(spellings)).fill_null(False), None)
    stated = stated.fill_null(strategy="forward").fill_null(strategy="backward")
    texts = stated.filter(pl.Series(~np.isnan(values))).drop_nulls().unique(maintain_order=True)
    if len(texts) < 2:
        return values, next(iter(texts if len(texts) else stated.drop_nulls()), "")
    target, converted = spellings[texts[0]], values.copy()
    for text in texts[1:]:
        rows, unit = (stated == text).to_numpy(), spellings[text]
        fits = unit and target and units.compatible(unit, target)
        converted[rows] = units.convert(values[rows], unit, target) if fits else np.nan
    return converted, texts[0]


def with_named_units(columns: Sequence[Column]) -> list[Column]:
    """Add the units that names and descriptions state. They only label: no value changes."""
    names = [column.name for column in columns]
    return [_with_named_unit(column, names) for column in columns]


def _with_named_unit(column: Column, names: list[str]) -> Column:
    named = unit_in_name(column.name, names)
    own = column.unit if column.unit == "-" else unit_in_cell(column.unit)
    if not own or column.unit_is_shared:
        named = named or unit_in_name(column.description)
        return replace(column, unit=named or own, unit_is_shared=bool(own) and not named)
    ours, theirs = read_unit(own), read_unit(named)
    if not (ours and theirs) or ours.kind != theirs.kind or ours.plain == theirs.plain:
        return replace(column, unit=own)
    # "CH4 LEL" over a unit of "%", or "Energy_kWh" beside a unit of "Wh": a person must say.
    is_less = ours.plain.startswith(f"{theirs.plain}/") and theirs.plain
    return replace(column, unit=own if is_less else f"{named} / {own}?")

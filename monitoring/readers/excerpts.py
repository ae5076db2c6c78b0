"""The lines of a file around one reading, as they are written there."""

from typing import NamedTuple, Protocol

import numpy as np
import polars as pl

from monitoring.arrays import Ints
from monitoring.readers.settings import Across, Layout

HEADER_ROWS = 4
ROWS_AROUND = 3


class Rows(Protocol):
    """A grid, or the cells that an index keeps of one."""

    sheet: str
    lines: Ints

    def row(self, index: int) -> list[str]: ...

    def column(self, index: int) -> pl.Series: ...


class Excerpt(NamedTuple):
    sheet: str
    line: int
    header: list[tuple[int, list[str]]]  # each line's number and cells
    rows: list[tuple[int, list[str]]]


def excerpt(grid: Rows, layouts: list[Layout], name: str, line: int) -> Excerpt | None:
    """The cells that tell the time, the tag and the value of the column with this name."""
    row = int(np.searchsorted(grid.lines, line))
    for layout in layouts:
        if not layout.first_row <= row < layout.end_row:
            continue
        # A name may have gained a tag before it, or a sheet or number after it.
        values = [each for each in layout.values if each.name == name]
        values = values or [each for each in layout.values if each.name in name]
        if values:
            columns = sorted(
                {
                    *layout.time.roles.values(),
                    *layout.tags,
                    *(each.index for each in layout.subtags),
                    *(each.index for each in values),
                }
            )
            header = range(max(0, layout.first_row - HEADER_ROWS), layout.first_row)
            around = range(
                max(layout.first_row, row - ROWS_AROUND), min(layout.end_row, row + ROWS_AROUND + 1)
            )
            return Excerpt(
                grid.sheet, line, _cells(grid, header, columns), _cells(grid, around, columns)
            )
    return None


def excerpt_across(grid: Rows, across: Across, row: int, column: int) -> Excerpt:
    """Where time runs across: the cell of one value, with what names its row and its column."""
    line = int(grid.lines[row])
    if across.role == "nem12":
        register = int((grid.column(0)[:row] == "200").arg_true()[-1])
        header = [(int(grid.lines[register]), [grid.row(register)[at] for at in (0, 1, 4)])]
        return Excerpt(grid.sheet, line, header, _cells(grid, range(row, row + 1), [0, 1, column]))
    columns = sorted({*across.down, *across.tags, column})
    around = range(
        max(across.first_row, row - ROWS_AROUND), min(across.end_row, row + ROWS_AROUND + 1)
    )
    header = _cells(grid, range(max(0, across.header_row), across.first_row), columns)
    return Excerpt(grid.sheet, line, header, _cells(grid, around, columns))


def _cells(grid: Rows, rows: range, columns: list[int]) -> list[tuple[int, list[str]]]:
    whole_rows = ((int(grid.lines[row]), grid.row(row)) for row in rows)
    return [(line, [cells[at] for at in columns]) for line, cells in whole_rows]

"""Turns a table with time across its columns into one with a row for each reading."""

import numpy as np
import polars as pl

from monitoring.arrays import Ints, Mask
from monitoring.readers.errors import ReadError
from monitoring.readers.grid import Grid
from monitoring.readers.nem12 import unfold_nem12
from monitoring.readers.settings import Across
from monitoring.readers.unfolded import Unfolded, unfolded


def unfold(grid: Grid, across: Across) -> Unfolded:
    """Nothing is guessed here. The time's columns come first, in the order of `across.down`."""
    if across.end_row > len(grid) or max(across.columns, default=0) >= grid.cells.width:
        raise ReadError("The file no longer has the layout that it was imported with.")
    if across.role == "nem12":
        return unfold_nem12(grid)
    table_rows = _rows_with_readings(grid, across)
    which, places = np.nonzero(_cells_to_read(grid, across, table_rows))
    rows, columns = table_rows[which], np.array(across.columns)[places]

    def labels(column: int, *, filled: bool = False) -> pl.Series:
        cells = grid.column(column)[table_rows]
        return (cells.fill_null(strategy="forward") if filled else cells)[which]

    # A label that stands once for a group of rows, as in a merged cell, holds for them all.
    in_groups = bool(across.tags) or len(across.down) > 1
    header = header_cells(grid, across.header_row)
    time = [(header[at], labels(at, filled=in_groups)) for at in across.down]
    time.append(("", pl.Series(across.labels)[places]))
    tags = [labels(at, filled=at != across.tags[-1]) for at in across.tags]
    name = pl.Series([across.name or None] * len(rows), dtype=pl.String)
    parts = pl.DataFrame({str(n): each for n, each in enumerate([name, *tags])})
    tag = parts.select(pl.concat_str(pl.all(), separator=", ", ignore_nulls=True)).to_series()
    unit = pl.Series([across.unit or None] * len(rows), dtype=pl.String)
    if across.unit_column is not None:
        unit = labels(across.unit_column).fill_null(unit)
    quality = None
    if across.marks_follow:
        quality = grid.cells_at(rows, np.minimum(columns + 1, grid.cells.width - 1))
    elif across.quality_column is not None:
        quality = labels(across.quality_column)
    return unfolded(grid, rows, columns, time, tag.replace("", "value"), unit, quality)


def header_cells(grid: Grid, row: int) -> list[str]:
    return grid.row(row) if row >= 0 else [""] * grid.cells.width


def _rows_with_readings(grid: Grid, across: Across) -> Ints:
    """Headings and footnotes between the rows hold no number."""
    numeric = np.zeros(across.end_row - across.first_row, np.bool_)
    for column in across.columns:
        numeric |= grid.numbers(column, across.first_row, across.end_row).numeric
    return np.flatnonzero(numeric) + across.first_row


def _cells_to_read(grid: Grid, across: Across, rows: Ints) -> Mask:
    """Leave out the cells that only fill the rectangle, such as hour 25 of an ordinary day."""
    wanted = np.ones((len(rows), len(across.columns)), np.bool_)
    if across.role not in ("slot", "day"):
        return wanted
    for place, column in enumerate(across.columns):
        numbers = grid.numbers(column, across.first_row, across.end_row)
        is_filler = numbers.blank
        if place in across.spare:
            is_filler = is_filler | (np.fmin(numbers.with_point, numbers.with_comma) == 0)
        wanted[:, place] = ~is_filler[rows - across.first_row]
    if across.cells_after and grid.widths is not None:
        # In a longer or shorter row, what follows the readings has moved with them.
        wanted &= np.array(across.columns) < grid.widths[rows, None] - across.cells_after
    return wanted

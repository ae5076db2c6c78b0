"""The table with a row for each reading, into which other layouts are unfolded."""

from typing import NamedTuple

import numpy as np
import polars as pl

from monitoring.arrays import Ints
from monitoring.readers.grid import Grid


class Unfolded(NamedTuple):
    """The grid's first row is its header. For each of the others, where its value came from."""

    grid: Grid
    rows: Ints
    columns: Ints


def unfolded(
    source: Grid,
    rows: Ints,
    columns: Ints,
    time: list[tuple[str, pl.Series]],
    tag: pl.Series,
    unit: pl.Series,
    quality: pl.Series | None,
) -> Unfolded:
    """`time` holds the heading and the cells of each column that tells the time."""
    named = [(f"Time {heading}", cells) for heading, cells in time] + [("Tag", tag)]
    if unit.count():
        named.append(("Unit", unit))
    value_at = len(named)
    named.append(("Value", source.cells_at(rows, columns)))
    if quality is not None:
        named.append(("Quality", quality))
    cells = pl.DataFrame(
        pl.concat([pl.Series([heading]), column.cast(pl.String)]).alias(str(at))
        for at, (heading, column) in enumerate(named)
    )
    exact = None
    if source.exact is not None:
        stored = np.append(np.nan, source.exact.to_numpy()[rows, columns])
        blank = np.full(len(cells), np.nan)
        exact = pl.DataFrame(
            pl.Series(name, stored if at == value_at else blank, nan_to_null=True)
            for at, name in enumerate(cells.columns)
        )
    lines = np.append(0, source.lines[rows])
    grid = Grid(
        cells,
        lines,
        exact=exact,
        sheet=source.sheet,
        separator=source.separator,
        rules=source.rules,
    )
    return Unfolded(grid, rows, columns)

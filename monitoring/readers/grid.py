"""A text file or a sheet as cells of text, before anything is known about their meaning."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from monitoring.arrays import Ints
from monitoring.readers.numbers import Numbers, parse_numbers
from monitoring.readers.settings import FIRST_RULES, NEWEST_RULES
from monitoring.readers.stamps import split_stamps, with_minutes


@dataclass
class Grid:
    cells: pl.DataFrame  # trimmed text; null where blank
    lines: Ints  # each row's line in the file
    widths: Ints | None = None  # cells written in each row of a text file, blank ones included
    exact: pl.DataFrame | None = None  # the cells that a workbook holds as numbers
    sheet: str = ""
    separator: str | None = None
    cut_short: bool = False  # the last line has no line end
    rules: int = NEWEST_RULES  # the version of the rules by which the file is read
    shown_units: dict[int, str] = field(default_factory=dict)  # by a column's number format
    _stamps: dict[int, pl.DataFrame] = field(default_factory=dict)

    _numbers: dict[tuple[int, int, int], Numbers] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.cells)

    def take(self, rows: Ints) -> "Grid":
        exact = None if self.exact is None else self.exact[rows]
        return Grid(self.cells[rows], self.lines[rows], exact=exact, rules=self.rules)

    def numbers(self, index: int, first_row: int = 0, end_row: int | None = None) -> Numbers:
        key = index, first_row, len(self) if end_row is None else end_row
        if key not in self._numbers:
            rows = slice(*key[1:])
            exact = None if self.exact is None else self.exact.to_series(index)[rows]
            self._numbers[key] = parse_numbers(self.column(index)[rows], exact)
        return self._numbers[key]

    def column(self, index: int) -> pl.Series:
        return self.cells.to_series(index)

    def row(self, index: int) -> list[str]:
        return [" ".join((cell or "").split()) for cell in self.cells.row(index)]

    def cells_at(self, rows: Ints, columns: Ints) -> pl.Series:
        used, which = np.unique(columns, return_inverse=True)
        stacked = pl.concat([self.column(int(at)).alias("") for at in used], rechunk=True)
        return stacked[which * len(self) + rows]

    def stamps(self, index: int) -> pl.DataFrame:
        """That column's cells taken apart as stamps."""
        if index not in self._stamps:
            cells = self.column(index)
            self._stamps[index] = split_stamps(
                cells if self.rules == FIRST_RULES else with_minutes(cells)
            )
        return self._stamps[index]

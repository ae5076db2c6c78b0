"""Finds the tables in a grid, and what each of their columns is."""

from itertools import pairwise

import numpy as np
import polars as pl

from monitoring.readers import limits, mark_words, time_words, words
from monitoring.readers.decimal_marks import decimal_marks
from monitoring.readers.errors import ReadError
from monitoring.readers.grid import Grid
from monitoring.readers.headers import read_header
from monitoring.readers.hour_columns import with_hours, with_parts_of_hours
from monitoring.readers.mark_columns import find_marks
from monitoring.readers.numbers import Numbers
from monitoring.readers.series_columns import find_subtags
from monitoring.readers.settings import Layout, Options, Skipped, TimeColumns, ValueColumn
from monitoring.readers.time_columns import Sample, find_times
from monitoring.readers.unit_columns import find_units, holds_units

_LEAST_NUMERIC_SHARE = 0.2


def find_layouts(grid: Grid, options: Options) -> list[Layout]:
    """Tables may stand side by side, and one below another with a header of its own."""
    layouts: list[Layout] = []
    start = 0
    while start < len(grid) and (found := find_times(sample := Sample(grid, start))):
        first, times = found
        first_row = int(sample.rows[first])
        times = [with_hours(grid, first_row, time) for time in times]
        times = [with_parts_of_hours(grid, first_row, time) for time in times]
        edges = [0, *(min(time.roles.values()) for time in times[1:]), sample.width]
        tables = [
            _Table(grid, start, first_row, time, range(*ends))
            for time, ends in zip(times, pairwise(edges), strict=True)
        ]
        start = tables[0].end_row()
        width = max(table.width() for table in tables)
        layouts += [table.layout(start, width, options) for table in tables]
        limits.check_table_count(len(layouts))
    return layouts


def layout_of_unfolded(grid: Grid, time: TimeColumns, options: Options) -> Layout:
    width = grid.cells.width
    return _Table(grid, 0, 1, time, range(width)).layout(len(grid), width, options)


class _Table:
    def __init__(
        self, grid: Grid, start: int, first_row: int, time: TimeColumns, columns: range
    ) -> None:
        self.grid, self.start, self.first_row, self.time = grid, start, first_row, time
        self.columns = [column for column in columns if column not in time.roles.values()]
        self.header = read_header(grid, start, first_row, time, self.columns)

    def end_row(self) -> int:
        """Where a header follows that differs from this table's, as after a logger's reset."""
        grid, lead = self.grid, min(self.time.roles.values())
        if self.header.row is None:
            return len(grid)
        names = grid.row(self.header.row)
        wordy = ~grid.column(lead).str.contains("[0-9]{2}").fill_null(True)
        for row in wordy.arg_true().to_list():
            cells = grid.row(row) if row > self.first_row else names
            if cells != names and cells[lead] == names[lead] and sum(map(bool, cells)) > 1:
                return int(row)
        return len(grid)

    def width(self) -> int:
        widths = self.grid.widths
        if widths is None:
            return self.grid.cells.width
        usual = int(np.bincount(widths[self.first_row :]).argmax())
        if self.header.row is None:
            return usual
        named = max(self.header.width, int(widths[self.header.row]))
        beyond = self.grid.cells[self.first_row :, named:].count().row(0) if usual > named else ()
        if self.grid.separator == "," and any(
            n > (len(widths) - self.first_row) / 2 for n in beyond
        ):
            raise ReadError(
                f"The rows have {usual} cells, but the header names {named}. If commas are also "
                "the decimal mark, export with semicolons; else name every column.",
                line=int(self.grid.lines[self.first_row]),
            )
        return max(named, usual)

    def layout(self, end_row: int, width: int, options: Options) -> Layout:
        grid, names = self.grid, self.header.names
        layout = Layout(
            sheet=grid.sheet, first_row=self.first_row, end_row=end_row, width=width, time=self.time
        )
        columns = [column for column in self.columns if column < width]
        numbers = {column: grid.numbers(column, self.first_row, end_row) for column in columns}
        texts = [column for column in columns if not _is_numeric(numbers[column])]
        values = [
            column
            for column in columns
            if column not in texts
            and (numbers[column].numeric.any() or names[column] != f"column {column + 1}")
        ]
        self._find_series(layout, texts, values)
        numbered = {each.index for each in layout.subtags}
        values = [column for column in values if column not in numbered]
        is_long = bool(layout.tags or layout.subtags)
        untagged = {
            column: names[column] for column in columns if column not in {*layout.tags, *numbered}
        }
        quality = find_marks(
            grid.cells[self.first_row : end_row],
            untagged,
            [column for column in values if column in untagged],
            dict(options.marks),
            long=is_long,
        )
        layout.marks = quality.columns
        values = [column for column in values if column not in quality.only_marks]
        texts = [column for column in texts if column not in {m.index for m in layout.marks}]
        if is_long:
            values = self._long_form(layout, texts, values)
        marks = decimal_marks(grid, self.first_row, {c: numbers[c] for c in values}, options)
        for column in values:
            layout.values.append(
                ValueColumn(
                    index=column,
                    name="" if layout.tags and len(values) == 1 else names[column],
                    unit=self.header.units.get(column) or numbers[column].unit,
                    decimal_mark=marks[column],
                    marks=quality.marked.get(column, []),
                )
            )
        above = [row for row in range(self.start, self.first_row) if row != self.header.row]
        of_units = find_units(grid, layout, {column: names[column] for column in columns}, above)
        used = {*layout.tags, *numbered, *of_units, layout.description_column}
        layout.skipped = [Skipped(names[c], "holds no numbers") for c in texts if c not in used]
        return layout

    def _named(self, columns: list[int], vocabulary: words.Vocabulary) -> list[int]:
        return [column for column in columns if vocabulary.names(self.header.names[column])]

    def _find_series(self, layout: Layout, texts: list[int], values: list[int]) -> None:
        names, rows = self.header.names, self.grid.cells[self.first_row : layout.end_row]
        texts = [column for column in texts if not self._is_about_a_row(rows, column)]
        of_units = [column for column in texts if holds_units(rows, column, names[column])]
        layout.tags = self._tags([c for c in texts if c not in of_units], values, layout.end_row)
        texts, values = ([c for c in each if c not in layout.tags] for each in (texts, values))
        if not values:
            return
        known = [*self.time.roles.values(), *layout.tags]
        layout.subtags = find_subtags(rows, known, texts, values, names)
        if layout.subtags and not layout.tags and self._named(values, words.VALUE):
            taken = {each.index for each in layout.subtags}
            layout.tags = self._named([c for c in texts if c not in taken], words.DESCRIPTION)[:1]

    def _is_about_a_row(self, rows: pl.DataFrame, column: int) -> bool:
        """A column of quality marks, or one that only says `Total`, names no series."""
        name, written = self.header.names[column], rows.to_series(column).drop_nulls()
        if any(heading.names(name) for heading in mark_words.HEADINGS.values()):
            return not words.TAG.names(name)
        return len(written) < len(rows) / 2 and all(map(time_words.TOTAL.names, written.head(50)))

    def _tags(self, texts: list[int], values: list[int], end_row: int) -> list[int]:
        """The columns that say whose value a row holds, in a file with a row per tag and time."""
        rows = self.grid.cells[self.first_row : end_row]
        tagged = self._named([*texts, *values], words.TAG)
        aside = (words.UNIT, words.QUALITY, words.REMARK)
        plain = [c for c in texts if not any(self._named([c], each) for each in aside)]
        if not (candidates := list(dict.fromkeys(tagged + plain))):
            return []

        def distinct(*columns: int) -> int:
            return rows[:, sorted({*self.time.roles.values(), *columns})].n_unique()

        stamps = distinct()
        best = max(candidates, key=lambda column: distinct(column))
        if distinct(best) > 1.2 * stamps:
            more = [c for c in candidates if distinct(best, c) > 1.2 * distinct(best)]
            return sorted([best, *more[:1]])
        # Tags that are logged on change seldom share a time.
        if tagged and self._named(values, words.VALUE):
            return tagged[:1]
        leads = self.header.row is None and len(values) == 1 and plain and plain[0] < values[0]
        return plain[:1] if leads else []

    def _long_form(self, layout: Layout, texts: list[int], values: list[int]) -> list[int]:
        rest = [column for column in texts if column not in layout.tags]
        layout.unit_column = next(iter(self._named(rest, words.UNIT)), None)
        described = rest if self.header.row is None else self._named(rest, words.DESCRIPTION)
        layout.description_column = next(iter(described), None)
        values = [column for column in values if column not in layout.tags]
        marks = self._named(values, words.QUALITY)
        return self._named(values, words.VALUE) or [c for c in values if c not in marks]


def _is_numeric(numbers: Numbers) -> bool:
    return bool(numbers.numeric.sum() >= _LEAST_NUMERIC_SHARE * (~numbers.blank).sum()) or (
        not numbers.numeric.any() and bool(numbers.blank.mean() > 0.99)
    )

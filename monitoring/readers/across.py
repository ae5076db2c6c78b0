"""Finds tables with time across their columns, and what the other columns say about each row."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from monitoring.arrays import Mask
from monitoring.readers import limits, nem12, time_words, words
from monitoring.readers.dates import parse_date
from monitoring.readers.errors import ReadError
from monitoring.readers.grid import Grid
from monitoring.readers.hour_columns import with_hours
from monitoring.readers.settings import Across, NumberForm, Slots, TimeColumns
from monitoring.readers.slots import HOUR_RANGE, slot_numbers
from monitoring.readers.stamps import split_stamps
from monitoring.readers.time_axes import Axis, axes_in
from monitoring.readers.unfolding import header_cells, unfold

Found = tuple[Across, TimeColumns]  # the time's columns are those of the unfolded table

_HEAD_ROWS = 60
_MOST_FULL_ROWS = 4
_SAMPLE_ROWS = 200
_YEAR = r"(?:19|20)\d\d"
_DAY_FORMS: dict[NumberForm, str] = {
    "serial": r"^[3-6]\d{4}$",
    "compact": rf"^{_YEAR}[01]\d[0-3]\d$",
}


def find_across(grid: Grid) -> list[Found]:
    """A sheet may hold several such tables, one below another."""
    if across := nem12.find_nem12(grid):
        return [(across, nem12.TIME)]
    for row in _possible_headers(grid):
        for axes in axes_in(grid.row(row)):
            if not _Table(grid, row, len(grid), axes).has_time:
                continue
            headers = _headers(grid, row, axes)
            ends = [*list(headers)[1:], len(grid)]
            tables = [
                _Table(grid, header, end, its_axes)
                for (header, its_axes), end in zip(headers.items(), ends, strict=True)
            ]
            titled = len({tuple(each.axes[0].labels) for each in tables}) < len(tables)
            return [found for table in tables for found in table.found(titled=titled)]
    return _without_a_header(grid)


def _without_a_header(grid: Grid) -> list[Found]:
    """Each row has a date with no time of day, and then just 24, 48 or 96 numbers."""
    cells = grid.row(0)
    date = next((at for at, cell in enumerate(cells[:8]) if _months_in(cell) == 0), None)
    if date is None:
        return []
    columns = [at for at in range(date + 1, len(cells)) if re.fullmatch(r"-?[\d.,]+", cells[at])]
    if len(columns) not in (24, 48, 96) or columns[-1] - columns[0] >= len(columns):
        return []
    labels = [str(number + 1) for number in range(len(columns))]
    axis = Axis("slot", columns, labels, slots=Slots(minutes=1440 // len(columns)), stamps="start")
    table = _Table(grid, -1, len(grid), [axis])
    return list(table.found(titled=False)) if table.has_time else []


def _possible_headers(grid: Grid) -> Iterator[int]:
    """The first rows, until several are full of numbers."""
    full_rows = 0
    for row in range(min(len(grid) - 1, _HEAD_ROWS) if grid.cells.width > 2 else 0):
        yield row
        full_rows += sum(cell[-1:].isdigit() for cell in grid.row(row)) > grid.cells.width / 2
        if full_rows == _MOST_FULL_ROWS:
            return


def _headers(grid: Grid, first: int, axes: list[Axis]) -> dict[int, list[Axis]]:
    """Return the first header and the later ones, which begin as it does."""
    column = axes[0].columns[0]
    alike = grid.column(column) == grid.cells[first, column]
    if column:
        alike |= grid.column(column - 1).eq_missing(grid.cells[first, column - 1])
    headers = {first: axes}
    for row in alike.fill_null(False).arg_true().to_list()[: 10 * limits.MAX_TABLES]:
        for found in axes_in(grid.row(row)) if row > first else ():
            if found[0].role == axes[0].role and found[0].columns[0] == column:
                headers[row] = found
    return headers


class _Table:
    def __init__(self, grid: Grid, header_row: int, end_row: int, axes: list[Axis]) -> None:
        self.grid, self.header_row, self.end_row = grid, header_row, end_row
        self.names = header_cells(grid, header_row)
        self.taken = {column for axis in axes for column in axis.columns}
        sample = range(header_row + 1, min(end_row, header_row + 1 + _SAMPLE_ROWS))
        self.sample = slice(sample.start, sample.stop)
        self.axes = [axis for axis in axes if self._holds_numbers(axis.columns)] or axes
        numeric = [self._numeric(column) for column in self.axes[0].columns[:50]]
        self.rows = np.flatnonzero(np.any(numeric, axis=0)) + sample.start
        self.before = list(range(min(self.taken)))
        self.number_form: NumberForm | None = None
        self.down = self._time_down() if self._holds_numbers(self.axes[0].columns) else None

    @property
    def has_time(self) -> bool:
        return self.down is not None

    def found(self, *, titled: bool) -> Iterator[Found]:
        """`titled` says that the line above the header tells this table from others like it."""
        if self.down is None:
            if len(self.rows):
                message = "The table under this header has no dates, as the first has. Add them."
                raise ReadError(message, line=int(self.grid.lines[self.header_row]))
            return
        down = self.down
        self._refuse_numbers_between()
        unit_column = next(iter(self._named(words.UNIT)), None)
        marks = [at for at in self._named(words.QUALITY) if not self._holds_numbers([at])]
        tags = self._tags(list(down.values()), aside=marks, unit_column=unit_column)
        for axis in self.axes:
            axis, cells_after = self._with_longer_rows(self._dated(axis))
            title = self._title() if titled and self.axes[0].role == "date" else ""
            across = Across(
                role=axis.role,
                header_row=self.header_row,
                first_row=self.header_row + 1,
                end_row=self.end_row,
                columns=axis.columns,
                labels=axis.labels,
                down=list(down.values()),
                tags=tags,
                name=", ".join(filter(None, [title, axis.name if len(self.axes) > 1 else ""])),
                unit=self._unit(axis),
                unit_column=unit_column,
                quality_column=next(iter(marks), None),
                marks_follow=self._marks_follow(axis),
                spare=axis.spare,
                cells_after=cells_after,
            )
            roles = {role: at for at, role in enumerate([*down, axis.role])}
            time = TimeColumns(
                roles=roles, number_form=self.number_form, slots=axis.slots, stamps=axis.stamps
            )
            if "hour" in roles:
                time = with_hours(_by_column(self.grid, across), 0, time)
            yield across, time

    def _numeric(self, column: int) -> Mask:
        return self.grid.numbers(column, self.sample.start, self.sample.stop).numeric

    def _holds_numbers(self, columns: list[int]) -> bool:
        numbers = [
            self.grid.numbers(at, self.sample.start, self.sample.stop) for at in columns[:12]
        ]
        numeric = sum(int(each.numeric.sum()) for each in numbers)
        return numeric > 0.2 * sum(int((~each.blank).sum()) for each in numbers)

    def _cells(self, column: int) -> pl.Series:
        return self.grid.column(column)[self.rows].drop_nulls()

    def _matches(self, column: int, pattern: str) -> bool:
        cells = self._cells(column)
        return bool(cells.str.contains(pattern).sum() > len(cells) / 2)

    def _named(self, vocabulary: words.Vocabulary) -> list[int]:
        others = (at for at in range(len(self.names)) if at not in self.taken)
        return [at for at in others if vocabulary.names(self.names[at])]

    def _time_down(self) -> dict[str, int] | None:
        """Return the columns with the rest of the time, or None if this is no such table."""
        role = self.axes[0].role
        if any(_months_in(self.names[at]) == 0 for at in self.before):
            return None  # a row of readings, and no header
        dates = {at: kind for at in self.before if (kind := self._date_kind(at)) is not None}
        parts = {
            part: at
            for part in ("year", "month", "day")
            for at in self._named(words.TIME_PARTS[part]) + self._named(time_words.DATE_PARTS[part])
            if self._matches(at, r"^\d+$") or (part == "month" and at not in dates)
        }
        days = [at for at, months in dates.items() if months == 0]
        if role == "slot":
            return self._day_down(days, parts)
        numbered_time = [at for at in self._named(words.TIME) if self._matches(at, r"^[\d.]{5,}$")]
        is_a_log = any(
            self._cells(at).n_unique() > max(1, len(self.rows) / 2)
            or words.TIME.names(self.names[at])
            for at in days
        )
        if is_a_log or numbered_time or "day" in parts or not self._heads_its_rows():
            return None
        years = [at for at, months in dates.items() if months == 12]
        months = [at for at, months in dates.items() if months == 1]
        if role == "day":
            if parts.keys() == {"year", "month"}:
                return parts
            return {"date": months[0]} if months else None
        if months or "month" in parts:
            return None
        if role == "month":
            return self._year_down(years)
        return None if "year" in parts else self._clock_down()

    def _heads_its_rows(self) -> bool:
        """Else the dates are a title's, such as those of an export's first and last day."""
        columns = self.axes[0].columns
        if len(columns) == 2 and columns[1] > columns[0] + 1:
            return False
        if any(self._date_kind(at) == 0 for at in range(columns[0], columns[0] + 2)):
            return False
        for row in range(self.header_row + 1, int(self.rows[0])):
            cells = [self.grid.row(row)[at] for at in columns]
            if any(map(words.TIME.names, cells)) or any(map(words.VALUE.names, cells)):
                return False
        return True

    def _date_kind(self, column: int) -> int | None:
        """Return 0 for a column of days or stamps, 1 for months, 12 for years, or else None."""
        kinds = [_months_in(cell) for cell in self._cells(column).head(30)]
        commonest = max(kinds, key=kinds.count, default=None)
        return commonest if kinds.count(commonest) >= len(kinds) / 2 else None

    def _day_down(self, days: list[int], parts: dict[str, int]) -> dict[str, int] | None:
        if len(parts) == 3:
            found = parts
        elif days:
            date = max(days, key=lambda at: self._cells(at).n_unique())
            if split_stamps(self._cells(date))["clock_ms"].drop_nulls().n_unique() > 1:
                return None
            found = {"date": date}
            if self._matches(date, _DAY_FORMS["compact"]):
                self.number_form = "compact"
        elif serials := [
            at for at in self._named(words.TIME) if self._matches(at, _DAY_FORMS["serial"])
        ]:
            self.number_form, found = "serial", {"date": serials[0]}
        else:
            return None
        # With a time of day in each row, the numbered columns are channels.
        clocks = [at for at in self.before if at not in found.values() and self._tells_hours(at)]
        return None if clocks else found

    def _tells_hours(self, column: int) -> bool:
        cells = self._cells(column)
        if cells.n_unique() < 2:
            return False
        if self._matches(column, r"^\d\d?:\d\d") or self._matches(column, HOUR_RANGE):
            return True
        numbers = slot_numbers(cells)
        counts = (np.diff(numbers) == 1).mean() > 0.6
        return bool(counts and time_words.HOUR.occurs_in(self.names[column]))

    def _year_down(self, years: list[int]) -> dict[str, int] | None:
        """Months need a year: in a column, or else in the title or the sheet's name."""
        numbers = [int(label) for label in self.axes[0].labels]
        line = int(self.grid.lines[self.header_row])
        if numbers != sorted(numbers):
            raise ReadError(
                "The months across the columns run from one year into the next. Write the year "
                "in each heading, such as 2024-01.",
                line=line,
            )
        if years:
            return {"year": years[0]}
        if self._stated_year():
            return {}
        if self.names[self.axes[0].columns[0]].isdecimal():
            return None
        raise ReadError(
            "The columns are months, but no single year is named. Add a column with the year, or "
            "write it in each heading, such as 2024-01.",
            line=line,
        )

    def _stated_year(self) -> str | None:
        own = " ".join(self.names[at] for at in self.before)
        above = [self.grid.row(row) for row in range(max(0, self.header_row - 4), self.header_row)]
        titles = [" ".join(cells) for cells in reversed(above) if sum(map(bool, cells)) <= 2]
        for text in (own, *titles, self.grid.sheet):
            if years := set(re.findall(rf"(?<![\d./-]){_YEAR}(?!\d|[./-]\d)", text)):
                return str(years.pop()) if len(years) == 1 else None
        return None

    def _dated(self, axis: Axis) -> Axis:
        if axis.role != "month" or self.down:
            return axis
        labels = [f"{self._stated_year()}-{int(month):02}" for month in axis.labels]
        return replace(axis, role="date", labels=labels)

    def _clock_down(self) -> dict[str, int] | None:
        """Dates across need nothing more, but the hours of each day may run down the rows."""
        for column in self.before:
            if self._tells_hours(column):
                return {"clock" if self._matches(column, ":") else "hour": column}
        # Two numbers that look like years are too little, unless each row has a name.
        named = any(not self._holds_numbers([at]) and len(self._cells(at)) for at in self.before)
        labelled = all(not self.names[at][:1].isdigit() for at in self.before)
        return {} if labelled and (named or len(self.axes[0].columns) > 2) else None

    def _tags(self, down: list[int], aside: list[int], unit_column: int | None) -> list[int]:
        """Return the columns that name a row's series: as many as it takes to tell them apart."""
        rows = self.grid.cells[self.header_row + 1 : self.end_row]
        valued = pl.nth(self.axes[0].columns).str.contains(r"\d")
        rows = rows.filter(rows.select(pl.any_horizontal(valued)).to_series())
        rows = rows.fill_null(strategy="forward")

        def distinct(*columns: int) -> int:
            return rows[:, sorted({*down, *columns})].n_unique() if down or columns else 1

        others = [at for at in self.before if at not in (*down, *aside, unit_column)]
        others = [at for at in others if len(self._cells(at))]
        texts = [at for at in others if not self._holds_numbers([at])]
        if down:
            texts = [at for at in texts if self._date_kind(at) is None]
        named = [at for at in others if self._identifies(at)]
        # One meter's days may follow another's, so that no date is repeated.
        counts = {at: rows[:, at].n_unique() for at in named if down}
        meters = [at for at, count in counts.items() if count < max(2, len(rows))]
        tags = ([at for at in meters if counts[at] > 1] or meters)[:1]
        if not down or self.axes[0].role == "month":
            tags = tags or (texts + named)[:1]
        for column in dict.fromkeys([*texts, *named, unit_column]):
            if column is None or column in tags:
                continue
            if distinct(*tags, column) > distinct(*tags):
                tags.append(column)
        return sorted(tags)

    def _identifies(self, column: int) -> bool:
        name = self.names[column]
        is_about_time = words.TIME.occurs_in(name) or time_words.TOTAL.occurs_in(name)
        return not is_about_time and (
            time_words.IDENTIFIER.occurs_in(name) or words.TAG.names(name)
        )

    def _title(self) -> str:
        cells = [cell for cell in self.grid.row(self.header_row - 1) if cell]
        return cells[0] if self.header_row and len(cells) == 1 else ""

    def _unit(self, axis: Axis) -> str:
        """It stands in the headings, in a row below them, in the corner or in the title."""
        first = axis.columns[0]
        written = [each for each in re.split(r"[\s_()\[\]]+", self.names[first]) if each]
        in_heading = [each for each in written if len(each) > 1 and words.is_unit(each)]
        in_heading = [each for each in in_heading if not time_words.HOUR.names(each)]
        if in_heading:
            return in_heading[0]
        below = words.unbracketed(self.grid.row(self.header_row + 1)[first])
        if below and words.is_unit(below):
            return below
        for row in reversed(range(max(0, self.header_row - 4), self.header_row + 1)):
            cells = self.grid.row(row)
            cells = cells[: len(self.before)] if row == self.header_row else cells
            label, _, stated = " ".join(filter(None, cells)).replace(":", " ").partition(" ")
            if row < self.header_row and words.UNIT.names(label) and stated.strip():
                return stated.strip()
            for cell in cells:
                is_time = words.TIME.occurs_in(cell) or time_words.HOUR.names(cell)
                is_total = row == self.header_row and self._holds_numbers([cells.index(cell)])
                if (unit := words.unit_in(cell)) and not is_time and not is_total:
                    return unit
        return ""

    def _between(self, axis: Axis) -> list[int]:
        readings = {column for each in self.axes for column in each.columns}
        return [at for at in range(axis.columns[0], axis.columns[-1]) if at not in readings]

    def _marks_follow(self, axis: Axis) -> bool:
        """Whether each value has a column with its quality beside it."""
        between = self._between(axis)
        follows = all(at + 1 in between for at in axis.columns[:-1])
        return follows and any(len(self._cells(at)) for at in between)

    def _refuse_numbers_between(self) -> None:
        between = self._between(self.axes[0])
        if len(between) >= len(self.axes[0].columns) - 1 and self._holds_numbers(between):
            raise ReadError(
                "Time runs across the columns, and each time has several columns of numbers. "
                'Export one quantity, or name both in each heading, such as "00:30 kWh".',
                line=int(self.grid.lines[self.header_row]),
            )

    def _with_longer_rows(self, axis: Axis) -> tuple[Axis, int]:
        """A day of 25 hours may have more cells than the header, and one of 23 fewer.

        Also return how many cells follow the readings in each row, where they move with them.
        """
        widths = self.grid.widths
        last_named = max(axis.columns[-1], *(at * bool(name) for at, name in enumerate(self.names)))
        header_width = last_named + 1 if widths is None else int(widths[max(0, self.header_row)])
        rows = self.grid.cells[self.header_row + 1 : self.end_row]
        written = np.zeros(len(rows), np.int64)
        for at in range(header_width, rows.width):
            written[rows.to_series(at).is_not_null().to_numpy()] = at + 1 - header_width
        last, is_plain = axis.columns[-1], not self._between(axis) and len(self.axes) == 1
        per_hour = 60 // axis.slots.minutes if axis.slots and is_plain else 0
        slipped = np.flatnonzero((written > 0) & (written != per_hour))
        if widths is not None and len(slipped):
            raise ReadError(
                "The row has more cells than the header, so its values may have slipped. If "
                "commas are also the decimal mark, export with semicolons; else name every column.",
                line=int(self.grid.lines[self.header_row + 1 + slipped[0]]),
            )
        if not per_hour or axis.spare or (widths is None and last_named > last):
            return axis, 0
        cells_after = header_width - last - 1 if last_named > last else 0
        if cells_after and widths is not None:
            own = widths[self.rows] - header_width
            if not np.isin(own, [-per_hour, 0, per_hour]).all():
                return axis, 0
        extra = list(range(last + 1, min(last + 1 + per_hour, rows.width)))
        count = int(axis.labels[-1])
        longer = replace(
            axis,
            columns=axis.columns + extra,
            labels=axis.labels + [str(count + 1 + n) for n in range(len(extra))],
            spare=[len(axis.columns) + n for n in range(len(extra))],
        )
        return longer, cells_after


def _months_in(cell: str) -> int | None:
    """Return how many months a date names: 0 for a day, and None for what is no date."""
    if re.fullmatch(r"[+-]?\d+[.,]\d+", cell) and not re.fullmatch(rf"[01]\d\.{_YEAR}", cell):
        return None
    spelling = parse_date(re.sub(r"[ T]+\d{1,2}:\d\d.*", "", cell))
    return spelling.months if spelling and spelling.days else None


def _by_column(grid: Grid, across: Across) -> Grid:
    """Return the unfolded rows day by day, as the hours are counted."""
    found = unfold(grid, across)
    return found.grid.take(np.argsort(found.columns, kind="stable") + 1)

"""Reads one table by its layout. Nothing is guessed here, so it reads alike every time."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from monitoring.arrays import Floats, Ints, Mask
from monitoring.instants import DAY_MS, MINUTE_MS
from monitoring.questions import UNCLEAR_DAY_START, UNNAMED_COLUMNS
from monitoring.readers import clock_changes, time_words, words, zones
from monitoring.readers.cell_formats import NOT_CALCULATED
from monitoring.readers.delimited import SPACES, WIDE_SPACES
from monitoring.readers.grid import Grid
from monitoring.readers.intervals import Interval, usual_step
from monitoring.readers.limits import check_shape
from monitoring.readers.marks import Marked, apply_marks
from monitoring.readers.numbers import Numbers, missing_codes, overflow_codes
from monitoring.readers.row_times import TimeReader
from monitoring.readers.settings import FIRST_RULES, DateOrder, Layout, Slots, ValueColumn
from monitoring.readers.slots import slot_starts
from monitoring.readers.step_changes import other_steps
from monitoring.readers.table import Column, Note, Problem, ProblemKind, ProblemLog
from monitoring.readers.totals import total_rows
from monitoring.readers.unit_columns import in_one_unit

_BAD_QUALITY = r"(?i)^(bad|invalid|uncertain|error|fault|fail|ungültig|плох|недост)"


@dataclass(frozen=True)
class Strand:
    """One column's or tag's valid values in one table, in the order of the file."""

    column: Column
    place: tuple[str, int]  # strands of one name are joined unless they stand side by side


class Extraction:
    def __init__(
        self, grid: Grid, layout: Layout, order: DateOrder | None, zone: str | None, log: ProblemLog
    ) -> None:
        self.grid, self.layout, self.zone, self.log = grid, layout, zone, log
        self.cells = grid.cells[layout.first_row : layout.end_row]
        self.lines = grid.lines[layout.first_row : layout.end_row]
        self.times = TimeReader(grid, layout, order, zone).read()

    def strands(self, wanted: Callable[[str], bool]) -> Iterator[Strand]:
        sound = self._sound_rows()
        by_first_rules = self.grid.rules == FIRST_RULES
        self._note_how_days_count()
        for tag, subtag, rows in self._series(np.flatnonzero(sound)):
            rows, utc_ms = self._placed(rows)
            if not by_first_rules:
                rows, utc_ms = self._without_totals(rows, utc_ms)
            ends_ms = self._ends(rows, utc_ms)
            step = self._step(rows)
            keeps_its_step = by_first_rules or self.layout.time.slots or ends_ms is not None
            stretches = () if keeps_its_step else other_steps(utc_ms, step)
            lines = self.lines[rows]
            for each in self.layout.values:
                name = ", ".join(filter(None, (tag, each.name, subtag)))
                if not wanted(name):
                    continue
                values, unreadable = self._values(each, name, rows)
                marked = self._marked(each, name, values, rows, utc_ms)
                values[marked.bad | marked.unknown] = np.nan
                values, unit = self._in_one_unit(each, name, values, rows)
                kept = ~np.isnan(values)
                parsed = self._numbers(each).read(each.decimal_mark)
                if np.array_equal(values, parsed):  # one copy is enough
                    values = parsed
                column = Column(
                    name,
                    _only(kept, utc_ms),
                    _only(kept, values),
                    _only(kept, lines),
                    unit=unit or each.unit,
                    description=self._first(self.layout.description_column, rows),
                    sheet=self.grid.sheet,
                    step=step,
                    ends_ms=None if ends_ms is None else _only(kept, ends_ms),
                    period=self.times.period,
                    unreadable=unreadable,
                    unit_is_shared=each.unit_is_shared and bool(unit or each.unit_column is None),
                    marks=marked.marks,
                    estimated_ms=utc_ms[marked.estimated & kept],
                    stamps=self.layout.time.stamps,
                    other_steps=stretches,
                )
                first_row = (self.layout.across or self.layout).first_row
                yield Strand(column, (self.grid.sheet, first_row))

    def _step(self, rows: Ints) -> Interval | None:
        if slots := self.layout.time.slots:
            return usual_step(np.array([0, slots.minutes * MINUTE_MS]))
        return self.times.period or usual_step(self.times.wall_ms[rows].astype(np.int64))

    def _note_how_days_count(self) -> None:
        time = self.layout.time
        if minutes := self.times.day_start_ms // MINUTE_MS:
            start = f"{minutes // 60:02}:{minutes % 60:02}"
            self.log.note(f"A day starts at {start} here. Earlier times fall on the next date.")
        elif time.slots and "date" in time.roles:
            above = self.grid.column(time.roles["date"])[: self.layout.first_row].drop_nulls()
            if time_words.WORKING_DAY.occurs_in(" ".join(above.tail(2))):
                self.log.note(Note.asking(UNCLEAR_DAY_START()))
        if self.layout.across and self.layout.across.header_row < 0:
            self.log.note(Note.asking(UNNAMED_COLUMNS()))
        if time.stamps == "end":
            self.log.note("The times of a day run up to 24:00, so each one ends its interval.")

    def _without_totals(self, rows: Ints, utc_ms: Ints) -> tuple[Ints, Ints]:
        tags = {*self.layout.tags, *(each.index for each in self.layout.subtags)}

        def values() -> Floats:
            columns = (self._numbers(each).read(each.decimal_mark) for each in self.layout.values)
            return np.column_stack([column[rows] for column in columns])

        def says_total(place: int) -> bool:
            cells = enumerate(self.cells.row(int(rows[place])))
            words_only = (c for at, c in cells if c and at not in tags and not c[-1].isdigit())
            return any(map(time_words.TOTAL.names, words_only))

        if self.layout.across:  # its totals have a row or a column of their own, with no time
            return rows, utc_ms
        totals = total_rows(utc_ms, self._ends(rows, utc_ms), values, says_total)
        if lines := self.lines[rows[totals]].tolist():
            listed = ", ".join(map(str, lines[:10])) + "…" * (len(lines) > 10)
            sheet = f" of sheet {self.grid.sheet}" if self.grid.sheet else ""
            self.log.note(f"These lines{sheet} hold totals, and are left out: {listed}.")
        return rows[~totals], utc_ms[~totals]

    def _numbers(self, each: ValueColumn) -> Numbers:
        return self.grid.numbers(each.index, self.layout.first_row, self.layout.end_row)

    def _report(self, kind: ProblemKind, rows: Ints, message: str, column: str = "") -> None:
        problems = (
            Problem(
                int(self.lines[row]),
                kind,
                message.replace("{time}", self._stamp_text(int(row))),
                column,
                self.grid.sheet,
            )
            for row in rows
        )
        self.log.add(kind, len(rows), problems)

    def _stamp_text(self, row: int) -> str:
        cells = self.cells.row(row)
        return " ".join(cells[i] or "" for i in self.layout.time.roles.values()).strip()[:60]

    def _sound_rows(self) -> Mask:
        timed = ~np.isnan(self.times.wall_ms)
        has_values = np.zeros(len(timed), np.bool_)
        if not timed.all():
            for each in self.layout.values:
                has_values |= self._numbers(each).numeric
        untimed = np.flatnonzero(~timed & has_values)
        faulty = [row for row in untimed.tolist() if not self._is_summary(row)]
        self._report(
            "unreadable_time", np.array(faulty), '"{time}" is not a time. The row is left out.'
        )
        return timed & ~self._misshapen(timed)

    def _is_summary(self, row: int) -> bool:
        cells = " ".join(filter(None, self.cells.row(row)[:3]))
        return words.SUMMARY.occurs_in(cells) or time_words.TOTAL.occurs_in(cells)

    def _misshapen(self, timed: Mask) -> Mask:
        layout, widths = self.layout, self.grid.widths
        if widths is None:
            return np.zeros(len(timed), np.bool_)
        ragged = np.zeros(len(timed), np.bool_)
        for extra in self.cells[:, layout.width :].iter_columns():
            ragged |= extra.is_not_null().to_numpy() & timed
        message = "The row has more cells than the others, so its values may have slipped."
        self._report("ragged_row", np.flatnonzero(ragged), f"{message} It is left out.")
        widths = widths[layout.first_row : layout.end_row]
        short = timed & (widths <= max((each.index for each in layout.values), default=0))
        if self.grid.separator not in (SPACES, WIDE_SPACES) and short.mean() > 0.05:
            # Such a writer drops blank cells at the end. Only a last line can be cut off.
            short[:-1] = False
            short[-1] &= self.grid.cut_short and widths[-1] < widths[timed][:-1].min(initial=999)
        message = "The row has fewer cells than the others, so its values cannot be placed."
        self._report("short_row", np.flatnonzero(short), f"{message} It is left out.")
        return ragged | short

    def _series(self, rows: Ints) -> Iterator[tuple[str, str, Ints]]:
        """Yield each series' rows, with what goes before and after the value's name."""
        layout = self.layout
        if not layout.tags and not layout.subtags:
            yield "", "", rows
            return
        subtags = [f"{each.label} ".lstrip() + pl.nth(each.index) for each in layout.subtags]
        tagged = self.cells[rows].select(
            tag=_listed([pl.nth(at) for at in layout.tags]),
            subtag=_listed(subtags),
            row=pl.Series(rows),
        )
        groups = tagged.group_by("tag", "subtag", maintain_order=True).agg("row")
        check_shape(1, len(groups))
        for tag, subtag, own in groups.iter_rows():
            if not re.fullmatch(r"\$\w+\$", tag):  # WinCC's notes on its own running
                yield tag or ("no tag" if layout.tags else ""), subtag, np.array(own)

    def _placed_by_number(self, rows: Ints, slots: Slots, indexes: Floats) -> tuple[Ints, Ints]:
        slot_ms, offset_ms = slots.minutes * MINUTE_MS, self.times.offset_ms[rows]
        day_ms = (self.times.wall_ms[rows] - indexes * slot_ms).astype(np.int64)
        zone = self.zone if np.isnan(offset_ms).all() else None
        starts_ms = slot_starts(day_ms, indexes.astype(np.int64), slot_ms, zone)
        exists = starts_ms != zones.NO_TIME
        self._report(
            "nonexistent_time",
            rows[~exists],
            f'"{{time}}" is no part of that day in {zone or "a zone with no summer time"}. The '
            "value is left out. Give the time zone of the file's clock, such as Europe/Berlin, or "
            "UTC+1 if it keeps no summer time.",
        )
        utc_ms = starts_ms[exists] - np.nan_to_num(offset_ms[exists]).astype(np.int64)
        return rows[exists], utc_ms + slot_ms * (self.layout.time.stamps == "end")

    def _placed(self, rows: Ints) -> tuple[Ints, Ints]:
        if (slots := self.layout.time.slots) and self.times.slot_indexes is not None:
            return self._placed_by_number(rows, slots, self.times.slot_indexes[rows])
        wall_ms, offset_ms = self.times.wall_ms[rows].astype(np.int64), self.times.offset_ms[rows]
        utc_ms = wall_ms - np.nan_to_num(offset_ms).astype(np.int64)
        local = np.flatnonzero(np.isnan(offset_ms))
        if (wall_ms % DAY_MS == 0).all():  # days begin even where a clock change skips midnight
            utc_ms[local] = zones.edges(wall_ms[local], self.zone, "earliest")
            return rows, utc_ms
        found = clock_changes.resolve(wall_ms[local], self.zone)
        utc_ms[local] = found.utc_ms
        self._report(
            "nonexistent_time",
            rows[local[found.skipped]],
            f'"{{time}}" does not exist in {self.zone}: the clocks went forward. The row is left '
            "out. If the logger keeps no summer time, give its zone, such as UTC+1.",
        )
        self._report(
            "ambiguous_time",
            rows[local[found.undecided]],
            '"{time}" occurs twice as the clocks go back, and the rows are out of order. '
            "The row is left out. Export in order of time, or in UTC.",
        )
        lost = local[found.skipped | found.undecided]
        return np.delete(rows, lost), np.delete(utc_ms, lost)

    def _ends(self, rows: Ints, utc_ms: Ints) -> Ints | None:
        if self.times.until_ms is None or np.isnan(until_ms := self.times.until_ms[rows]).any():
            return None
        wall_ms, offset_ms = until_ms.astype(np.int64), self.times.offset_ms[rows]
        early, late = (zones.edges(wall_ms, self.zone, twice) for twice in ("earliest", "latest"))
        ends_ms = np.where(early > utc_ms, early, late)
        ends_ms = np.where(np.isnan(offset_ms), ends_ms, until_ms - offset_ms).astype(np.int64)
        return ends_ms if (ends_ms > utc_ms).all() else None

    def _values(self, each: ValueColumn, name: str, rows: Ints) -> tuple[Floats, int]:
        numbers = self._numbers(each)
        values = numbers.read(each.decimal_mark)[rows]
        unreadable = rows[np.isnan(values) & ~numbers.blank[rows]]
        problems = (
            Problem(
                int(self.lines[row]),
                "unreadable_value",
                f'"{self.cells[int(row), each.index][:40]}" in {name} is not a number with the '
                f'decimal mark "{each.decimal_mark}". It counts as missing.',
                name,
                self.grid.sheet,
            )
            for row in unreadable
        )
        self.log.add("unreadable_value", len(unreadable), problems)
        values[missing_codes(values)] = np.nan
        overflow = overflow_codes(values)
        message = f"{name} holds what looks like a logger's overflow code. It counts as missing."
        self._report("unreadable_value", rows[overflow], message, name)
        bad = self._bad_quality(each, rows) & ~np.isnan(values)
        message = f"The file marks this value of {name} as bad. It counts as missing."
        self._report("bad_quality", rows[bad], message, name)
        values[overflow | bad] = np.nan
        lacking = self._not_calculated(each, name, rows)
        return values, len(unreadable) + int(overflow.sum()) + lacking

    def _not_calculated(self, each: ValueColumn, name: str, rows: Ints) -> int:
        if self.grid.exact is None:
            return 0
        cells = self.cells.to_series(each.index)[rows]
        lacking = rows[(cells == NOT_CALCULATED).fill_null(False).to_numpy()]
        message = (
            f"The formula for {name} was never calculated, so it counts as missing. Open the "
            "workbook in a spreadsheet program, calculate it and save it."
        )
        self._report("not_calculated", lacking, message, name)
        return len(lacking)

    def _marked(
        self, each: ValueColumn, name: str, values: Floats, rows: Ints, utc_ms: Ints
    ) -> Marked:
        columns = [column for column in self.layout.marks if column.index in each.marks]
        marked = apply_marks(self.cells, columns, rows, ~np.isnan(values), utc_ms, self.lines)
        self._report_marked("bad_quality", rows[marked.bad], "a bad", name)
        self._report_marked("unknown_mark", rows[marked.unknown], "an unknown", name)
        return marked

    def _report_marked(self, kind: ProblemKind, rows: Ints, which: str, name: str) -> None:
        """Once for a column, because an outage marks thousands of rows."""
        if len(rows):
            message = f"This value of {name} has {which} quality mark, and counts as missing."
            if len(rows) > 1:
                message += f" So do {len(rows) - 1:,} more, up to line {self.lines[rows[-1]]}."
            problem = Problem(int(self.lines[rows[0]]), kind, message, name, self.grid.sheet)
            self.log.add(kind, len(rows), [problem])

    def _in_one_unit(
        self, each: ValueColumn, name: str, values: Floats, rows: Ints
    ) -> tuple[Floats, str]:
        if each.unit_column is None:
            return values, self._first(self.layout.unit_column, rows)
        written = self.cells.to_series(each.unit_column)[rows]
        if each.unit_is_shared and written.drop_nulls().n_unique() > 1:
            return values, ""
        converted, unit = in_one_unit(values, written, self.layout.unit_spellings)
        message = (
            f"This value of {name} has a unit that cannot be converted to the {unit} of the rows "
            "before it. It counts as missing."
        )
        self._report(
            "unreadable_value", rows[np.isnan(converted) & ~np.isnan(values)], message, name
        )
        return converted, unit

    def _bad_quality(self, each: ValueColumn, rows: Ints) -> Mask:
        """Under the first rules. Later ones list each mark in the layout."""
        if each.quality is None:
            return np.zeros(len(rows), np.bool_)
        marks = self.cells.to_series(each.quality)[rows]
        bad = marks.str.contains(_BAD_QUALITY)
        if each.quality_is_flag:
            bad = ~marks.str.contains(r"(?i)^(1|true|yes|valid|ok|good)$")
        elif (marks == "192").any():  # OPC's code for good
            bad = marks.cast(pl.Int64, strict=False) < 192
        return bad.fill_null(False).to_numpy()

    def _first(self, index: int | None, rows: Ints) -> str:
        return "" if index is None or not len(rows) else self.cells[int(rows[0]), index] or ""


def _only(kept: Mask, array: np.ndarray) -> np.ndarray:
    """Columns with no gaps share their times and lines, which saves two thirds of the memory."""
    return array if kept.all() else array[kept]


def _listed(parts: list[pl.Expr]) -> pl.Expr:
    return pl.concat_str(parts, separator=", ", ignore_nulls=True) if parts else pl.lit("")

"""Each row's time as the file writes it: a wall clock, and its offset where one is given."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from monitoring.arrays import Floats, Ints, Mask
from monitoring.instants import DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS, SPREADSHEET_DAY_OF_1970
from monitoring.readers import zones
from monitoring.readers.date_order import decide_order
from monitoring.readers.date_systems import DAYS_FROM_1900_TO_1904
from monitoring.readers.dates import MONTH_NUMBERS, parse_date
from monitoring.readers.errors import ReadError
from monitoring.readers.grid import Grid
from monitoring.readers.intervals import Interval
from monitoring.readers.settings import FIRST_RULES, DateOrder, Layout, NumberForm
from monitoring.readers.shift_days import carried_down, wall_clocks
from monitoring.readers.slots import as_clock_ranges, slot_numbers
from monitoring.readers.stamps import split_stamps

_EPOCH_DAY = date(1970, 1, 1).toordinal()
_PART_MS = {"hour": HOUR_MS, "minute": MINUTE_MS, "second": SECOND_MS, "day_fraction": DAY_MS}
_LATEST_MS = 7_258_118_400_000  # the year 2200


@dataclass
class RowTimes:
    """NaN where a row has none."""

    wall_ms: Floats
    offset_ms: Floats
    until_ms: Floats | None = None  # the wall clock at the row's end
    period: Interval | None = None
    date_order: DateOrder | None = None
    day_start_ms: int = 0  # the time of day at which a date begins, as a gas day's does at 07:00
    slot_indexes: Floats | None = None  # each row's numbered part of its day, counted from 0


class TimeReader:
    def __init__(
        self, grid: Grid, layout: Layout, order: DateOrder | None, zone: str | None
    ) -> None:
        self.grid, self.layout, self.roles = grid, layout, layout.time.roles
        self.rows = slice(layout.first_row, layout.end_row)
        self.order, self.zone = order, zone
        self.period: Interval | None = None
        self.day_start_ms = 0

    def read(self) -> RowTimes:
        form, roles = self.layout.time.number_form, self.roles
        clock = self._stamps("clock" if "clock" in roles or form else "date")
        if "date" not in roles:
            day_ms = self._from_parts()
        elif form:
            day_ms = self._from_number(form)
        else:
            day_ms = self._days(self._stamps("date"), decide=True)
        if self.layout.across and roles.keys() == {
            "date",
            "day",
        }:  # the month down the rows, and its days across
            day_ms, self.period = _in_its_month(day_ms, self._number("day")), None
        slot_indexes = None
        if slots := self.layout.time.slots:
            slot_indexes = slot_numbers(self._cells("slot")) - slots.first
            if "part" in roles:
                per_hour = 60 // slots.minutes
                part = slot_numbers(self._cells("part")) - slots.first_part
                is_known = (part >= 0) & (part < per_hour)
                slot_indexes = slot_indexes * per_hour + np.where(is_known, part, np.nan)
            self.day_start_ms = slots.day_start_minutes * MINUTE_MS
            clock_ms = self.day_start_ms + slot_indexes * slots.minutes * MINUTE_MS
            wall_ms = carried_down(day_ms, clock_ms, self._undated(), self._series())
        else:
            wall_ms = self._wall_clock(day_ms, self._time_of_day(clock))
        wall_ms[~(np.abs(wall_ms) < _LATEST_MS)] = np.nan
        until_ms, offset_ms = self._until(clock, wall_ms), self._offsets(clock, wall_ms)
        return RowTimes(
            wall_ms, offset_ms, until_ms, self.period, self.order, self.day_start_ms, slot_indexes
        )

    def _wall_clock(self, day_ms: Floats, clock_ms: Floats) -> Floats:
        if self.grid.rules == FIRST_RULES:
            if "clock" in self.roles and "date" in self.roles:
                return self._with_days_carried_down(day_ms, clock_ms)
            return day_ms + clock_ms
        if "hour" in self.roles:  # 0.17 and 0.33 of an hour are ten and twenty minutes
            minutes_ms = np.round(clock_ms / MINUTE_MS) * MINUTE_MS
            is_rounded = not (np.abs(clock_ms - minutes_ms) > 18 * SECOND_MS).any()
            clock_ms = minutes_ms if is_rounded and "second" not in self.roles else clock_ms.round()
        if "date" not in self.roles and self.roles.keys() & {*_PART_MS, "hhmm", "clock"}:
            day_ms = day_ms // DAY_MS * DAY_MS  # the day of the year may hold the hour once more
        elif "date" not in self.roles:
            day_ms = np.round(day_ms / SECOND_MS) * SECOND_MS
        wall_ms, self.day_start_ms = wall_clocks(day_ms, clock_ms, self._undated(), self._series())
        return wall_ms

    def _undated(self) -> Mask:
        """The rows that have a time of day of their own, and take their date from above."""
        has_own_time = self.roles.keys() & {"clock", "hour", "hhmm", "slot"}
        if "date" in self.roles and has_own_time:
            return self._cells("date").is_null().to_numpy()
        return np.zeros(self.rows.stop - self.rows.start, np.bool_)

    def _series(self) -> Ints:
        """A number for each row's tags."""
        columns = [*self.layout.tags, *(each.index for each in self.layout.subtags)]
        if not columns:
            return np.zeros(self.rows.stop - self.rows.start, np.int64)
        tags = self.grid.cells[self.rows, columns]
        first_row = pl.col("row").min().over(tags.columns)
        return tags.with_row_index("row").select(first_row.cast(pl.Int64)).to_series().to_numpy()

    def _cells(self, role: str) -> pl.Series:
        return self.grid.column(self.roles[role])[self.rows]

    def _number(self, role: str) -> Floats:
        numbers = self.grid.numbers(self.roles[role], self.rows.start, self.rows.stop)
        return np.fmin(numbers.with_point, numbers.with_comma)

    def _stamps(self, role: str) -> pl.DataFrame:
        if role not in self.roles:
            count = self.rows.stop - self.rows.start
            return split_stamps(pl.Series([None] * count, dtype=pl.String))
        holds_the_clock = role == ("clock" if "clock" in self.roles else "date")
        if holds_the_clock and self.layout.time.hour_ranges:
            return split_stamps(as_clock_ranges(self._cells(role)))
        if "meridiem" in self.roles and holds_the_clock:
            return split_stamps(self._cells(role) + " " + self._cells("meridiem").fill_null(""))
        return self.grid.stamps(self.roles[role])[self.rows]

    def _days(self, stamps: pl.DataFrame, decide: bool = False) -> Floats:
        dated = stamps.with_columns(line=self.grid.lines[self.rows]).filter("shaped")
        firsts = dated.drop_nulls("date").unique("date", keep="first", maintain_order=True)
        first_lines = dict(firsts.select("date", "line").iter_rows())
        if decide:
            several = len(dated) > 2 * len(firsts)
            above = self.grid.column(self.roles["date"])[: self.rows.start].drop_nulls()
            heading = " ".join(above.tail(2))
            self.order = decide_order(
                first_lines, self.order, several_a_day=several, heading=heading
            )
        spellings = {text: parse_date(text) for text in first_lines}
        counts = Counter(each.months for each in spellings.values() if each and each.days)
        months = counts.most_common(1)[0][0] if counts else 0
        if decide and months:
            self.period = Interval(1, "year") if months == 12 else Interval(months, "month")
        day_ms = {
            text: float((day.toordinal() - _EPOCH_DAY) * DAY_MS)
            for text, each in spellings.items()
            if each and each.months == months and (day := each.day(self.order))
        }
        found = stamps["date"].replace_strict(day_ms, default=None, return_dtype=pl.Float64)
        return found.to_numpy(writable=True)

    def _time_of_day(self, clock: pl.DataFrame) -> Floats:
        """Beside a date, no time of day means midnight; in a column of its own it is a fault."""
        written = clock["clock_ms"].cast(pl.Float64)
        total: Floats = (written if "clock" in self.roles else written.fill_null(0)).to_numpy()
        total = np.where(total < 0, np.nan, total)
        for role in _PART_MS.keys() & self.roles.keys():
            part = self._number(role)
            most = {"hour": 24, "day_fraction": 1}.get(role, 60)
            total = total + np.where((part >= 0) & (part <= most), part, np.nan) * _PART_MS[role]
        if "hhmm" in self.roles:
            hhmm = self._number("hhmm")
            if self.layout.time.minutes_after_point:
                hhmm = np.round(hhmm * 100)
            hours, minutes = np.divmod(hhmm, 100)
            total = total + np.where(minutes < 60, hours * HOUR_MS + minutes * MINUTE_MS, np.nan)
        return np.round(total / SECOND_MS) * SECOND_MS if "day_fraction" in self.roles else total

    def _with_days_carried_down(self, day_ms: Floats, clock_ms: Floats) -> Floats:
        """Some sheets name each day once. It holds for as long as the clock goes forward."""
        blank = self._cells("date").is_null().to_numpy()
        goes_on = blank & (np.diff(clock_ms, prepend=np.inf) > 0)
        source = np.maximum.accumulate(np.where(goes_on, 0, np.arange(len(day_ms))))
        return np.asarray(day_ms[source] + clock_ms)

    def _from_parts(self) -> Floats:
        year = self._number("year")
        year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
        ones = np.ones(len(year))
        if "day_of_year" in self.roles and "day" not in self.roles:
            return _day_ms(year, ones, ones) + (self._number("day_of_year") - 1) * DAY_MS
        names = self._cells("month").str.to_lowercase()
        named = names.replace_strict(MONTH_NUMBERS, default=None, return_dtype=pl.Float64)
        month = np.fmin(self._number("month"), named.to_numpy())
        if "day" not in self.roles:
            self.period = Interval(1, "month")
        return _day_ms(year, month, self._number("day") if "day" in self.roles else ones)

    def _from_number(self, form: NumberForm) -> Floats:
        values = self._number("date")
        ones = np.ones(len(values))
        if form in ("serial", "serial_1904"):
            values = values + DAYS_FROM_1900_TO_1904 * (form == "serial_1904")
            return np.round((values - SPREADSHEET_DAY_OF_1970) * DAY_MS / SECOND_MS) * SECOND_MS
        if form in ("epoch_s", "epoch_ms"):
            return np.round(values * (SECOND_MS if form == "epoch_s" else 1))
        if form == "year":
            self.period = Interval(1, "year")
            return _day_ms(values, ones, ones)
        text = self._cells("date").str.replace(r"^(\d\d)\.(\d{4})$", "${2}${1}")
        digits = text.str.replace(".", "", literal=True).str.pad_end(14, "0")
        year, month, day, hour, minute, second = (
            digits.str.slice(at, size).cast(pl.Float64, strict=False).to_numpy()
            for at, size in ((0, 4), (4, 2), (6, 2), (8, 2), (10, 2), (12, 2))
        )
        if form == "month":
            self.period = Interval(1, "month")
            return _day_ms(year, month, ones)
        clock_ms = hour * HOUR_MS + minute * MINUTE_MS + second * SECOND_MS
        return _day_ms(year, month, day) + np.where(clock_ms <= DAY_MS, clock_ms, np.nan)

    def _offsets(self, clock: pl.DataFrame, wall_ms: Floats) -> Floats:
        time = self.layout.time
        stated = 0 if time.number_form in ("epoch_s", "epoch_ms") else time.utc_offset_minutes
        written = self._cells("zone") if "zone" in self.roles else clock["zone"]
        minutes = {t: zones.offset_minutes(t, self.zone) for t in written.drop_nulls().unique()}
        for text in (text for text, east in minutes.items() if east is None):
            rows = np.flatnonzero(
                (written == text).fill_null(False).to_numpy() & ~np.isnan(wall_ms)
            )
            if len(rows):
                raise ReadError(
                    f'The zone "{text.upper()}" can mean several. Give the file\'s time zone.',
                    line=int(self.grid.lines[self.rows][rows[0]]),
                )
        found = written.replace_strict(minutes, default=None, return_dtype=pl.Float64)
        return (found if stated is None else found.fill_null(stated)).to_numpy() * MINUTE_MS

    def _until(self, clock: pl.DataFrame, wall_ms: Floats) -> Floats | None:
        if "until_date" in self.roles:
            stamps = self._stamps("until_date")
        elif "until_clock" in self.roles:
            stamps = self._stamps("until_clock")
        elif clock["until"].count():
            stamps = split_stamps(clock["until"])
        else:
            return None
        timed = self._stamps("until_clock") if "until_clock" in self.roles else stamps
        clock_ms = timed["clock_ms"].cast(pl.Float64).to_numpy()
        day_ms = self._days(stamps)
        if not np.nansum(clock_ms) and not np.isin(day_ms[~np.isnan(day_ms)], wall_ms[1:]).any():
            day_ms = day_ms + DAY_MS  # "1 to 31 January" includes the 31st
        same_day = wall_ms // DAY_MS * DAY_MS + clock_ms
        same_day = np.where(same_day <= wall_ms - HOUR_MS, same_day + DAY_MS, same_day)
        until_ms = np.where(np.isnan(day_ms), same_day, day_ms + np.nan_to_num(clock_ms))
        for last_tick_ms in (SECOND_MS, MINUTE_MS):  # 00:14:59 and 00:14 both end at 00:15
            ends = until_ms[~np.isnan(until_ms)] + last_tick_ms
            if not (ends % (5 * MINUTE_MS)).any() and not np.nansum(wall_ms % (5 * MINUTE_MS)):
                return np.asarray(until_ms + last_tick_ms)
        return np.asarray(until_ms)


def _in_its_month(month_ms: Floats, day: Floats) -> Floats:
    months = pl.Series(month_ms).fill_nan(None).cast(pl.Int64).cast(pl.Datetime("ms")).dt
    return _day_ms(months.year().to_numpy(), months.month().to_numpy(), day)


def _day_ms(year: Floats, month: Floats, day: Floats) -> Floats:
    parts = pl.DataFrame({"y": year, "m": month, "d": day}).fill_nan(None)
    text = parts.select(pl.concat_str(pl.all().cast(pl.Int64, strict=False), separator="-"))
    days = text.to_series().str.to_date("%Y-%m-%d", strict=False).cast(pl.Int64)
    return days.cast(pl.Float64).to_numpy() * DAY_MS

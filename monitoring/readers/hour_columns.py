"""Finds a column of hours beside a date: `0-1` to `23-24`, 0 to 23, or numbered from 1."""

import msgspec
import numpy as np
import polars as pl

from monitoring.arrays import Floats
from monitoring.readers import time_words, words
from monitoring.readers.grid import Grid
from monitoring.readers.settings import Slots, TimeColumns
from monitoring.readers.slots import HOUR_RANGE, HOURS_AFTER_A_DATE, slot_minutes, slot_numbers
from monitoring.readers.stamps import with_minutes

_SAMPLE_ROWS = 20_000
_DAY_ROLES = ("date", "year", "month", "day", "day_of_year")
_HOUR_ROLES = ("hour", "hhmm", "clock")
_USUAL_SHARE = 0.8
_PARTS_IN_AN_HOUR = (2, 4, 6, 12)


def with_hours(grid: Grid, first_row: int, time: TimeColumns) -> TimeColumns:
    """Return the time columns with the column of hours, where the rows of a day have one."""
    rows = slice(first_row, first_row + _SAMPLE_ROWS)
    if time.roles.keys() == {"date"} and (found := _beside_the_date(grid, rows, time)):
        return found
    if time.minutes_after_point or not _tells_only_the_day(grid, rows, time):
        return time
    day_roles = {role: at for role, at in time.roles.items() if role in _DAY_ROLES}
    kept = {role: at for role, at in time.roles.items() if role not in _HOUR_ROLES}
    days = grid.cells[rows, list(day_roles.values())].fill_null(strategy="forward")
    day_numbers = days.select(pl.struct(pl.all()).rle_id()).to_series().to_numpy()
    for column in _candidates(grid, time):
        cells = grid.column(column)[rows]
        label = _label(grid, first_row, column)
        if _usually(cells.str.contains(HOUR_RANGE)) and cells.n_unique() > 1:
            return msgspec.structs.replace(time, roles=kept | {"clock": column}, hour_ranges=True)
        if found := _numbered(slot_numbers(cells), day_numbers, label):
            roles = kept | dict.fromkeys(found.roles, column)
            return msgspec.structs.replace(
                time, roles=roles, slots=found.slots, stamps=found.stamps
            )
    return time


def with_parts_of_hours(grid: Grid, first_row: int, time: TimeColumns) -> TimeColumns:
    """Add the column beside the hours that numbers each hour's intervals, such as 1 to 4.

    Its heading must say so, as four meters may be numbered alike.
    """
    roles, slots = dict(time.roles), time.slots
    if "hour" in roles and not (slots or time.stamps):
        roles["slot"], slots = roles.pop("hour"), Slots(minutes=60, first=0)
    if not slots or slots.minutes != 60 or roles.keys() - {*_DAY_ROLES, "slot", "zone"}:
        return time
    for column in (roles["slot"] + 1, roles["slot"] - 1):
        if column in roles.values() or not 0 <= column < grid.cells.width:
            continue
        label = _label(grid, first_row, column)
        if not time_words.PART_OF_HOUR.occurs_in(label):
            continue
        numbers = slot_numbers(grid.column(column)[first_row : first_row + _SAMPLE_ROWS])
        found, counts = np.unique(numbers[~np.isnan(numbers)], return_counts=True)
        usual = found[counts > counts.max(initial=0) / 4].tolist()  # and not a slip
        count = len(usual)
        if count in _PARTS_IN_AN_HOUR and usual[0] <= 1 and usual[-1] == usual[0] + count - 1:
            slots = msgspec.structs.replace(slots, minutes=60 // count, first_part=int(usual[0]))
            return msgspec.structs.replace(
                time, roles=roles | {"part": column}, slots=slots, stamps=time.stamps or "start"
            )
    return time


def _label(grid: Grid, first_row: int, column: int) -> str:
    above = grid.column(column)[max(0, first_row - 3) : first_row].drop_nulls()
    return " ".join(above.tail(2))


def _beside_the_date(grid: Grid, rows: slice, time: TimeColumns) -> TimeColumns | None:
    """The hours may share the date's cell: `14.03.2024 07-08`, or `2024-03-14 24`."""
    cells = grid.column(time.roles["date"])[rows]
    hours = cells.str.extract_groups(HOURS_AFTER_A_DATE).struct.unnest()
    start, end = (hours.to_series(at).cast(pl.Int64) for at in (1, 2))
    if start.n_unique() < 3 or start.count() <= _USUAL_SHARE * cells.count():
        return None
    if end.count() and _usually((end - start + 24) % 24 == 1):
        return msgspec.structs.replace(time, hour_ranges=True)
    if not end.count() and start.min() != 0 and start.max() == 24:
        return msgspec.structs.replace(time, stamps="end")
    return None


def _tells_only_the_day(grid: Grid, rows: slice, time: TimeColumns) -> bool:
    roles = time.roles
    if roles.keys() - {*_DAY_ROLES, *_HOUR_ROLES, "zone"}:
        return False
    if "clock" in roles and _usually(
        with_minutes(grid.column(roles["clock"])[rows]).str.contains(":")
    ):
        return False
    if "date" not in roles:
        return "day" in roles or "day_of_year" in roles
    if time.number_form:
        whole_days = grid.column(roles["date"])[rows].str.contains(r"^(\d{5}|\d{8})$")
        return time.number_form in ("serial", "compact") and _usually(whole_days)
    return not grid.stamps(roles["date"])["clock_ms"][rows].fill_null(0).abs().sum()


def _usually(matches: pl.Series) -> bool:
    return bool(matches.sum() > _USUAL_SHARE * matches.count())


def _candidates(grid: Grid, time: TimeColumns) -> list[int]:
    if named := [time.roles[role] for role in _HOUR_ROLES if role in time.roles]:
        return named
    first, last = min(time.roles.values()), max(time.roles.values())
    near = [*range(last + 1, last + 5), first - 1]
    return [column for column in near if 0 <= column < grid.cells.width]


def _numbered(numbers: Floats, day_numbers: Floats, label: str) -> TimeColumns | None:
    """Say how numbers that count through each day tell the time. Its column is left at 0."""
    known = ~np.isnan(numbers)
    if known.mean() < 0.5:
        return None
    # A number with no neighbour among the others is no hour, but a total or a slip.
    known &= np.isin(numbers - 1, numbers) | np.isin(numbers + 1, numbers)
    numbers, day_numbers = numbers[known], day_numbers[known]
    within_a_day = np.diff(numbers)[np.diff(day_numbers) == 0]
    moves = within_a_day[within_a_day != 0]
    if not len(moves) or (np.abs(moves) == 1).mean() < 0.6:
        return None
    says_hour = time_words.HOUR.occurs_in(label)
    says_time = says_hour or time_words.PERIOD.occurs_in(label)
    if not says_time and (time_words.IDENTIFIER.occurs_in(label) or words.TAG.names(label)):
        return None
    first, count = int(numbers.min()), int(numbers.max() - min(numbers.min(), 1) + 1)
    if says_hour and count <= 25 and time_words.ENDING.occurs_in(label) and first > 0:
        count = 24
    minutes = slot_minutes(count)
    if count == 23 and first > 1:  # the end of a day, by either way of counting
        minutes = None
    if minutes is None or (first > 1 and not says_time):
        return TimeColumns(roles={"hour": 0}) if says_hour and count < 24 else None
    if minutes == 60 and first == 0:
        return TimeColumns(roles={"hour": 0})
    at_one = (numbers[1:] == 1) & (numbers[:-1] == 24)
    if (
        minutes == 60
        and numbers[0] != 1
        and at_one.any()
        and not np.diff(day_numbers)[at_one].any()
    ):
        # 8 to 24 and then 1 to 7 under one date: these are the clock's hours, and not a count.
        return TimeColumns(roles={"hour": 0}, stamps="end")
    slots = Slots(minutes=minutes, first=min(first, 1))
    return TimeColumns(roles={"slot": 0}, slots=slots, stamps="start" if first == 0 else "end")

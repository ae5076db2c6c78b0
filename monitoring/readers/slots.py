"""The numbered hours, half hours or quarter hours of a day, also of one with 23 or 25 hours."""

import numpy as np
import polars as pl

from monitoring.arrays import Floats, Ints
from monitoring.instants import DAY_MS, HOUR_MS
from monitoring.readers import zones
from monitoring.readers.zones import NO_TIME

_HOUR = r"([01]?[0-9]|2[0-4])(?:[.:]00)? ?[ABabhч*]?"
HOUR_RANGE = rf"^{_HOUR} ?(?:[-–—~～÷]|\.\.|to|bis) ?{_HOUR} ?(?:\p{{L}}{{1,5}}\.?)?$"
HOURS_AFTER_A_DATE = r"^([0-9]+[-./][0-9]+[-./][0-9]+) +([0-9]{1,2})(?: ?[-–] ?([0-9]{1,2}))?$"
# 7, 07, H07, HE 7, 7 ч; and 2A, 02X or 2* for the hour that occurs twice.
_NUMBER = (
    r"^(?:(?i:h|he|hh|hr|hour|p|q|sp) ?)?([0-9]{1,3})(?:[.,]0+)? ?(?:[ABabXx*hч时時시.]|час)?$"
)
_SLOT_MINUTES = (60, 30, 15, 10, 5)


def slot_numbers(cells: pl.Series) -> Floats:
    return cells.str.extract(_NUMBER, 1).cast(pl.Float64).to_numpy()


def as_clock_ranges(cells: pl.Series) -> pl.Series:
    """`7-8` becomes `7:00 - 8:00`."""
    alone = cells.str.replace(HOUR_RANGE, "${1}:00 - ${2}:00")
    return alone.str.replace(HOURS_AFTER_A_DATE, "${1} ${2}:00 - ${3}:00")


def slot_minutes(count: int) -> int | None:
    """Return the length of a slot, if that many make a day of 23, 24 or 25 hours."""
    fits = (each for each in _SLOT_MINUTES if count * each in (23 * 60, 24 * 60, 25 * 60))
    return next(fits, None)


def slot_starts(day_ms: Ints, indexes: Ints, slot_ms: int, zone: str | None) -> Ints:
    """Return when each slot of one series starts, in UTC, or NO_TIME if its day has no such slot.

    `day_ms` is the wall clock at which the slot's day starts, and `indexes` count from 0.
    """
    begin_ms = zones.edges(day_ms, zone, "earliest")
    length_ms = zones.edges(day_ms + DAY_MS, zone, "earliest") - begin_ms
    starts_ms = begin_ms + indexes * slot_ms
    for day in np.unique(day_ms[length_ms != DAY_MS]):
        rows = np.flatnonzero(day_ms == day)
        if np.sign(np.diff(indexes[rows])).sum() < 0:  # newest first
            rows = rows[::-1]
        elapsed = _elapsed(indexes[rows], int(length_ms[rows[0]]) // slot_ms, slot_ms)
        by_the_clock = zones.instants(day + indexes[rows] * slot_ms, zone, "earliest")
        stops_early = (indexes[rows].max() + 1) * slot_ms <= length_ms[rows[0]]
        if elapsed is not None:
            starts_ms[rows] = begin_ms[rows] + elapsed * slot_ms
        elif not (stops_early and NO_TIME in by_the_clock):
            starts_ms[rows] = by_the_clock
    return np.where((indexes >= 0) & (starts_ms < begin_ms + length_ms), starts_ms, NO_TIME)


def _elapsed(indexes: Ints, count: int, slot_ms: int) -> Ints | None:
    """Return the slots since the start of a day with `count` slots, where the numbers show it.

    Some files count on to 23 or 25. Others keep to 24, and leave out or repeat an hour.
    """
    usual_count, per_hour = DAY_MS // slot_ms, HOUR_MS // slot_ms
    distinct, first_rows, ranks = np.unique(indexes, return_index=True, return_inverse=True)
    if count < usual_count:
        return ranks if len(distinct) == count else None
    if distinct[-1] >= usual_count:
        return indexes
    again = ~np.isin(np.arange(len(indexes)), first_rows)
    if 0 < again.sum() <= per_hour:
        return np.asarray(indexes + per_hour * (again | (indexes > indexes[again].max())))
    return None

"""Days that start at another hour than midnight, and dates that are written once for many rows.

A gas day or a shift day keeps its date until, say, 07:00 on the next morning.
"""

from typing import NamedTuple

import numpy as np

from monitoring.arrays import Floats, Ints, Mask
from monitoring.instants import DAY_MS, HOUR_MS


class Days(NamedTuple):
    wall_ms: Floats
    start_ms: int  # the time of day at which the file's days start


def wall_clocks(day_ms: Floats, clock_ms: Floats, undated: Mask, series: Ints) -> Days:
    """Add each row's time of day to its date. `series` holds a number for each row's tag."""
    dates_ms = day_ms[_dated_rows(undated)]
    rows = _by_series(dates_ms + clock_ms, series)
    if not _runs_forward(dates_ms[rows], clock_ms[rows], series[rows]):
        rows = rows[::-1]
    start_ms, next_day = _hours_after_midnight(dates_ms[rows], clock_ms[rows], series[rows])
    since_date_ms = clock_ms.copy()
    since_date_ms[rows[next_day]] += DAY_MS
    return Days(carried_down(day_ms, since_date_ms, undated, series), start_ms)


def carried_down(day_ms: Floats, since_date_ms: Floats, undated: Mask, series: Ints) -> Floats:
    """Add the two. A date that is written once holds for as long as the clock goes forward."""
    dated_rows = _dated_rows(undated)
    wall_ms = day_ms[dated_rows] + since_date_ms
    if undated.any() and len(rows := _by_series(wall_ms, series)):
        opens = np.append(True, (np.diff(dated_rows[rows]) != 0) | (np.diff(series[rows]) != 0))
        steps = np.append(0, np.diff(wall_ms[rows]))
        # When summer time ends, the clock goes back by less than an hour from row to row.
        allowed_ms = HOUR_MS if np.sign(steps[~opens]).sum() > 0 else 0
        goes_back = ~opens & (steps <= -allowed_ms)
        run = np.cumsum(opens)
        wall_ms[rows[np.maximum.accumulate(goes_back * run) == run]] = np.nan
    return np.asarray(wall_ms)


def _dated_rows(undated: Mask) -> Ints:
    return np.maximum.accumulate(np.where(undated, 0, np.arange(len(undated))))


def _by_series(wall_ms: Floats, series: Ints) -> Ints:
    rows = np.flatnonzero(~np.isnan(wall_ms))
    return rows[np.argsort(series[rows], kind="stable")]


def _runs_forward(day_ms: Floats, clock_ms: Floats, series: Ints) -> bool:
    same_series = np.diff(series) == 0
    by_dates = np.sign(np.diff(day_ms)[same_series]).sum()
    return bool((by_dates or np.sign(np.diff(clock_ms)[same_series]).sum()) >= 0)


def _hours_after_midnight(day_ms: Floats, clock_ms: Floats, series: Ints) -> tuple[int, Mask]:
    """Return when the days start, and the rows that fall on the day after their date."""
    calendar_days = 0, np.zeros(len(day_ms), np.bool_)
    same_series = np.diff(series) == 0
    same_date = same_series & (np.diff(day_ms) == 0)
    steps = np.diff(clock_ms)
    # The clock passes midnight under one date. When summer time ends, it goes back only an hour.
    turns = np.flatnonzero(same_date & (steps < -HOUR_MS))
    onward = steps[same_date & (steps > 0)]
    if not len(turns) or not len(onward):
        return calendar_days
    if not (steps[turns] + DAY_MS <= 3 * np.median(onward)).any():
        return calendar_days
    opens = np.append(True, ~same_date)
    run = np.cumsum(opens) - 1
    turned = np.maximum.accumulate(np.isin(np.arange(len(run)), turns + 1) * (run + 1)) == run + 1
    openings = clock_ms[opens]
    after_the_small_hours = openings >= clock_ms[turned].max()
    if not after_the_small_hours.any():
        return calendar_days
    start_ms = openings[after_the_small_hours].min()
    next_day = (clock_ms < start_ms) | turned
    still_back = same_date & (np.diff(clock_ms + next_day * DAY_MS) < -HOUR_MS)
    open_too_early = ~same_date & same_series & (clock_ms[1:] < start_ms)
    if not start_ms or still_back.sum() > len(turns) / 10 or open_too_early.sum() >= len(turns):
        return calendar_days
    return int(start_ms), next_day

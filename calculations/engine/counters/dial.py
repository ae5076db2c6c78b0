"""What a counter's dial showed, in stretches: a swap or a scheduled restart begins a new one."""

from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from calculations.engine.grid import day_start_ms, local_time
from calculations.engine.inputs import Channel
from monitoring.arrays import Floats, Ints, Mask
from monitoring.instants import EARLIEST_MS, LATEST_MS
from monitoring.readings import Readings
from projects.day_spans import ONE_DAY


@dataclass(frozen=True)
class Dial:
    time_ms: Ints
    values: Floats
    opens: Mask  # the first reading of a stretch: no rise leads to it


def dials(channel: Channel, readings: Readings, time_zone: str) -> list[Dial]:
    """One for each meter that served the channel, with its opening and closing readings."""
    openings, closings = _swaps(channel)
    cuts = sorted({EARLIEST_MS, *openings, *closings, LATEST_MS})
    found = []
    for start, end in pairwise(cuts):
        own = readings[slice(*np.searchsorted(readings.start_ms, [start, end]))]
        time_ms, values = own.start_ms, own.values
        if (opening := openings.get(start)) is not None:
            later = time_ms > start
            time_ms, values = np.append(start, time_ms[later]), np.append(opening, values[later])
        if (closing := closings.get(end)) is not None:
            time_ms, values = np.append(time_ms, end), np.append(values, closing)
        if len(values):
            dial = Dial(time_ms, values, np.arange(len(values)) == 0)
            found.append(_restarted(dial, channel, time_zone, start) if channel.restarts else dial)
    return found


def restart_times(channel: Channel, start_ms: int, end_ms: int, time_zone: str) -> Ints:
    """The scheduled restarts, from the last one before the start to the end."""
    first = local_time(start_ms - 1, time_zone).date()
    if channel.restarts == "monthly":
        first = first.replace(day=1)
    last = local_time(end_ms, time_zone).date() + ONE_DAY
    days = map(date.fromordinal, range(first.toordinal(), last.toordinal()))
    restarts = (day for day in days if channel.restarts == "daily" or day.day == 1)
    return np.unique([day_start_ms(day, time_zone) for day in restarts])


def _swaps(channel: Channel) -> tuple[dict[int, float | None], dict[int, float]]:
    """Two meters' readings are never subtracted, even where nobody wrote down the dials."""
    openings: dict[int, float | None] = {}
    closings: dict[int, float] = {}
    previous = ""
    real = (served for served in channel.installations if not served.terms_only)
    for served in sorted(real, key=lambda served: served.start_ms or EARLIEST_MS):
        swapped = previous not in ("", served.meter)
        if served.start_ms is not None and (swapped or served.opening_reading is not None):
            openings[served.start_ms] = served.opening_reading
        if served.end_ms is not None and served.closing_reading is not None:
            closings[served.end_ms] = served.closing_reading
        previous = served.meter
    return openings, closings


def _restarted(dial: Dial, channel: Channel, time_zone: str, installed_ms: int) -> Dial:
    """Puts a zero at each restart, and closes the stretch before it at its last reading."""
    time_ms, values = dial.time_ms, dial.values
    restarts = restart_times(channel, int(time_ms[0]), int(time_ms[-1]), time_zone)
    cycle = np.searchsorted(restarts, time_ms, side="right") - 1
    on_restart = restarts[cycle] == time_ms
    cycle -= on_restart & ~_shows_new_count(dial, cycle, on_restart)
    firsts = np.flatnonzero(np.diff(cycle, prepend=-1))
    zero_ms = restarts[cycle[firsts]]

    tails = _tails(time_ms, firsts[1:] - 1, restarts[cycle[firsts[1:] - 1] + 1])
    # A new count shown on the stroke of the restart was run up in the step before it.
    early = (time_ms[firsts] == zero_ms) & np.isin(firsts - 1, tails)
    zero_ms[early] = time_ms[firsts[early] - 1]
    tails = np.setdiff1d(tails, firsts[early] - 1)
    zeroed = (zero_ms >= installed_ms) & (zero_ms < time_ms[firsts])

    opens = np.zeros(len(values), np.bool_)
    opens[firsts[~zeroed]] = True
    at = np.append(tails + 1, firsts[zeroed])
    return Dial(
        np.insert(time_ms, at, np.append(restarts[cycle[tails] + 1], zero_ms[zeroed])),
        np.insert(values, at, np.append(values[tails], np.zeros(zeroed.sum()))),
        np.insert(opens, at, np.arange(len(at)) >= len(tails)),
    )


def _shows_new_count(dial: Dial, cycle: NDArray[np.intp], on_restart: Mask) -> Mask:
    """On the stroke of a restart some loggers write the closing total, others the new count."""
    values = dial.values
    follows = np.append(False, (np.diff(cycle) == 1) & ~on_restart[:-1])
    fell = np.append(False, np.diff(values) < 0)
    goes_on = np.append((np.diff(cycle) == 0) & (np.diff(values) >= 0), False)
    return np.where(follows, fell, goes_on)


def _tails(time_ms: Ints, lasts: NDArray[np.intp], restart_ms: Ints) -> NDArray[np.intp]:
    """The last readings that leave no gap: the restart came before the next reading was due."""
    tail_ms = restart_ms - time_ms[lasts]
    step_ms = np.where(lasts > 0, time_ms[lasts] - time_ms[lasts - 1], LATEST_MS)
    return lasts[(tail_ms > 0) & (tail_ms <= step_ms * 1.5)]

"""Stretches in which a logger wrote at another step than its usual one."""

from typing import NamedTuple

import numpy as np

from monitoring.arrays import Ints
from monitoring.instants import DAY_MS, HOUR_MS
from monitoring.readers.intervals import Interval, rounded_steps

_LEAST_STEPS = 6  # fewer equal steps in a row may be an outage


class Stretch(NamedTuple):
    """From one stamp to another. It reaches a millisecond further at an end of the series."""

    first_ms: int
    last_ms: int
    step_ms: int


def other_steps(times_ms: Ints, usual: Interval | None) -> tuple[Stretch, ...]:
    if usual is None or usual.nominal_ms > DAY_MS or len(times_ms) <= _LEAST_STEPS:
        return ()
    steps = np.abs(np.diff(times_ms))
    if (steps != usual.nominal_ms).sum() < _LEAST_STEPS:
        return ()
    times_ms = np.unique(times_ms)
    steps = rounded_steps(np.diff(times_ms))
    if len(steps) < _LEAST_STEPS:
        return ()
    firsts, ends = _runs(steps)
    kept_up = (ends - firsts >= _LEAST_STEPS) & (steps[firsts] <= longest_step_ms(usual))
    firsts = firsts[kept_up]
    stretches = []
    for first, limit in zip(firsts, [*firsts[1:], len(steps)], strict=False):
        step_ms = int(steps[first])
        if step_ms != usual.nominal_ms:
            # It runs on over gaps, for as long as the stamps keep to its step.
            off_step = np.flatnonzero(steps[first:limit] % step_ms)
            last = first + off_step[0] if len(off_step) else limit
            first_ms = int(times_ms[first]) - int(first == 0)
            last_ms = int(times_ms[last]) + int(last == len(steps))
            stretches.append(Stretch(first_ms, last_ms, step_ms))
    return tuple(stretches)


def longest_step_ms(usual: Interval) -> int:
    """Rows that lie further apart are what is left of an outage, and cover the usual step."""
    return min(max(HOUR_MS, 4 * usual.nominal_ms), DAY_MS)


def _runs(steps: Ints) -> tuple[Ints, Ints]:
    edges = np.flatnonzero(np.diff(steps)) + 1
    return np.append(0, edges), np.append(edges, len(steps))


def steps_at(times_ms: Ints, stretches: tuple[Stretch, ...], *, ending: bool) -> Ints:
    """Return the step that each sorted stamp starts or ends, and 0 where it is the usual one."""
    steps_ms = np.zeros(len(times_ms), np.int64)
    for first_ms, last_ms, step_ms in stretches:
        first, end = np.searchsorted(times_ms, [first_ms, last_ms], "right" if ending else "left")
        steps_ms[first:end] = step_ms
    return steps_ms

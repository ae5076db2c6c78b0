"""One series' wall clock → UTC. The hour that occurs twice is resolved by the order of the rows."""

from typing import NamedTuple

import numpy as np

from monitoring.arrays import Ints, Mask
from monitoring.instants import DAY_MS
from monitoring.readers import zones
from monitoring.readers.zones import NO_TIME


class Instants(NamedTuple):
    utc_ms: Ints
    skipped: Mask  # the clocks jumped over this time
    undecided: Mask  # it occurs twice, and the order of the rows does not say which is meant


def resolve(wall_ms: Ints, zone: str | None) -> Instants:
    if np.sign(np.diff(wall_ms)).sum() < 0:  # newest first
        found = _resolve(wall_ms[::-1].copy(), zone)
        return Instants(found.utc_ms[::-1], found.skipped[::-1], found.undecided[::-1])
    return _resolve(wall_ms, zone)


def _resolve(wall_ms: Ints, zone: str | None) -> Instants:
    utc_ms, later_ms = (zones.instants(wall_ms, zone, twice) for twice in ("earliest", "latest"))
    undecided = np.zeros(len(wall_ms), np.bool_)
    twice = np.flatnonzero(utc_ms != later_ms)
    change = (later_ms[twice] + utc_ms[twice]) // (60 * DAY_MS)
    for rows in (twice[change == each] for each in np.unique(change)):
        shift_ms = later_ms[rows[0]] - utc_ms[rows[0]]
        back = np.flatnonzero(np.diff(wall_ms[rows]) < 0)
        if len(back) > 1:
            undecided[rows] = True
            continue
        second = rows[back[0] + 1 :] if len(back) else _second_of_pairs(wall_ms, rows)
        utc_ms[second] = later_ms[second]
        # The last interval of summer time may be stamped with its end by the old clock.
        for row in range(rows[0] + 1, rows[-1]) if len(back) else ():
            if row not in rows and wall_ms[row + 1] < wall_ms[row] <= wall_ms[row + 1] + shift_ms:
                utc_ms[row] -= shift_ms
    _admit_the_stroke_of_spring(wall_ms, utc_ms, zone)
    return Instants(utc_ms, utc_ms == NO_TIME, undecided)


def _second_of_pairs(wall_ms: Ints, rows: Ints) -> Ints:
    """With no step back, a doubled stamp is the second hour only if most of them are doubled."""
    repeats = rows[1:][np.diff(wall_ms[rows]) == 0]
    return repeats if 2 * len(repeats) > len(rows) - len(repeats) else rows[:0]


def _admit_the_stroke_of_spring(wall_ms: Ints, utc_ms: Ints, zone: str | None) -> None:
    """Where 02:00 is written in place of 03:00, it is the instant of the change itself."""
    rows = np.flatnonzero(utc_ms == NO_TIME)
    if len(rows):
        just_before = zones.instants(wall_ms[rows] - 1, zone, "earliest")
        stands_in = (just_before != NO_TIME) & ~np.isin(just_before + 1, utc_ms)
        utc_ms[rows[stands_in]] = just_before[stands_in] + 1

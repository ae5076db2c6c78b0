"""Which reading holds where deliveries overlap. No Django.

The earlier delivery holds, unless a person chose to let a later one replace it. That depends on
the deliveries in force alone, so withdrawing one uncovers what lay beneath it.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from monitoring.arrays import Floats, Ints, Mask
from monitoring.readings import Readings

# Clocks drift and rounds come early. Neighbours that share less than this are no rivals: the
# calculation cuts the first off where the second begins.
DRIFT_SHARE = 0.45


class Comparison(NamedTuple):
    """Each of the offered readings is one of these three."""

    new: Mask
    identical: Mask
    conflicting: Mask
    stored_values: Floats  # NaN for a new one


def joined(parts: Iterable[Readings]) -> Readings:
    columns = zip(*(vars(each).values() for each in (Readings.empty(), *parts)), strict=True)
    return Readings(*map(np.concatenate, columns))


def prevailing(readings: Readings, replacing: Collection[int]) -> Readings:
    """`replacing` holds the ids of the deliveries that were let replace others."""
    if not (readings.start_ms[1:] < np.maximum(readings.end_ms, readings.start_ms + 1)[:-1]).any():
        return readings
    ids = readings.delivery_ids
    rank = np.where(np.isin(ids, list(replacing)), ids, -ids)
    order = np.lexsort((-rank, readings.start_ms))
    order = order[np.append(True, np.diff(readings.start_ms[order]) > 0)]
    while len(losers := _overlapped(readings.start_ms[order], readings.end_ms[order], rank[order])):
        order = np.delete(order, losers)
    return readings[order]


def _overlapped(start_ms: Ints, end_ms: Ints, rank: Ints) -> NDArray[np.intp]:
    rows = np.arange(len(start_ms))
    reaches_furthest = end_ms == np.maximum.accumulate(end_ms)
    earlier, later = np.maximum.accumulate(np.where(reaches_furthest, rows, 0))[:-1], rows[1:]
    rivals = _rivals(start_ms[earlier], end_ms[earlier], start_ms[later], end_ms[later])
    rivals &= rank[earlier] != rank[later]
    return np.unique(np.where(rank[earlier] < rank[later], earlier, later)[rivals])


def _rivals(start_ms: Ints, end_ms: Ints, other_start_ms: Ints, other_end_ms: Ints) -> Mask:
    shared_ms = np.minimum(end_ms, other_end_ms) - np.maximum(start_ms, other_start_ms)
    shorter_ms = np.minimum(end_ms - start_ms, other_end_ms - other_start_ms)
    return np.asarray((start_ms == other_start_ms) | (shared_ms > DRIFT_SHARE * shorter_ms))


def compare(offered: Readings, stored: Readings) -> Comparison:
    stored_values = np.full(len(offered), np.nan)
    identical = np.zeros(len(offered), np.bool_)
    at_or_before = np.searchsorted(stored.start_ms, offered.start_ms, side="right") - 1
    for rows in (at_or_before + 1, at_or_before) if len(stored) else ():
        near = stored[rows.clip(0, len(stored) - 1)]
        met = _rivals(offered.start_ms, offered.end_ms, near.start_ms, near.end_ms)
        stored_values[met] = near.values[met]
        # A file's last row is not cut short by its successor, so ends may differ a little.
        slack_ms = (offered.end_ms - offered.start_ms) // 10
        identical |= (
            (near.start_ms == offered.start_ms)
            & (np.abs(near.end_ms - offered.end_ms) <= slack_ms)
            & np.isclose(near.values, offered.values, rtol=1e-12, atol=0)
        )
    new = np.isnan(stored_values)
    return Comparison(new, identical, ~new & ~identical, stored_values)

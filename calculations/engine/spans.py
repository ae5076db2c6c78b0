"""Sets of time, as arrays with one row of start and end for each span, in order and apart."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from calculations.engine.grid import days_span_ms
from calculations.engine.inputs import Days
from calculations.engine.results import Span
from monitoring.arrays import Ints, Mask
from monitoring.instants import EARLIEST_MS, HOUR_MS, LATEST_MS

Spans = Ints

NEVER: Spans = np.empty((0, 2), np.int64)
ALWAYS: Spans = np.array([[EARLIEST_MS, LATEST_MS]])


def between(start_ms: int | None, end_ms: int | None) -> Spans:
    """A missing end is open."""
    start = EARLIEST_MS if start_ms is None else start_ms
    end = LATEST_MS if end_ms is None else end_ms
    return np.array([[start, end]], np.int64) if start < end else NEVER


def of_days(days: Iterable[Days], time_zone: str) -> Spans:
    return from_tuples(days_span_ms(each, time_zone) for each in days)


def joined(start_ms: Ints, end_ms: Ints) -> Spans:
    """Joins the spans that touch or overlap. Both starts and ends must be in order."""
    if not len(start_ms):
        return NEVER
    breaks = np.flatnonzero(start_ms[1:] > end_ms[:-1])
    return np.column_stack([start_ms[np.append(0, breaks + 1)], end_ms[np.append(breaks, -1)]])


def union(parts: Iterable[Spans]) -> Spans:
    rows = np.concatenate([NEVER, *parts])
    rows = rows[rows[:, 0] < rows[:, 1]]
    if len(rows) < 2:  # the usual case, a few hundred times in a calculation
        return rows
    return joined(np.sort(rows[:, 0]), np.sort(rows[:, 1]))


def complement(spans: Spans) -> Spans:
    rows = np.concatenate([[EARLIEST_MS], spans.ravel(), [LATEST_MS]]).reshape(-1, 2)
    kept: Spans = rows[rows[:, 0] < rows[:, 1]]
    return kept


def intersection(first: Spans, second: Spans) -> Spans:
    low = np.searchsorted(second[:, 1], first[:, 0], side="right")
    high = np.searchsorted(second[:, 0], first[:, 1], side="left")
    ours, theirs = pairs(low, high)
    starts = np.maximum(first[ours, 0], second[theirs, 0])
    return np.column_stack([starts, np.minimum(first[ours, 1], second[theirs, 1])])


def difference(spans: Spans, removed: Spans) -> Spans:
    return intersection(spans, complement(removed))


def touches(spans: Spans, start_ms: Ints, end_ms: Ints) -> Mask:
    """Which of the given stretches share any time with the spans."""
    begun = np.searchsorted(spans[:, 0], end_ms, side="left")
    return begun > np.searchsorted(spans[:, 1], start_ms, side="right")


def pairs(
    low: NDArray[np.intp], high: NDArray[np.intp]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Every (i, j) with low[i] <= j < high[i]."""
    counts = np.maximum(high - low, 0)
    ours = np.repeat(np.arange(len(low)), counts)
    return ours, np.arange(len(ours)) + (low - np.cumsum(counts) + counts)[ours]


def hours(spans: Spans) -> float:
    return float(np.sum(spans[:, 1] - spans[:, 0])) / HOUR_MS


def as_tuples(spans: Spans) -> tuple[Span, ...]:
    return tuple((start, end) for start, end in spans.tolist())


def from_tuples(spans: Iterable[Span]) -> Spans:
    return union([np.array(list(spans), np.int64).reshape(-1, 2)])


def hull(spans: Spans) -> Span:
    return int(spans[0, 0]), int(spans[-1, 1])


def overlap(first: Spans, second: Spans) -> bool:
    return bool(touches(first, second[:, 0], second[:, 1]).any())

"""A channel's usable values in continuous time, and their sharing out over a grid."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from calculations.engine import spans
from calculations.engine.formulas.arithmetic import TOLERANCE
from calculations.engine.grid import Grid
from calculations.engine.series import Origin, Series
from calculations.engine.spans import Spans
from monitoring.arrays import Floats, Ints, Mask
from monitoring.instants import HOUR_MS

# Stamps that drift make a reading this much longer or shorter than its logger's step.
DRIFT_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Track:
    """Pieces of time in order, none overlapping. Each holds a level, or the amount in it."""

    start_ms: Ints
    end_ms: Ints
    values: Floats
    origin: NDArray[np.uint8]
    is_level: bool

    @classmethod
    def of(
        cls,
        start_ms: Ints,
        end_ms: Ints,
        values: Floats,
        *,
        is_level: bool,
    ) -> Self:
        return cls(start_ms, end_ms, values, np.zeros(len(values), np.uint8), is_level)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: slice | Mask | NDArray[np.intp]) -> Self:
        columns = self.start_ms[rows], self.end_ms[rows], self.values[rows], self.origin[rows]
        return type(self)(*columns, self.is_level)

    @property
    def duration_h(self) -> Floats:
        return (self.end_ms - self.start_ms) / HOUR_MS

    @cached_property
    def intensity(self) -> Floats:
        """The level, or the amount per hour: what can be compared between pieces."""
        return self.values if self.is_level else self.values / self.duration_h

    @cached_property
    def covered(self) -> Spans:
        return spans.joined(self.start_ms, self.end_ms)

    @cached_property
    def flowing(self) -> Spans:
        """When the amount is above zero."""
        above = self.values > 0
        return spans.joined(self.start_ms[above], self.end_ms[above])

    def steady(self, when: Spans, intensity: float | Floats) -> Self:
        """A track of this kind that holds a level or an amount per hour over each span."""
        ones = self.of(when[:, 0], when[:, 1], np.ones(len(when)), is_level=self.is_level)
        return replace(ones, values=intensity * (ones.values if self.is_level else ones.duration_h))

    def within(self, when: Spans) -> Self:
        """A piece that is cut keeps its level, or its share of the amount by time."""
        low = np.searchsorted(self.end_ms, when[:, 0], side="right")
        high = np.searchsorted(self.start_ms, when[:, 1], side="left")
        if len(when) == 1:
            return self[low[0] : high[0]]._clipped(when[0, 0], when[0, 1])
        span, piece = spans.pairs(low, high)
        return self[piece]._clipped(when[span, 0], when[span, 1])

    def without(self, when: Spans) -> Self:
        return self.within(spans.complement(when)) if len(when) else self

    def overlaid(self, other: "Track", origin: Origin) -> Self:
        """Takes the other track's values wherever it has any."""
        if not len(other):
            return self
        rest = self.without(other.covered)
        at = np.searchsorted(rest.start_ms, other.start_ms)
        return type(self)(
            np.insert(rest.start_ms, at, other.start_ms),
            np.insert(rest.end_ms, at, other.end_ms),
            np.insert(rest.values, at, other.values),
            np.insert(rest.origin, at, origin),
            self.is_level,
        )

    def on(self, grid: Grid) -> Series:
        """The same object each time, so that formulas can tell what has not changed."""
        if grid not in self._series:
            inside = self.near(*grid.span_ms)
            self._series[grid] = inside._row_for_row(grid) or inside._shared_out(grid)
        return self._series[grid]

    def lowest_on(self, grid: Grid) -> Series:
        """Like `on`, but an interval with readings finer than itself takes the lowest of them."""
        if grid not in self._lowest_series:
            inside = self.near(*grid.span_ms)
            self._lowest_series[grid] = inside._extremes(self.on(grid), grid, np.minimum)
        return self._lowest_series[grid]

    def lowest_or_peak_on(self, grid: Grid, limit: Floats) -> Series:
        """Like `lowest_on`, but an interval whose highest reading is above its limit takes that."""
        means, lowest = self.on(grid), self.lowest_on(grid)
        if lowest is means:
            return lowest
        highest = self.near(*grid.span_ms)._extremes(means, grid, np.maximum).values
        peaks = highest - limit > TOLERANCE * np.abs(limit)
        if not peaks.any():
            return lowest
        return replace(lowest, values=np.where(peaks, highest, lowest.values))

    def signal_on(self, grid: Grid) -> Series:
        """Like `lowest_on`, but an interval that was read for only a part of its time is off."""
        series = self.lowest_on(grid)
        partly = (series.coverage > 0) & (series.coverage < 1 - DRIFT_SHARE / 10)
        if not partly.any():
            return series
        return replace(series, values=np.where(partly, 0.0, series.values))

    def near(self, start_ms: int, end_ms: int) -> Self:
        """The pieces that share any time with the span, uncut."""
        first = np.searchsorted(self.end_ms, start_ms, side="right")
        return self[first : np.searchsorted(self.start_ms, end_ms)]

    def mean_over(self, start_ms: Ints, end_ms: Ints) -> tuple[Floats, Floats]:
        """For each stretch, the mean intensity of the part covered (or NaN), and its hours."""
        if not len(self):
            return np.full(len(start_ms), np.nan), np.zeros(len(start_ms))
        duration_h = self.duration_h
        weighted = self.values * duration_h if self.is_level else self.values
        hours = self._sum_to(duration_h, end_ms) - self._sum_to(duration_h, start_ms)
        total = self._sum_to(weighted, end_ms) - self._sum_to(weighted, start_ms)
        return total / np.where(hours > 1e-9, hours, np.nan), hours

    def _sum_to(self, amounts: Floats, at_ms: Ints) -> Floats:
        piece = np.searchsorted(self.end_ms, at_ms).clip(max=len(self) - 1)
        to_come = (self.end_ms[piece] - at_ms) / (self.end_ms[piece] - self.start_ms[piece])
        return np.asarray(np.cumsum(amounts)[piece] - amounts[piece] * to_come.clip(0, 1))

    @cached_property
    def _series(self) -> dict[Grid, Series]:
        return {}

    @cached_property
    def _lowest_series(self) -> dict[Grid, Series]:
        return {}

    def _extremes(self, means: Series, grid: Grid, pick: np.ufunc) -> Series:
        finer = self.end_ms - self.start_ms < (1 - DRIFT_SHARE) * grid.duration_ms.max()
        if not finer.any():
            return means
        piece, row, firsts = self._overlaps(grid)
        rows = row[firsts]
        picked = pick.reduceat(self.values[piece], firsts)
        values = means.values.copy()
        values[rows] = np.where(np.logical_or.reduceat(finer[piece], firsts), picked, values[rows])
        return replace(means, values=values)

    def _overlaps(self, grid: Grid) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]:
        """Return each piece and interval that share time, and where each interval's pairs begin."""
        low = np.searchsorted(grid.end_ms, self.start_ms, side="right")
        piece, row = spans.pairs(low, np.searchsorted(grid.start_ms, self.end_ms, side="left"))
        return piece, row, np.flatnonzero(np.diff(row, prepend=-1))

    def _clipped(self, start_ms: Ints, end_ms: Ints) -> Self:
        start, end = np.maximum(self.start_ms, start_ms), np.minimum(self.end_ms, end_ms)
        if self.is_level:
            return replace(self, start_ms=start, end_ms=end)
        share = (end - start) / (self.end_ms - self.start_ms)
        return replace(self, start_ms=start, end_ms=end, values=self.values * share)

    def _row_for_row(self, grid: Grid) -> Series | None:
        """The usual case, and much the quicker: each piece is exactly one interval."""
        if np.array_equal(self.start_ms, grid.start_ms) and np.array_equal(
            self.end_ms, grid.end_ms
        ):
            return Series(self.values, np.ones(len(grid)), self.origin)
        rows = ((self.start_ms - grid.edges_ms[0]) // grid.duration_ms[0]).clip(0, len(grid) - 1)
        if (grid.start_ms[rows] != self.start_ms).any() or (grid.end_ms[rows] != self.end_ms).any():
            return None
        series = _missing(len(grid))
        series.values[rows], series.coverage[rows], series.origin[rows] = (
            self.values,
            1,
            self.origin,
        )
        return series

    def _shared_out(self, grid: Grid) -> Series:
        piece, row, firsts = self._overlaps(grid)
        parts = self[piece]._clipped(grid.start_ms[row], grid.end_ms[row])
        rows, part_ms = row[firsts], parts.end_ms - parts.start_ms
        covered_ms = np.add.reduceat(part_ms, firsts)
        series = _missing(len(grid))
        series.coverage[rows] = covered_ms / grid.duration_ms[rows]
        series.origin[rows] = np.maximum.reduceat(parts.origin, firsts)
        if self.is_level:
            # Averaging departures keeps a steady level exact, which matters on a threshold.
            base = parts.values[firsts]
            departures = parts.values - np.repeat(base, np.diff(firsts, append=len(parts)))
            series.values[rows] = base + np.add.reduceat(departures * part_ms, firsts) / covered_ms
        else:
            series.values[rows] = np.add.reduceat(parts.values, firsts)
        if (covered_ms == grid.duration_ms[rows]).all():
            return series
        return replace(
            series, uncovered=spans.difference(spans.between(*grid.span_ms), self.covered)
        )


def _missing(length: int) -> Series:
    origin = np.full(length, Origin.MISSING, np.uint8)
    return Series(np.full(length, np.nan), np.zeros(length), origin)

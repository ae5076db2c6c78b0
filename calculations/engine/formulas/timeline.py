"""The spans that formulas are worked out for, each nested in the next."""

from collections.abc import Iterable
from datetime import date
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from calculations.engine.grid import Grid, Grouping, local_time
from calculations.engine.inputs import Days
from monitoring.arrays import Floats, Mask


class Grain(IntEnum):
    """A part is a month, or the piece of one between changes of a parameter or of service."""

    INTERVAL = 0
    PART = 1
    MONTH = 2
    YEAR = 3
    PERIOD = 4


# Monthly equations are worked out by part, so that a parameter has one value in each.
EQUATION_GRAINS = {
    "interval": Grain.INTERVAL,
    "month": Grain.PART,
    "year": Grain.YEAR,
    "period": Grain.PERIOD,
}


class Timeline:
    def __init__(self, grid: Grid, changes: Iterable[Days]) -> None:
        self.grid = grid
        rows = [grid.rows_of_days(days) for days in set(changes)]
        cuts = {*grid.months.bounds.tolist(), *(end for r in rows for end in (r.start, r.stop))}
        self.bounds: dict[Grain, NDArray[np.intp]] = {
            Grain.INTERVAL: np.arange(len(grid) + 1),
            Grain.PART: np.array(sorted(cuts), np.intp),
            Grain.MONTH: grid.months.bounds,
            Grain.YEAR: grid.years.bounds,
            Grain.PERIOD: np.array([0, len(grid)]),
        }
        self._nesting: dict[tuple[Grain, Grain], NDArray[np.intp]] = {}

    def count(self, grain: Grain) -> int:
        return len(self.bounds[grain]) - 1

    def nesting(self, fine: Grain, coarse: Grain) -> NDArray[np.intp]:
        """Where each coarse span starts among the fine ones, and where the last one ends."""
        if (fine, coarse) not in self._nesting:
            self._nesting[fine, coarse] = np.searchsorted(self.bounds[fine], self.bounds[coarse])
        return self._nesting[fine, coarse]

    def within(self, fine: Grain, coarse: Grain, index: int) -> range:
        """The fine spans that make up one coarse span."""
        return range(*self.nesting(fine, coarse)[index : index + 2])

    def around(self, fine: Grain, index: int, coarse: Grain) -> int:
        """The coarse span that holds one fine span."""
        return int(np.searchsorted(self.nesting(fine, coarse), index, side="right")) - 1

    def add_up(self, values: Floats, fine: Grain, coarse: Grain) -> Floats:
        return np.add.reduceat(values, self.nesting(fine, coarse)[:-1])

    def average(self, values: Floats, weights: Floats, fine: Grain, coarse: Grain) -> Floats:
        """NaN where there is no value at all. A value that never changes comes out exactly."""
        starts = self.nesting(fine, coarse)[:-1]
        weights = np.where(np.isnan(values), 0.0, weights)
        lowest = np.fmin.reduceat(values, starts)
        excess = np.nan_to_num(values - self.repeat(lowest, coarse, fine)) * weights
        total = np.add.reduceat(weights, starts)
        mean: Floats = lowest + np.add.reduceat(excess, starts) / np.where(total > 0, total, 1)
        return mean

    def repeat(self, values: Floats, coarse: Grain, fine: Grain) -> Floats:
        if values.min() == values.max():
            return np.broadcast_to(values[0], self.count(fine))
        return np.repeat(values, np.diff(self.nesting(fine, coarse)))

    def regrain_mask(self, mask: Mask, grain: Grain, wanted: Grain) -> Mask:
        """True wherever the mask is true for any of the time."""
        if grain > wanted:
            return np.repeat(mask, np.diff(self.nesting(wanted, grain)))
        return np.logical_or.reduceat(mask, self.nesting(grain, wanted)[:-1])

    def hours(self, grain: Grain) -> Floats:
        return self.add_up(self.grid.duration_h, Grain.INTERVAL, grain)

    def days(self, grain: Grain, index: int) -> tuple[date, date]:
        """The first and last day of a span."""
        start_ms, end_ms = self.grid.edges_ms[self.bounds[grain][index : index + 2]].tolist()
        zone = self.grid.time_zone
        return local_time(start_ms, zone).date(), local_time(end_ms - 1, zone).date()

    @cached_property
    def part_days(self) -> NDArray[np.intp]:
        """Where each part starts among the period's days, and where the last one ends."""
        firsts = [self.days(Grain.PART, part)[0] for part in range(self.count(Grain.PART))]
        offsets = [(day - self.grid.first_day).days for day in firsts]
        return np.array([*offsets, (self.grid.last_day - self.grid.first_day).days + 1])

    @cached_property
    def year_shares(self) -> Floats:
        spans = (self.days(Grain.YEAR, year) for year in range(self.count(Grain.YEAR)))
        return np.array([((last - first).days + 1) / days_in(first.year) for first, last in spans])

    def label(self, grain: Grain, index: int) -> str:
        """Such as "2012", "2012-01", "2012-01-01 to 2012-01-14" or "2012-01-01 00:15 EET"."""
        named: dict[Grain, Grouping] = {Grain.MONTH: self.grid.months, Grain.YEAR: self.grid.years}
        if grain in named:
            return named[grain].labels[index]
        if grain == Grain.INTERVAL and self.grid.step != "1 year":
            start = local_time(int(self.grid.start_ms[index]), self.grid.time_zone)
            return f"{start:%Y-%m-%d %H:%M %Z}"
        first, last = self.days(grain, index)
        return f"{first} to {last}" if first != last else str(first)


def days_in(year: int) -> int:
    return date(year, 12, 31).timetuple().tm_yday

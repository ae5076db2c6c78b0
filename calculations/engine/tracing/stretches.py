"""The stretches of time that a trace can stand on, each named by a key for an address."""

import re
from functools import cached_property
from typing import Literal, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from calculations.engine.formulas.timeline import Grain, Timeline
from calculations.engine.grid import Grouping, local_time
from calculations.engine.results import Span
from monitoring.instants import HOUR_MS

Level = Literal["interval", "hour", "day", "part", "month", "year", "period"]

# On a finer grid than this, a day's intervals are too many for one page, and go by the hour.
FINEST_STEP_BY_DAY_MS = HOUR_MS // 4


class Stretch(NamedTuple):
    level: Level
    number: int
    key: str  # such as 2012, 2012-01, 2012-01-31, part-3, hour-7 or row-95; none for the period
    label: str
    rows: slice  # of the grid

    @property
    def is_put_together(self) -> bool:
        """Formulas have no grain of an hour or a day: such figures are made from intervals."""
        return self.level in ("hour", "day")

    @property
    def grain(self) -> Grain:
        return Grain.INTERVAL if self.is_put_together else Grain[self.level.upper()]


class Stretches:
    def __init__(self, timeline: Timeline) -> None:
        self.timeline, self.grid = timeline, timeline.grid

    @cached_property
    def _hour_bounds(self) -> NDArray[np.intp]:
        """Hours are counted from each midnight, so that none crosses the end of a day."""
        grid = self.grid
        midnight_ms = grid.edges_ms[grid.days.bounds[:-1]][grid.days.index]
        return np.append(np.flatnonzero((grid.start_ms - midnight_ms) % HOUR_MS == 0), len(grid))

    @property
    def _has_hours(self) -> bool:
        return bool(self.grid.duration_ms[0] < FINEST_STEP_BY_DAY_MS)

    def _bounds(self, level: Level) -> NDArray[np.intp]:
        if level == "hour":
            return self._hour_bounds
        if level == "day":
            return self.grid.days.bounds
        return self.timeline.bounds[Grain[level.upper()]]

    def at(self, level: Level, number: int) -> Stretch:
        if level == "hour":
            rows = slice(*self._hour_bounds[number : number + 2].tolist())
            start = local_time(int(self.grid.edges_ms[rows.start]), self.grid.time_zone)
            label = f"{start:%Y-%m-%d %H:00–%H:59 %Z}"
            return Stretch(level, number, f"hour-{number}", label, rows)
        if level == "day":
            label = self.grid.days.labels[number]
            return Stretch(level, number, label, label, self.grid.days.rows(label))
        grain = Grain[level.upper()]
        label = self.timeline.label(grain, number)
        key = {"interval": f"row-{number}", "part": f"part-{number}", "period": ""}.get(
            level, label
        )
        return Stretch(
            level,
            number,
            key,
            label,
            slice(*self.timeline.bounds[grain][number : number + 2].tolist()),
        )

    def named(self, key: str) -> Stretch:
        """Raises KeyError."""
        if not key:
            return self.at("period", 0)
        groupings: dict[Level, Grouping] = {
            "year": self.grid.years,
            "month": self.grid.months,
            "day": self.grid.days,
        }
        for level, grouping in groupings.items():
            if key in grouping.labels:
                return self.at(level, grouping.labels.index(key))
        if found := re.fullmatch(r"(row|part)-([0-9]{1,9})", key):
            grain = Grain.INTERVAL if found[1] == "row" else Grain.PART
            if int(found[2]) < self.timeline.count(grain):
                return self.at(_level(grain), int(found[2]))
        found = re.fullmatch(r"hour-([0-9]{1,9})", key)
        if found and self._has_hours and int(found[1]) < len(self._hour_bounds) - 1:
            return self.at("hour", int(found[1]))
        raise KeyError(key)

    def around(self, stretch: Stretch, grain: Grain) -> Stretch:
        """The stretch itself, unless a symbol of this grain has no value for so short a time."""
        if stretch.grain >= grain:
            return stretch
        number = self.timeline.around(Grain.INTERVAL, stretch.rows.start, grain)
        found = self.at(_level(grain), number)
        month = self.around(found, Grain.MONTH)
        return month if month.rows == found.rows else found

    def within(self, stretch: Stretch, grain: Grain) -> list[Stretch]:
        """The next finer stretches, for a symbol of this grain."""
        finer: list[Level] = ["year"] * (grain <= Grain.YEAR)
        if self.grid.step != "1 year":
            finer += ["month"] * (grain <= Grain.MONTH)
            if grain == Grain.PART:
                finer += ["part"]
            elif grain == Grain.INTERVAL:
                finer += ["day", "hour", "interval"] if self._has_hours else ["day", "interval"]
        for level in finer:
            bounds = self._bounds(level)
            first, end = np.searchsorted(bounds, [stretch.rows.start, stretch.rows.stop]).tolist()
            if end - first > 1:
                return [self.at(level, number) for number in range(first, end)]
        return []

    def span_ms(self, stretch: Stretch) -> Span:
        return int(self.grid.edges_ms[stretch.rows.start]), int(
            self.grid.edges_ms[stretch.rows.stop]
        )


def _level(grain: Grain) -> Level:
    return cast(Level, grain.name.lower())

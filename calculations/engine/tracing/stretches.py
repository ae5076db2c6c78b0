"""The stretches of time that a trace can stand on, each named by a key for an address."""

import re
from typing import Literal, NamedTuple, cast

import numpy as np

from calculations.engine.formulas.timeline import Grain, Timeline
from calculations.engine.grid import Grouping
from calculations.engine.results import Span

Level = Literal["interval", "day", "part", "month", "year", "period"]


class Stretch(NamedTuple):
    level: Level
    number: int
    key: str  # such as 2012, 2012-01, 2012-01-31, part-3 or row-95; none for the period
    label: str
    rows: slice  # of the grid

    @property
    def grain(self) -> Grain:
        """Formulas have no grain of a day: its figures are put together from intervals."""
        return Grain.INTERVAL if self.level == "day" else Grain[self.level.upper()]


class Stretches:
    def __init__(self, timeline: Timeline) -> None:
        self.timeline, self.grid = timeline, timeline.grid

    def at(self, level: Level, number: int) -> Stretch:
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
            finer += {Grain.PART: ["part"], Grain.INTERVAL: ["day", "interval"]}.get(grain, [])  # type: ignore[arg-type]
        for level in finer:
            bounds = (
                self.grid.days.bounds
                if level == "day"
                else self.timeline.bounds[Grain[level.upper()]]
            )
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

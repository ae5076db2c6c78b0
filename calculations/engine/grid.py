"""The intervals that a calculation runs on, cut in the project's time zone."""

from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cached_property, lru_cache
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from calculations.engine.inputs import Days
from monitoring.arrays import Floats, Ints, Mask
from monitoring.instants import DAY_MS, EARLIEST_MS, HOUR_MS, LATEST_MS, to_ms
from projects.day_spans import ONE_DAY
from projects.time_zones import zone_info

Step = Literal["1 min", "5 min", "15 min", "1 h", "1 year"]

_STEP_MS = {"1 min": HOUR_MS // 60, "5 min": HOUR_MS // 12, "15 min": HOUR_MS // 4, "1 h": HOUR_MS}


@lru_cache(maxsize=16_384)
def day_start_ms(day: date, time_zone: str) -> int:
    """The day's first instant, also where a clock change skips or repeats its midnight."""
    return to_ms(datetime.combine(day, time(), zone_info(time_zone)))


def days_span_ms(days: Days, time_zone: str) -> tuple[int, int]:
    """From the first instant of the first day to the first instant after the last."""
    start = day_start_ms(days.first, time_zone) if days.first else EARLIEST_MS
    if days.last is None or days.last == date.max:
        return start, LATEST_MS
    return start, day_start_ms(days.last + ONE_DAY, time_zone)


def local_time(instant_ms: int, time_zone: str) -> datetime:
    return datetime.fromtimestamp(instant_ms / 1000, zone_info(time_zone))


@dataclass(frozen=True, eq=False)
class Grouping:
    """Consecutive intervals gathered into days, months or years."""

    labels: tuple[str, ...]  # "2012-01-31", "2012-01" or "2012"
    bounds: NDArray[np.intp]  # group g holds the intervals bounds[g] to bounds[g + 1] - 1

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def index(self) -> NDArray[np.intp]:
        """The group of each interval."""
        return np.repeat(np.arange(len(self)), np.diff(self.bounds))

    def rows(self, label: str) -> slice:
        group = self.labels.index(label)
        return slice(int(self.bounds[group]), int(self.bounds[group + 1]))

    def sum(self, values: Floats) -> Floats:
        """Adds up along the last axis."""
        return np.add.reduceat(values, self.bounds[:-1], axis=-1)

    def merged(self, label_length: int) -> "Grouping":
        """Joins the groups whose labels begin alike: days into months, months into years."""
        firsts: dict[str, int] = {}
        for group, label in enumerate(self.labels):
            firsts.setdefault(label[:label_length], group)
        return Grouping(tuple(firsts), self.bounds[[*firsts.values(), len(self)]])


@dataclass(frozen=True, eq=False)
class Grid:
    """No interval crosses the end of a year, nor of a day unless the step is a year.

    On a yearly grid an interval is the part of a calendar year that lies in the period, and
    belongs to the day and month on which it starts.
    """

    step: str
    time_zone: str
    first_day: date
    last_day: date
    edges_ms: Ints  # one more than there are intervals
    days: Grouping

    @classmethod
    def between(cls, first_day: date, last_day: date, time_zone: str, step: str) -> Self:
        """Both days are included. `step` is one of `Step`."""
        if last_day < first_day:
            raise ValueError(f"The last day, {last_day}, is before the first, {first_day}.")
        days = _opening_days(first_day, last_day, step)
        cuts = np.array([day_start_ms(day, time_zone) for day in (*days, last_day + ONE_DAY)])
        step_ms = _STEP_MS[step] if step != "1 year" else 367 * DAY_MS
        counts = -(-np.diff(cuts) // step_ms)
        bounds = np.concatenate([[0], np.cumsum(counts)])
        within_day = np.arange(bounds[-1]) - np.repeat(bounds[:-1], counts)
        edges = np.append(np.repeat(cuts[:-1], counts) + within_day * step_ms, cuts[-1])
        # A zone that moved across the date line has a day with no intervals.
        labels = tuple(day.isoformat() for day, count in zip(days, counts, strict=True) if count)
        return cls(step, time_zone, first_day, last_day, edges, Grouping(labels, np.unique(bounds)))

    def __len__(self) -> int:
        return len(self.edges_ms) - 1

    @property
    def start_ms(self) -> Ints:
        return self.edges_ms[:-1]

    @property
    def end_ms(self) -> Ints:
        return self.edges_ms[1:]

    @property
    def span_ms(self) -> tuple[int, int]:
        return int(self.edges_ms[0]), int(self.edges_ms[-1])

    @cached_property
    def duration_ms(self) -> Ints:
        return np.diff(self.edges_ms)

    @cached_property
    def duration_h(self) -> Floats:
        return self.duration_ms / HOUR_MS

    @cached_property
    def months(self) -> Grouping:
        return self.days.merged(len("2012-01"))

    @cached_property
    def years(self) -> Grouping:
        return self.months.merged(len("2012"))

    def rows(self, start_ms: int, end_ms: int) -> slice:
        """The intervals that share any time with the span."""
        first = int(np.searchsorted(self.end_ms, start_ms, side="right"))
        return slice(first, max(first, int(np.searchsorted(self.start_ms, end_ms, side="left"))))

    def rows_of_days(self, days: Days) -> slice:
        return self.rows(*days_span_ms(days, self.time_zone))

    def in_service(self, spans: tuple[Days, ...]) -> Mask:
        """Which intervals share time with any of the spans. No spans means always."""
        serving = np.full(len(self), not spans)
        for days in spans:
            serving[self.rows_of_days(days)] = True
        return serving


def _opening_days(first_day: date, last_day: date, step: str) -> list[date]:
    if step == "1 year":
        later_years = range(first_day.year + 1, last_day.year + 1)
        return [first_day, *(date(year, 1, 1) for year in later_years)]
    return list(map(date.fromordinal, range(first_day.toordinal(), last_day.toordinal() + 1)))

"""The length of time that one row covers."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from monitoring.arrays import Ints
from monitoring.instants import DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS
from monitoring.readers import zones

_FIXED_MS = {"h": HOUR_MS, "min": MINUTE_MS, "s": SECOND_MS, "ms": 1}
_CALENDAR = {"day": "d", "month": "mo", "year": "y"}
_NOMINAL_MS = _FIXED_MS | {"day": DAY_MS, "month": 30 * DAY_MS, "year": 365 * DAY_MS}
_SPELLINGS = {
    "sec": "s", "second": "s", "minute": "min", "hr": "h", "hour": "h", "d": "day", "mo": "month",
    "y": "year", "yr": "year",
}  # fmt: skip
_ROUND_STEPS_MS = [
    *(n * SECOND_MS for n in (1, 2, 5, 10, 15, 20, 30)),
    *(n * MINUTE_MS for n in (1, 2, 3, 5, 6, 10, 15, 20, 30)),
    *(n * HOUR_MS for n in (1, 2, 3, 4, 6, 8, 12, 24, 168)),
]


@dataclass(frozen=True)
class Interval:
    """Days, months and years follow the calendar of a zone; shorter units are fixed lengths."""

    count: int
    unit: str

    @classmethod
    def parse(cls, text: str) -> Self:
        if found := re.fullmatch(r"([0-9]{1,6}) *(ms|s|[a-z]+?)s?", text.strip().lower()):
            count, unit = int(found[1]), _SPELLINGS.get(found[2], found[2])
            if unit == "week":
                count, unit = 7 * count, "day"
            if unit in _NOMINAL_MS and 0 < count * _NOMINAL_MS[unit] <= 100 * _NOMINAL_MS["year"]:
                return cls(count, unit)
        raise ValueError(
            f'"{text}" is not an interval. Write it like 15 min, 1 h, 1 day, 1 month or 1 year.'
        )

    def __str__(self) -> str:
        plural = "s" if self.count > 1 and self.unit in _CALENDAR else ""
        return f"{self.count} {self.unit}{plural}"

    @property
    def nominal_ms(self) -> int:
        return self.count * _NOMINAL_MS[self.unit]

    def shift(self, utc_ms: Ints, zone: str | None, times: int = 1) -> Ints:
        if self.unit in _FIXED_MS:
            return utc_ms + times * self.nominal_ms
        wall = pl.Series(zones.wall_clock(utc_ms, zone)).cast(pl.Datetime("ms"))
        moved = wall.dt.offset_by(f"{times * self.count}{_CALENDAR[self.unit]}")
        return zones.edges(moved.cast(pl.Int64).to_numpy(), zone, "earliest")


def usual_step(wall_ms: Ints) -> Interval | None:
    """The commonest step between stamps, rounded where the logger's clock jitters."""
    steps = np.diff(np.sort(wall_ms)).astype(np.int64)
    steps = steps[steps > 0]
    if not len(steps):
        return None
    lengths, counts = np.unique(rounded_steps(steps), return_counts=True)
    commonest_ms = int(lengths[counts.argmax()])
    months = round(commonest_ms / DAY_MS / 30.44)
    if months and abs(commonest_ms / DAY_MS - months * 30.44) < 3:
        return Interval(months, "month") if months % 12 else Interval(months // 12, "year")
    unit = next(u for u in ("day", *_FIXED_MS) if commonest_ms % _NOMINAL_MS[u] == 0)
    return Interval(commonest_ms // _NOMINAL_MS[unit], unit)


def rounded_steps(steps_ms: Ints) -> Ints:
    lengths, where = np.unique(steps_ms, return_inverse=True)
    rounded = np.where(lengths < SECOND_MS, lengths, (lengths + 500) // SECOND_MS * SECOND_MS)
    for round_ms in _ROUND_STEPS_MS:
        slack_ms = round_ms * (0.05 if round_ms == DAY_MS else 0.02)
        rounded[np.abs(lengths - round_ms) <= slack_ms] = round_ms
    # Months and years differ in length, and must not split their vote.
    for days in (30, 91, 183, 365):
        rounded[np.abs(lengths - days * DAY_MS) <= 2 * DAY_MS + HOUR_MS] = days * DAY_MS
    return rounded[where]

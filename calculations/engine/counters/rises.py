"""The rules for a counter that falls or leaps. Only the faults are looped over."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from calculations.engine import spans
from calculations.engine.counters.dial import Dial, dials
from calculations.engine.inputs import Channel
from calculations.engine.results import Span
from calculations.engine.spans import Spans
from calculations.engine.track import Track
from monitoring.arrays import Floats, Ints
from monitoring.instants import DAY_MS, HOUR_MS
from monitoring.readings import Readings

WRAP_SHARE_WITHOUT_MAX_RATE = 0.01


@dataclass(frozen=True)
class Count:
    rises: Track  # in the channel's unit
    faults: dict[str, Spans]  # by check code, from the good reading before to the one after
    ignored_ms: Ints  # when the readings were taken that do not count


def count(channel: Channel, readings: Readings, time_zone: str) -> Count:
    found = dials(channel, readings, time_zone)
    dial = Dial(
        np.concatenate([readings.start_ms[:0], *(dial.time_ms for dial in found)]),
        np.concatenate([readings.values[:0], *(dial.values for dial in found)]),
        np.concatenate([np.empty(0, np.bool_), *(dial.opens for dial in found)]),
    )
    return _Walk(channel, dial).count()


class _Walk:
    """Goes from one fall to the next and settles each by the first rule that fits."""

    def __init__(self, channel: Channel, dial: Dial) -> None:
        self.channel = channel
        self.time_ms, self.values, self.opens = dial.time_ms, dial.values, dial.opens
        self.stretch_ends = np.append(np.flatnonzero(dial.opens), len(dial.values))
        self.good = np.ones(len(dial.values), np.bool_)
        self.wrapped = np.zeros(len(dial.values), np.bool_)
        self.lost = dial.opens.copy()  # no rise is known up to this reading
        self.good_before: dict[int, int] = {}  # where that is not simply the reading before
        self.faults: dict[str, list[Span]] = defaultdict(list)

    def count(self) -> Count:
        settled = 0
        for low in (np.flatnonzero((np.diff(self.values) < 0) & ~self.opens[1:]) + 1).tolist():
            if low > settled:
                settled = self._dropout(low) or self._spike(low) or self._wrap_or_reset(low)
        rises, jumps = self._rises()
        faults = {code: spans.from_tuples(found) for code, found in self.faults.items()}
        return Count(rises, {**faults, "counter_jump": jumps}, self.time_ms[~self.good])

    def _dropout(self, low: int) -> int | None:
        back = self._first_return(low)
        if back is None:
            return None
        soon = self.time_ms[back] - self.time_ms[low] <= DAY_MS
        if not soon and self.values[back] - self.values[back - 1] <= self.values[low - 1] / 2:
            return None
        return self._ignore_between(low - 1, back, "counter_dropout")

    def _spike(self, low: int) -> int | None:
        before = self.good_before.get(low - 1, low - 2)
        if self.opens[low - 1] or self.values[low] < self.values[before]:
            return None
        return self._ignore_between(before, low, "counter_spike")

    def _wrap_or_reset(self, low: int) -> int:
        if self._can_have_wrapped(low):
            self.wrapped[low] = True
        else:
            self.lost[low] = True
            self._note("counter_reset", low - 1, low)
        return low

    def _can_have_wrapped(self, low: int) -> bool:
        wraps_at = self.channel.wraps_at
        if not wraps_at or self.values[low - 1] > wraps_at or self.values[low] < 0:
            return False
        rise = wraps_at - self.values[low - 1] + self.values[low]
        if self.channel.max_rate is None:
            return bool(rise < wraps_at * WRAP_SHARE_WITHOUT_MAX_RATE)
        hours = (self.time_ms[low] - self.time_ms[low - 1]) / HOUR_MS
        return bool(rise <= self.channel.max_rate * hours + _rounding(wraps_at))

    def _first_return(self, low: int) -> int | None:
        """Looks ever further ahead, as most returns come at once."""
        end = self.stretch_ends[np.searchsorted(self.stretch_ends, low, side="right")]
        start, width = low, 128
        while start < end:
            back = self.values[start : min(start + width, end)] >= self.values[low - 1]
            if back.any():
                return start + int(back.argmax())
            start, width = start + width, width * 8
        return None

    def _ignore_between(self, before: int, after: int, code: str) -> int:
        self.good[before + 1 : after] = False
        self.good_before[after] = before
        self._note(code, before, after)
        return after

    def _note(self, code: str, before: int, after: int) -> None:
        self.faults[code].append((int(self.time_ms[before]), int(self.time_ms[after])))

    def _rises(self) -> tuple[Track, Spans]:
        time_ms, values = self.time_ms[self.good], self.values[self.good]
        rises = np.diff(values) + self.wrapped[self.good][1:] * (self.channel.wraps_at or 0)
        steps = Track.of(time_ms[:-1], time_ms[1:], rises, is_level=False)
        known = ~self.lost[self.good][1:]
        if self.channel.max_rate is None:
            return steps[known], spans.NEVER
        most = self.channel.max_rate * steps.duration_h + _rounding(values[1:])
        jumped = known & ~self.wrapped[self.good][1:] & (rises > most)
        return steps[known & ~jumped], steps[jumped].covered


def _rounding(reading: float | Floats) -> Floats:
    """What subtracting two readings can add: a rise of exactly `max_rate` must pass."""
    return np.asarray(4 * np.spacing(np.abs(reading)))

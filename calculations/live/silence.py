"""When each channel was last read, and from when on it counts as silent."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from calculations.engine.outcome import Outcome
from monitoring.instants import DAY_MS, HOUR_MS
from monitoring.readings import Readings

LEAST_LAG_MS = HOUR_MS // 2
# A logger may send each channel in a request of its own, so a short lag is given time to close.
SETTLING_MS = HOUR_MS // 30


class Feed(NamedTuple):
    """A logger that posts its readings."""

    channels: frozenset[str]
    patience_ms: int
    heard_ms: int  # its last delivery, or when it got its token
    once_key: str = ""  # of the notice that the whole logger is silent


@dataclass(frozen=True)
class Pulse:
    value: float | None
    read_ms: int | None  # the end of the latest reading
    usable_ms: int | None  # the end of the latest one that was not set aside
    step_ms: int
    is_flowing: bool
    silent_from_ms: int
    is_expected: bool  # something should have sent it, so its silence is a fault
    feed: Feed | None = None


def pulses(
    outcome: Outcome, latest: Mapping[str, Readings], feeds: Sequence[Feed]
) -> dict[str, Pulse]:
    """`latest` holds each channel's last readings, however old they are."""
    return {key: _pulse(outcome, key, latest, feeds) for key in outcome.plant.counted}


def _pulse(
    outcome: Outcome, key: str, latest: Mapping[str, Readings], feeds: Sequence[Feed]
) -> Pulse:
    own = latest[key]
    own_feeds = [feed for feed in feeds if key in feed.channels]
    feed = max(own_feeds, key=lambda each: each.heard_ms, default=None)
    if not len(own):
        has_fellows = feed is not None and any(len(latest.get(k, ())) for k in feed.channels)
        return Pulse(None, None, None, DAY_MS, False, 0, has_fellows, feed)

    is_counter = outcome.plant.counted[key].channel.reading == "counter"
    step_ms = _step_ms(own, is_counter)
    usable_ms = _usable_until_ms(outcome, key, own)
    wait_ms = max(feed.patience_ms, step_ms * 3 // 2) if feed else DAY_MS + step_ms * 3 // 2
    silent_from_ms = usable_ms + wait_ms
    lag_ms = _fellows_read_until_ms(own, step_ms, latest, feed) - usable_ms
    is_behind = lag_ms >= max(2 * step_ms, LEAST_LAG_MS)
    if is_behind:
        may_catch_up = feed is not None and lag_ms <= HOUR_MS
        settled_ms = feed.heard_ms + SETTLING_MS if feed and may_catch_up else 0
        silent_from_ms = min(silent_from_ms, settled_ms)
    elif feed:  # a logger that sends yesterday's file each morning is late, but not silent
        silent_from_ms = max(silent_from_ms, feed.heard_ms + feed.patience_ms - SETTLING_MS)
    before = own.values[-2:][0] if is_counter else 0.0
    return Pulse(
        value=float(own.values[-1]),
        read_ms=int(own.end_ms[-1]),
        usable_ms=usable_ms,
        step_ms=step_ms,
        is_flowing=bool(own.values[-1] != before if is_counter else own.values[-1] > 0),
        silent_from_ms=silent_from_ms,
        is_expected=is_behind or feed is not None,
        feed=feed,
    )


def _step_ms(readings: Readings, is_counter: bool) -> int:
    last = readings[-8:]
    steps = np.diff(last.start_ms) if is_counter else last.end_ms - last.start_ms
    return int(np.median(steps)) if len(steps) else DAY_MS


def _usable_until_ms(outcome: Outcome, key: str, readings: Readings) -> int:
    """A channel that sends only fault codes is as good as silent."""
    if not outcome.set_aside.get(key) and "impossible_value" not in outcome.faults[key]:
        return int(readings.end_ms[-1])
    track = outcome.final.tracks[key]
    return int(track.end_ms[-1]) if len(track) else outcome.plant.grid.span_ms[0]


def _fellows_read_until_ms(
    own: Readings, step_ms: int, latest: Mapping[str, Readings], feed: Feed | None
) -> int:
    """Its fellows are its logger's channels, and those that came in its last delivery.

    A day's value may be sent when the day begins, so a long reading counts only for one step.
    """
    return max(
        int(min(other.end_ms[-1], other.start_ms[-1] + step_ms))
        for key, other in latest.items()
        if len(other)
        and ((feed and key in feed.channels) or own.delivery_ids[-1] in other.delivery_ids)
    )

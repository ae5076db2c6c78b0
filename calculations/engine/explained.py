"""How much of a check is the same as an earlier one, so that its explanation still holds.

It works from what every check has: a subject, spans of time, sizes and tonnes.
"""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

import numpy as np

from calculations.engine import spans
from calculations.engine.results import Check, Event, key_of
from calculations.engine.spans import Spans
from projects.messages import Message, Quantity, Value, in_english

SIZE_TOLERANCE = 0.10  # of the size explained, either way
TONNES_TOLERANCE = 0.25  # by which the tonnes at stake may grow
SMALL_TONNES = 1.0  # a growth that never matters

# A check's time, for each of its items (by number) and each of that item's channels.
Extent = dict[tuple[int, str], Spans]
Sizes = dict[str, float]

_TIMES = re.compile(
    r"\d{1,2} [A-Z][a-z]{2} \d{4}|\d{4}-\d\d(-\d\d)?|\d\d:\d\d( [+-]\d+)?|[\d,]+ times"
    r"|[\d,.]+ (min|h|days) in all"
)
_NUMBER = re.compile(r"(?<![\w.,-])−?\d+(?:,\d{3})*(?:\.\d+)?")
_DECIMAL = re.compile(r"(?<![\w.,])\d+\.\d+")


def items_of(check: Check) -> list[Check]:
    """Return the single items that a check groups, or else the check itself."""
    return [item for part in check.parts for item in items_of(part)] or [check]


def extent_of(check: Check) -> Extent:
    return {
        (number, channel): _time_of(item)
        for number, item in enumerate(items_of(check))
        for channel in item.channels or ("",)
    }


def covered_by(earlier: Check, check: Check) -> Extent:
    """Return the part of a check that an earlier one had too, at much the same size."""
    if earlier == check:
        return extent_of(check)
    covered: Extent = {}
    for number, item in enumerate(items_of(check)):
        for old in items_of(earlier):
            if not (_same_subject(old, item) and _same_topic(old, item)):
                continue
            when = spans.difference(_unchanged_time(old, item), _shrunk(old, check))
            shared = set(old.channels or ("",)) & set(item.channels or ("",))
            if len(when):
                covered = joined([covered, {(number, channel): when for channel in shared}])
    return covered


def joined(extents: Iterable[Extent]) -> Extent:
    whole: Extent = {}
    for extent in extents:
        for place, when in extent.items():
            whole[place] = spans.union([whole.get(place, spans.NEVER), when])
    return whole


def without(extent: Extent, removed: Extent) -> Extent:
    left = {
        place: spans.difference(when, removed.get(place, spans.NEVER))
        for place, when in extent.items()
    }
    return {place: when for place, when in left.items() if len(when)}


def more_is_at_stake(earlier: Sequence[Check], check: Check) -> bool:
    """Return whether a check's tonnes have outgrown those of the checks that together cover it."""
    explained = [each.tonnes for each in earlier if each.tonnes is not None]
    if check.tonnes is None or len(explained) < len(earlier):
        return False
    if check.tonnes_estimated and not check.spans:
        return False  # it is about the set-up, and its estimate grows with each day of the period
    return _has_grown(sum(map(abs, explained)), check.tonnes)


def is_same_matter(earlier: Check, check: Check) -> bool:
    """Return whether two checks are about the same thing, whatever their time and size."""
    pairs = ((old, item) for old in items_of(earlier) for item in items_of(check))
    return any(_same_subject(old, item) and _same_topic(old, item) for old, item in pairs)


def is_same_event(earlier: Check, check: Check) -> bool:
    """Return whether two checks share a subject and some time, whatever their other facts."""
    pairs = ((old, item) for old in items_of(earlier) for item in items_of(check))
    return any(
        _same_subject(old, item) and spans.overlap(_time_of(old), _time_of(item))
        for old, item in pairs
    )


def _time_of(check: Check) -> Spans:
    return spans.from_tuples(check.spans) if check.spans else spans.ALWAYS


def _same_subject(old: Check, new: Check) -> bool:
    if (old.code, old.meter) != (new.code, new.meter):
        return False
    if not (old.channels or new.channels):
        return old.asset == new.asset
    # An item about the channels of several assets names none of them.
    same_asset = old.asset == new.asset or not (old.asset and new.asset)
    return same_asset and not set(old.channels).isdisjoint(new.channels)


def _same_topic(old: Check, new: Check) -> bool:
    """The first release stored no topic, but its keys show whether a given one is theirs."""
    if old.key == new.key:
        return True
    if old.topic and new.topic:  # a measured fact, such as a meter's error, may move a little
        before, now = (map(float, _DECIMAL.findall(each.topic)) for each in (old, new))
        same_words = _DECIMAL.sub("#", old.topic) == _DECIMAL.sub("#", new.topic)
        return same_words and all(map(_is_near, before, now))
    topic = new.topic or old.topic or "null"
    return all(each.topic == topic or key_of(each, topic) == each.key for each in (old, new))


def _shrunk(old: Check, check: Check) -> Spans:
    """Return the earlier events that are now materially shorter: an event's length is a size."""
    events = [(each.start_ms, each.end_ms) for each in old.events] or old.spans
    if not (events and check.spans):
        return spans.NEVER
    before, now = np.array(events, np.int64), _time_of(check)
    # The time that the check has taken up so far, at each start and end of its spans.
    passed_ms = np.repeat(np.append(0, np.cumsum(now[:, 1] - now[:, 0])), 2)[1:-1]
    remaining_ms = np.diff(np.interp(before, now.ravel(), passed_ms))[:, 0]
    shrunk = remaining_ms < (1 - SIZE_TOLERANCE) * (before[:, 1] - before[:, 0])
    return spans.union([before[shrunk]])


def _unchanged_time(old: Check, new: Check) -> Spans:
    shared = spans.intersection(_time_of(old), _time_of(new))
    if not len(shared):
        return shared
    same_as_a_whole = _same_size(old, new)
    if not (old.events and new.events):
        return shared if same_as_a_whole else spans.NEVER
    unchanged = spans.from_tuples(_unchanged_events(old.events, new.events))
    if same_as_a_whole:
        with_own_sizes = spans.from_tuples((each.start_ms, each.end_ms) for each in new.events)
        unchanged = spans.union([unchanged, spans.difference(shared, with_own_sizes)])
    return spans.intersection(unchanged, shared)


def _unchanged_events(old: Sequence[Event], new: Sequence[Event]) -> Iterator[tuple[int, int]]:
    old = sorted(old, key=lambda event: event.start_ms)
    starts = [event.start_ms for event in old]
    ends = list(accumulate((event.end_ms for event in old), max))
    for event in new:
        for earlier in old[bisect_right(ends, event.start_ms) : bisect_left(starts, event.end_ms)]:
            if _same_sizes(earlier.sizes, event.sizes):
                yield max(earlier.start_ms, event.start_ms), min(earlier.end_ms, event.end_ms)


def _same_size(old: Check, new: Check) -> bool:
    if old.size is not None and new.size is not None:
        return _is_near(old.size, new.size)
    if old.what and new.what:
        before, now = dict(_sizes_in(old.what)), dict(_sizes_in(new.what))
        if before.keys() == now.keys():
            return _same_sizes(before, now)
    # One has only its finished text, or they are worded differently.
    said_before, said_now = _numbers_said(old), _numbers_said(new)
    if len(said_before) == len(said_now):
        return all(map(_is_near, said_before, said_now))
    sizes = said_now if new.size is None else [new.size]
    return all(any(_is_near(each, size) for each in said_before) for size in sizes)


def _same_sizes(before: Sizes, now: Sizes) -> bool:
    for name in before.keys() & now.keys():
        if name == "tonnes":
            if _has_grown(before[name], now[name]):
                return False
        elif not _is_near(before[name], now[name]):
            return False
    return True


def _is_near(before: float, now: float) -> bool:
    return math.isclose(before, now, abs_tol=SIZE_TOLERANCE * abs(before) + 1e-12)


def _has_grown(before_t: float, now_t: float) -> bool:
    return abs(now_t) - abs(before_t) > max(SMALL_TONNES, TONNES_TOLERANCE * abs(before_t))


def _sizes_in(value: Value, path: str = "") -> Iterator[tuple[str, float]]:
    """Yield a message's measured numbers. Its times and counts are left to the check's spans."""
    if isinstance(value, Quantity) and value.value is not None:
        yield path, value.value
    elif isinstance(value, float):
        yield path, value
    elif isinstance(value, tuple):
        for number, part in enumerate(value):
            yield from _sizes_in(part, f"{path}.{number}")
    elif isinstance(value, Message) and not value.code.startswith("time."):
        for name, named in value.values.items():
            yield from _sizes_in(named, f"{path}.{name}")


def _numbers_said(check: Check) -> list[float]:
    text = _TIMES.sub("", in_english(check.what) if check.what else check.message)
    return [float(found.replace(",", "").replace("−", "-")) for found in _NUMBER.findall(text)]

"""Values that are possible but suspect. These checks warn and change no number."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from calculations.engine import spans, wording
from calculations.engine.checks.faults import check_on_channel
from calculations.engine.checks.ranges import out_of_range, range_and_cause
from calculations.engine.formulas import ChannelUse
from calculations.engine.outcome import Outcome
from calculations.engine.plant import Plant, Tracks
from calculations.engine.results import Check, Event
from calculations.engine.spans import Spans
from calculations.engine.track import Track
from monitoring.instants import HOUR_MS
from projects.messages import message_template, sentences

FROZEN_MS = 6 * HOUR_MS
FROZEN_READINGS = 12
SPIKE_STEPS = 10  # times the channel's mean step from one reading to the next
SPIKE_SHARE = 0.25  # of the channel's mean size

_MESSAGES = {
    "out_of_range": message_template(
        "out_of_range", "{channel} was outside its plausible range {during}."
    ),
    "frozen_value": message_template("frozen_value", "{channel} did not move at all {during}."),
    "value_spike": message_template(
        "value_spike", "{channel} leapt away from its neighbours for a single reading {during}."
    ),
}
_HARDLY_MOVED = message_template("frozen_value.hardly", "{channel} hardly moved {during}.")


def plausibility_checks(outcome: Outcome) -> Iterator[Check]:
    plant = outcome.plant
    for key, use in plant.counted.items():
        track = outcome.measured[key].near(*plant.grid.span_ms)
        if not len(track):
            continue
        found = {}
        if not plant.methodology.guards.usual_limits:  # that guard has a check of its own
            found["out_of_range"] = out_of_range(plant, use, track)
        if use.channel.reading != "counter" and not use.channel.journal:
            found["value_spike"] = _spikes(track)
            found["frozen_value"] = _unmoving(outcome, use, track)
        for code, suspect in found.items():
            if len(suspect) and len(when := _while_it_matters(outcome, use, code, suspect)):
                yield _check(plant, use, code, when, track.within(when))


def _check(plant: Plant, use: ChannelUse, code: str, when: Spans, suspect: Track) -> Check:
    key = use.channel.key
    during = wording.time_of(when, plant.time_zone)
    still_moves = code == "frozen_value" and not np.array_equal(_frozen(suspect), when)
    template = _HARDLY_MOVED if still_moves and use.input.least_daily_swing else _MESSAGES[code]
    what = template(channel=wording.channel_name(key), during=during)
    limits, cause = range_and_cause(use, suspect) if code == "out_of_range" else (None, None)
    events = events_of(suspect, when)
    return check_on_channel(
        plant, code, key, when, sentences(what, limits), cause=cause, events=events
    )


def events_of(track: Track, when: Spans) -> tuple[Event, ...]:
    """Each span with the lowest and highest value read in it. The track lies within the spans."""
    firsts = np.unique(np.searchsorted(track.start_ms, when[:, 0]))
    firsts = firsts[firsts < len(track)]
    if not len(firsts):
        return ()
    rows = np.searchsorted(when[:, 0], track.start_ms[firsts], side="right") - 1
    lowest = np.minimum.reduceat(track.intensity, firsts).tolist()
    highest = np.maximum.reduceat(track.intensity, firsts).tolist()
    return tuple(
        Event(start, end, {"lowest": low, "highest": high})
        for (start, end), low, high in zip(when[rows].tolist(), lowest, highest, strict=True)
    )


def running_time(plant: Plant, tracks: Tracks, use: ChannelUse) -> Spans:
    """A plant at a standstill shows odd and unmoving levels, and earns nothing by them."""
    amounts = [
        tracks[key]
        for key, other in plant.counted.items()
        if other.input.kind == "amount" and set(other.assets) & set(use.assets)
    ]
    if use.input.kind == "level" and amounts:
        return spans.union(track.flowing for track in amounts)
    return spans.ALWAYS


def _while_it_matters(outcome: Outcome, use: ChannelUse, code: str, suspect: Spans) -> Spans:
    when = spans.intersection(suspect, outcome.reliance.used[use.channel.key])
    when = spans.intersection(when, running_time(outcome.plant, outcome.measured, use))
    return when[when[:, 1] - when[:, 0] >= FROZEN_MS] if code == "frozen_value" else when


def _unmoving(outcome: Outcome, use: ChannelUse, track: Track) -> Spans:
    plant, declared = outcome.plant, use.input
    if declared.moves_with:
        partners = (
            outcome.measured[key]
            for key, other in plant.counted.items()
            if other.channel.input == declared.moves_with
        )
        moving = spans.union(spans.difference(each.flowing, _frozen(each)) for each in partners)
        return spans.intersection(_frozen(track), moving)
    if declared.may_freeze:
        return spans.NEVER
    return spans.union([_frozen(track), _quiet_days(plant, track, declared.least_daily_swing)])


def _quiet_days(plant: Plant, track: Track, least_swing: float | None) -> Spans:
    """Return the days that are read throughout, and whose readings all but agree."""
    if least_swing is None:
        return spans.NEVER
    edges_ms = plant.grid.edges_ms[plant.grid.days.bounds]
    firsts = np.searchsorted(track.start_ms, edges_ms)
    quiet = np.array(
        [
            last - first >= FROZEN_READINGS and np.ptp(track.intensity[first:last]) < least_swing
            for first, last in pairwise(firsts.tolist())
        ]
    )
    quiet &= ~spans.touches(spans.complement(track.covered), edges_ms[:-1], edges_ms[1:])
    return spans.joined(edges_ms[:-1][quiet], edges_ms[1:][quiet])


def _frozen(track: Track) -> Spans:
    intensity = track.intensity
    same = (intensity[1:] == intensity[:-1]) & (intensity[1:] != 0)
    same &= track.start_ms[1:] == track.end_ms[:-1]
    first, last = np.flatnonzero(np.diff(same, prepend=False, append=False)).reshape(-1, 2).T
    long = last - first + 1 >= FROZEN_READINGS
    return spans.joined(track.start_ms[first[long]], track.end_ms[last[long]])


def _spikes(track: Track) -> Spans:
    """A start or a stop is no spike, so no zero may be among the three readings."""
    if len(track) < 3:
        return spans.NEVER
    intensity = track.intensity
    steps = np.abs(np.diff(intensity))
    # By the time in which it runs, or a standby unit's ordinary noise would count as spikes.
    running = max(np.count_nonzero(intensity), 1)
    least = max(SPIKE_STEPS * steps.sum(), SPIKE_SHARE * np.abs(intensity).sum()) / running
    leaps = steps > least
    at = np.flatnonzero(leaps[:-1] & leaps[1:]) + 1
    before, after = intensity[at - 1], intensity[at + 1]
    came_back = np.abs(after - before) < least / 2
    return track[at[came_back & (before != 0) & (intensity[at] != 0) & (after != 0)]].covered

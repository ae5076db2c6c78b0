"""One measurement that serves two assets at the same time."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from calculations.engine import spans, wording
from calculations.engine.calibrations.doubts import installed_time
from calculations.engine.checks.linking import linked
from calculations.engine.checks.resting import tonnes_resting_on
from calculations.engine.formulas import ChannelUse
from calculations.engine.outcome import Outcome
from calculations.engine.results import Check, Cure, make_check
from calculations.engine.spans import Spans
from calculations.engine.track import Track
from projects.messages import Message, Name, message_template, sentences

# Two units can hold one set point for days. To be one column, readings must also change together.
CHANGING_SHARE = 0.25

_TWICE = message_template("twice.what", "The same readings are counted for {assets} {when}.")
_ONE_CHANNEL = message_template("twice.channel", "Channel {channel} serves more than one of them.")
_ONE_METER = message_template(
    "twice.meter", "Meter {meter} stands behind both {first} and {second}."
)
_IDENTICAL = message_template("twice.identical", "{first} and {second} hold identical readings.")
_CAUSE = message_template("twice.cause", "Was one column mapped twice, or one asset entered twice?")
_ADVICE = message_template(
    "twice.advice",
    "Give each asset its own channel, meter and column, or correct the days on which each is "
    "in service.",
)


class _Feed(NamedTuple):
    """A channel whose readings count for an asset."""

    use: ChannelUse
    asset: str
    when: Spans

    @property
    def key(self) -> str:
        return self.use.channel.key


class _Clash(NamedTuple):
    first: _Feed
    second: _Feed
    when: Spans
    reason: Message
    blocks: bool = True


def counted_twice_checks(outcome: Outcome) -> Iterator[Check]:
    """One item for each group of assets, however many of their channels are the same."""
    if not outcome.plant.methodology.guards.identical_readings:
        return
    clashes = [
        clash
        for first, second in combinations(_feeds(outcome), 2)
        if first.asset != second.asset and (clash := _clash(outcome, first, second))
    ]
    if outcome.plant.methodology.guards.identical_assets:
        clashes += _copied_assets(outcome)
    for assets in linked({clash.first.asset, clash.second.asset} for clash in clashes):
        yield _item(outcome, sorted(assets), [c for c in clashes if c.first.asset in assets])


def _feeds(outcome: Outcome) -> Iterator[_Feed]:
    plant = outcome.plant
    for key, use in plant.counted.items():
        for asset in () if use.input.shareable else use.assets:
            serving = spans.intersection(plant.service[asset], outcome.reliance.used[key])
            yield _Feed(use, asset, spans.intersection(serving, plant.period))
    for fill in outcome.fills:
        source = plant.plan.channels.get(fill.substitution.channel)
        if source and not source.input.shareable:
            for asset in plant.plan.channels[fill.target].assets:
                yield _Feed(source, asset, spans.intersection(fill.when, plant.service[asset]))


def _clash(outcome: Outcome, first: _Feed, second: _Feed) -> _Clash | None:
    both = spans.intersection(first.when, second.when)
    if not len(both):
        return None
    if first.key == second.key:
        return _Clash(first, second, both, _ONE_CHANNEL(channel=wording.channel_name(first.key)))
    declared, other = first.use.input, second.use.input
    if declared.kind != other.kind or {declared.gap, other.gap} != {"earns_nothing"}:
        return None
    names = {"first": wording.channel_name(first.key), "second": wording.channel_name(second.key)}
    for tag in sorted({each.meter for each in first.use.channel.installations}):
        served = (installed_time(feed.use.channel, tag) for feed in (first, second))
        if len(when := spans.intersection(both, spans.intersection(*served))):
            return _Clash(first, second, when, _ONE_METER(meter=Name("meter", tag), **names))
    when = _identical_time(outcome, first.use, second.use, both)
    # Equal levels prove less than equal amounts do: two flames may burn alike.
    blocks = declared.kind == "amount"
    return _Clash(first, second, when, _IDENTICAL(**names), blocks) if len(when) else None


def _copied_assets(outcome: Outcome) -> Iterator[_Clash]:
    """A few yearly figures prove little alone, but two assets seldom agree in all of theirs."""
    own: dict[str, dict[tuple[str, str], _Feed]] = defaultdict(dict)
    for feed in _feeds(outcome):
        if len(feed.when) and outcome.readings[feed.key].values.any():
            own[feed.asset][feed.use.input.key, feed.use.channel.pollutant] = feed
    for ours, theirs in combinations(own.values(), 2):
        if len(ours) < 2 or ours.keys() != theirs.keys():
            continue
        pairs = [(ours[measured], theirs[measured]) for measured in ours]
        if all(_same_readings(outcome, first.key, second.key) for first, second in pairs):
            for first, second in pairs:
                if len(both := spans.intersection(first.when, second.when)):
                    names = [wording.channel_name(feed.key) for feed in (first, second)]
                    reason = _IDENTICAL(first=names[0], second=names[1])
                    yield _Clash(first, second, both, reason, blocks=False)


def _same_readings(outcome: Outcome, first: str, second: str) -> bool:
    ours, theirs = outcome.readings[first], outcome.readings[second]
    same_times = np.array_equal(ours.start_ms, theirs.start_ms)
    return first != second and same_times and np.array_equal(ours.values, theirs.values)


def _identical_time(outcome: Outcome, first: ChannelUse, second: ChannelUse, when: Spans) -> Spans:
    """Return the runs of equal readings that are long and varied enough to be no accident."""
    least = outcome.plant.methodology.guards.identical_readings
    ours, theirs = _at_the_same_times(_as_logged(outcome, first), _as_logged(outcome, second))
    equal = np.abs(ours.values - theirs.values) <= 1e-9 * np.abs(ours.values)
    rows = np.flatnonzero(equal & (ours.values != 0))
    rows = rows[spans.touches(when, ours.start_ms[rows], ours.end_ms[rows])]
    if len(rows) < least:
        return spans.NEVER
    run = np.cumsum(~equal)[rows]
    changes = np.append(False, (np.diff(ours.values[rows]) != 0) & (np.diff(run) == 0))
    proven = (np.bincount(run) >= least) & (np.bincount(run, changes) >= least * CHANGING_SHARE)
    return spans.intersection(ours[rows[proven[run]]].covered, when)


def _as_logged(outcome: Outcome, use: ChannelUse) -> Track:
    """The file's own numbers, whatever unit each channel gives them. A counter's are its rises."""
    key = use.channel.key
    if use.channel.reading == "counter":
        return outcome.measured[key]
    readings = outcome.readings[key]
    return Track.of(readings.start_ms, readings.end_ms, readings.values, is_level=True)


def _at_the_same_times(first: Track, second: Track) -> tuple[Track, Track]:
    if np.array_equal(first.start_ms, second.start_ms):
        return first, second
    if not len(second):
        return second, second
    at = np.searchsorted(second.start_ms, first.start_ms).clip(max=len(second) - 1)
    shared = second.start_ms[at] == first.start_ms
    return first[shared], second[at[shared]]


def _item(outcome: Outcome, assets: list[str], clashes: list[_Clash]) -> Check:
    when = spans.union(clash.when for clash in clashes)
    channels = sorted({feed.key for clash in clashes for feed in (clash.first, clash.second)})
    copies = {clash.second.key: clash.when for clash in clashes}
    reasons = {str(clash.reason): clash.reason for clash in clashes}
    what = _TWICE(
        assets=[wording.asset_name(key) for key in assets],
        when=wording.time_of(when, outcome.plant.time_zone),
    )
    return make_check(
        "counted_twice",
        "blocking" if any(clash.blocks for clash in clashes) else "warning",
        sentences(what, *reasons.values()),
        cause=_CAUSE(),
        advice=_ADVICE(),
        cures=(*(Cure("channel", key) for key in copies), Cure("asset", assets[-1])),
        channels=tuple(channels),
        spans=spans.as_tuples(when),
        tonnes=tonnes_resting_on(outcome, copies),
    )

"""What was done to the readings: substitutions with their tonnes, and completeness."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from calculations.engine import spans, wording
from calculations.engine.calibrations import corrected
from calculations.engine.inputs import Substitution
from calculations.engine.measuring import measure
from calculations.engine.outcome import Outcome
from calculations.engine.plant import State
from calculations.engine.results import AppliedSubstitution, Completeness
from calculations.engine.series import Origin
from calculations.engine.spans import Spans
from calculations.engine.substitutions import filled
from calculations.engine.substitutions.fill import own_time
from projects.messages import Message, in_english, message_template

_EXCLUDED = message_template("fill.excluded", "Readings of {target} are excluded")


def applied_substitutions(outcome: Outcome) -> tuple[AppliedSubstitution, ...]:
    """Those that took effect. Exclusions come first, as they make gaps that the others may fill."""
    return (*_exclusions(outcome), *_fills(outcome))


def completeness(outcome: Outcome) -> tuple[Completeness, ...]:
    return tuple(_completeness(outcome, key) for key in outcome.plant.counted)


def _exclusions(outcome: Outcome) -> Iterator[AppliedSubstitution]:
    plant = outcome.plant
    listed = [each for each in plant.inputs.substitutions if each.rule == "exclude"]
    if not listed:
        return
    reductions_t = [_excluding(outcome, listed, count) for count in range(len(listed) + 1)]
    for each, (before_t, after_t) in zip(listed, pairwise(reductions_t), strict=True):
        when = spans.intersection(own_time(each), outcome.reliance.used[each.target])
        description = _EXCLUDED(target=wording.channel_name(each.target))
        if len(when):
            yield _record(outcome, each, each.target, when, description, after_t - before_t)


def _excluding(outcome: Outcome, listed: list[Substitution], count: int) -> float:
    """ER with only the first few exclusions, and no gap filled."""
    tracks = dict(outcome.measured)
    for key in {each.target for each in listed[count:]}:
        excluded = spans.union(own_time(each) for each in listed[:count] if each.target == key)
        tracks[key] = measure(outcome.plant, key, outcome.readings[key], excluded).track
    return outcome.plant.reductions_t(State(corrected(outcome.plant, tracks, outcome.rulings)))


def _fills(outcome: Outcome) -> Iterator[AppliedSubstitution]:
    fills = [fill for fill in outcome.fills if len(fill.when)]
    states = (filled(outcome.corrected, fills[:count]) for count in range(len(fills)))
    reductions_t = [*map(outcome.plant.reductions_t, states), outcome.reductions_t]
    for fill, (before_t, after_t) in zip(fills, pairwise(reductions_t), strict=True):
        description = fill.description(outcome.corrected)
        yield _record(
            outcome, fill.substitution, fill.target, fill.when, description, after_t - before_t
        )


def _record(
    outcome: Outcome,
    substitution: Substitution,
    key: str,
    when: Spans,
    description: Message,
    tonnes: float,
) -> AppliedSubstitution:
    return AppliedSubstitution(
        rule=substitution.rule,
        start_ms=substitution.start_ms,
        end_ms=substitution.end_ms,
        reason=substitution.reason,
        asset=outcome.plant.plan.channels[key].channel.asset,
        channels=(key,),
        spans=spans.as_tuples(when),
        description=in_english(description),
        what=description,
        tonnes=tonnes,
    )


def _completeness(outcome: Outcome, key: str) -> Completeness:
    """Time in which a substitution does without the channel counts as substituted."""
    needed = outcome.reliance.needed[key]
    track = outcome.final.tracks[key]
    needed_h = spans.hours(outcome.reliance.in_service[key])
    hours = {Origin.CORRECTED: 0.0, Origin.SUBSTITUTED: 0.0}
    if np.any(track.origin):
        hours = {
            o: spans.hours(spans.intersection(track[track.origin == o].covered, needed))
            for o in hours
        }
    missing_h = spans.hours(outcome.gaps.get(key, spans.NEVER))
    return Completeness(
        channel=key,
        needed_h=needed_h,
        measured_h=max(0.0, spans.hours(needed) - missing_h - sum(hours.values())),
        corrected_h=hours[Origin.CORRECTED],
        substituted_h=hours[Origin.SUBSTITUTED] + needed_h - spans.hours(needed),
        missing_h=missing_h,
    )

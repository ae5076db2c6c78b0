"""Values that are possible but unusual, whether they were measured or substituted."""

from collections.abc import Iterator

import numpy as np

from calculations.engine import spans, wording
from calculations.engine.checks.bounds import Breach, breaches, in_words
from calculations.engine.checks.plausibility import events_of, running_time
from calculations.engine.checks.resting import tonnes_resting_on
from calculations.engine.checks.unit_slips import likely_cause
from calculations.engine.formulas import ChannelUse
from calculations.engine.outcome import Outcome
from calculations.engine.results import Check, Cure, make_check
from calculations.engine.series import Origin
from calculations.engine.track import Track
from projects.messages import Message, Name, message_template, sentences

_OUTSIDE = message_template("usual.outside", "{channel} was outside its plausible range {when}.")
_LIMITS = {
    "channel": message_template(
        "usual.channel_limits", "It read {value}, and the channel allows {limits}."
    ),
    "meter": message_template(
        "usual.meter_limits", "It read {value}, and the range of meter {meter} is {limits}."
    ),
    "methodology": message_template(
        "usual.usual_limits", "It read {value}; plausible is {limits}."
    ),
}
_AMBIENT_ADDED = message_template(
    "usual.ambient_added", "Both figures include the ambient pressure."
)
_SUBSTITUTED = message_template("usual.substituted", "Substituted values are among them.")
_ADVICE = message_template(
    "usual.advice",
    "Correct the channel, or exclude the readings. If they are true, give the channel limits "
    "of its own.",
)


def usual_limit_checks(outcome: Outcome) -> Iterator[Check]:
    if outcome.plant.methodology.guards.usual_limits:
        for use in outcome.plant.counted.values():
            yield from _out_of_range(outcome, use)


def _out_of_range(outcome: Outcome, use: ChannelUse) -> Iterator[Check]:
    plant, key = outcome.plant, use.channel.key
    track = _as_given(outcome, key)
    broken = list(breaches(plant, use, track)) if len(track) else []
    if not broken:
        return
    relied = spans.union([outcome.reliance.used[key], outcome.reliance.needed[key]])
    relied = spans.intersection(relied, running_time(plant, outcome.final.tracks, use))
    matters = spans.touches(relied, track.start_ms, track.end_ms)
    broken = [each._replace(rows=each.rows & matters) for each in broken]
    rows = np.logical_or.reduce([each.rows for each in broken])
    if not rows.any():
        return
    suspect = track[rows]
    when = spans.intersection(suspect.covered, relied)
    main = max(broken, key=lambda each: np.count_nonzero(each.rows))
    what = sentences(
        _OUTSIDE(channel=wording.channel_name(key), when=wording.time_of(when, plant.time_zone)),
        limits_broken(use, main),
        _SUBSTITUTED() if (suspect.origin == Origin.SUBSTITUTED).any() else None,
    )
    yield make_check(
        "out_of_range",
        "warning",
        what,
        cause=likely_cause(plant, use, suspect, track[matters & ~rows]),
        advice=_ADVICE(),
        cures=cures_for(key, main.meter),
        channels=(key,),
        asset=use.channel.asset,
        spans=spans.as_tuples(when),
        tonnes=tonnes_resting_on(outcome, {key: when}),
        events=events_of(suspect.within(when), when),
    )


def limits_broken(use: ChannelUse, breach: Breach) -> Message:
    said = _LIMITS[breach.source](
        value=breach.worst(breach.rows),
        limits=in_words(breach.limits),
        meter=Name("meter", breach.meter),
    )
    absolute = breach.source == "methodology" and use.channel.gauge
    return sentences(said, _AMBIENT_ADDED() if absolute else None)


def cures_for(channel: str, meter: str = "") -> tuple[Cure, ...]:
    on_meter = (Cure("meter", meter),) if meter else ()
    return (Cure("channel", channel), *on_meter, Cure("substitution", channel))


def _as_given(outcome: Outcome, key: str) -> Track:
    """Return the channel's values before calibration, with those that were substituted."""
    measured, final = outcome.measured[key], outcome.final.tracks[key]
    has_fills = any(fill.target == key for fill in outcome.fills)
    if not (has_fills and outcome.plant.methodology.guards.check_substitutions):
        return measured
    return measured.overlaid(final[final.origin == Origin.SUBSTITUTED], Origin.SUBSTITUTED)

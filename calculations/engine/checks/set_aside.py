"""Readings that the guards did not use: what they were, and why that may have happened."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from calculations.engine import spans, wording
from calculations.engine.checks.bounds import Breach, breaches, in_channel_unit, in_words
from calculations.engine.checks.unit_slips import likely_cause
from calculations.engine.checks.usual import cures_for, limits_broken
from calculations.engine.formulas import ChannelUse
from calculations.engine.limits import Range
from calculations.engine.losses import GapEstimate
from calculations.engine.measuring import absolute_values
from calculations.engine.outcome import Outcome
from calculations.engine.results import Check, make_check
from calculations.engine.screening import Reason
from calculations.engine.spans import Spans
from calculations.engine.track import Track
from projects.messages import Message, Quantity, message_template, sentences
from projects.methodologies.units import channel_conversion

_CODES = {"too_long": "coarse_readings", "counter_jump": "counter_jump"}

_FAULT_CODE = message_template(
    "set_aside.fault_code", "{channel} held {value} {when}. That is a fault code, not a reading."
)
_IMPOSSIBLE = message_template("set_aside.impossible", "{channel} held impossible values {when}.")
_POSSIBLE = message_template("set_aside.possible", "It read {value}; possible is {limits}.")
_BEYOND_METER = message_template(
    "set_aside.beyond_meter", "{channel} held values that its meter cannot read {when}."
)
_TOO_LONG = message_template(
    "set_aside.too_long",
    "A single reading of {channel} covers up to {length} {when}. One that covers more than "
    "{most} says too little about that time.",
)
_JUMP = message_template(
    "set_aside.jump",
    "{channel} rose by {rise} in one step {when}, at over {factor} times its usual rate.",
)
_MISSING = message_template("set_aside.missing", "These values count as missing.")
_IGNORED = message_template("set_aside.ignored", "These readings are ignored.")
_GAP = message_template("set_aside.gap", "Such a rise is a gap.")

_SENSOR_FAILED = message_template(
    "cause.sensor_failed", "A logger writes such a number when its sensor or cable has failed."
)
_LONG_INTERVAL = message_template(
    "cause.long_interval", "Was the file imported with too long an interval, or are rows missing?"
)
_SWAPPED = message_template("cause.counter_swapped", "Was the counter replaced or set forward?")

_FILL = message_template(
    "set_aside.advice_fill", "Have the sensor checked, and propose a substitution for this time."
)
_CORRECT = message_template(
    "set_aside.advice_correct",
    "Correct the channel or the meter's range if either is wrong. Otherwise propose a "
    "substitution for this time.",
)
_IMPORT_AGAIN = message_template(
    "set_aside.advice_import", "Import the readings again with the interval that one row covers."
)
_RECORD_SWAP = message_template(
    "set_aside.advice_swap",
    "Record the swap with both dials' readings, and give the channel its greatest rise per hour.",
)


class _Words(NamedTuple):
    what: Message
    cause: Message
    advice: Message
    meter: str = ""


def set_aside_checks(outcome: Outcome, estimate: GapEstimate) -> Iterator[Check]:
    for key, by_reason in outcome.set_aside.items():
        use, used = outcome.plant.plan.channels[key], outcome.reliance.used[key]
        for reason, track in by_reason.items():
            wrong = track[spans.touches(used, track.start_ms, track.end_ms)]
            if not len(wrong):
                continue
            when = spans.intersection(wrong.covered, used)
            words = _words(outcome, use, reason, wrong, when)
            lost = spans.intersection(when, outcome.gaps.get(key, spans.NEVER))
            yield make_check(
                _CODES.get(reason, "impossible_value"),
                "warning",
                words.what,
                cause=words.cause,
                advice=words.advice,
                cures=cures_for(key, words.meter),
                channels=(key,),
                asset=use.channel.asset,
                spans=spans.as_tuples(when),
                tonnes=estimate.tonnes_in(lost, [key], use.channel.asset) if len(lost) else None,
                facts=reason,
            )


def _words(outcome: Outcome, use: ChannelUse, reason: Reason, wrong: Track, when: Spans) -> _Words:
    plant, channel = outcome.plant, use.channel
    guards = plant.methodology.guards
    subject = {
        "channel": wording.channel_name(channel.key),
        "when": wording.time_of(when, plant.time_zone),
    }
    is_dial = channel.reading == "counter" and wrong.is_level
    effect = _IGNORED() if is_dial else _MISSING()
    if reason == "fault_code":
        what = _FAULT_CODE(value=Quantity(float(wrong.values[0]), digits=10), **subject)
        return _Words(sentences(what, effect), _SENSOR_FAILED(), _FILL())
    if reason == "too_long":
        length = wording.length_of(float(wrong.duration_h.max()))
        most = wording.length_of(guards.longest_reading_hours or 0)
        what = _TOO_LONG(length=length, most=most, **subject)
        return _Words(sentences(what, effect), _LONG_INTERVAL(), _IMPORT_AGAIN())
    if reason == "counter_jump":
        scale = channel_conversion(channel.unit, channel.reading, use.input.unit).scale
        rise = Quantity(float(wrong.values.max()) / scale, channel.unit, 7)
        what = _JUMP(rise=rise, factor=guards.counter_jump_factor, **subject)
        return _Words(sentences(what, _GAP()), _SWAPPED(), _RECORD_SWAP())
    if is_dial:
        return _Words(sentences(_BEYOND_METER(**subject), effect), _SENSOR_FAILED(), _CORRECT())
    cause = likely_cause(plant, use, wrong, outcome.measured[channel.key])
    if reason == "unphysical":
        what = sentences(_IMPOSSIBLE(**subject), _physical_limits(outcome, use, wrong), effect)
        return _Words(what, cause, _CORRECT())
    breach = next(each for each in breaches(plant, use, wrong) if each.source == "meter")
    what = sentences(_BEYOND_METER(**subject), limits_broken(use, breach), effect)
    return _Words(what, cause, _CORRECT(), breach.meter)


def _physical_limits(outcome: Outcome, use: ChannelUse, wrong: Track) -> Message | None:
    """An amount's only physical limit is usually zero, which needs no words."""
    declared = use.input
    values = absolute_values(outcome.plant, use.channel.key, wrong)
    finite = np.isfinite(values)
    if not (wrong.is_level and finite.any()):
        return None
    possible = Range(declared.minimum, declared.maximum, declared.unit)
    breach = Breach("methodology", *in_channel_unit(use, possible, values), finite)
    return _POSSIBLE(value=breach.worst(finite), limits=in_words(breach.limits))

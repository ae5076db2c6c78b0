"""The likely cause of readings that are out of bounds: the slip that, undone, makes them sound."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from calculations.engine.calibrations.adjustments import true_zero
from calculations.engine.checks.bounds import breaches
from calculations.engine.checks.causes import likely_slip
from calculations.engine.formulas import ChannelUse
from calculations.engine.measuring import impossible_values
from calculations.engine.plant import Plant
from calculations.engine.track import Track
from projects.messages import Message, Quantity, message_template
from projects.methodologies.units import channel_conversion
from projects.notation import unit_text

SAME_SIZE = 2.0  # a factor, within which undone readings must match the channel's sound ones
MOSTLY = 0.9

_WRONG_SCALE = message_template(
    "cause.wrong_scale",
    "That may be a factor of {factor}: were values in {true} entered as {unit}?",
)
_WRONG_UNIT = message_template("cause.wrong_unit", "Were values in {true} entered as {unit}?")
_NOT_GAUGE = message_template(
    "cause.not_gauge", "Is this an absolute pressure that is marked as a gauge pressure?"
)
_GAUGE = message_template(
    "cause.unmarked_gauge", "Is this a gauge pressure that is not marked as one on its channel?"
)
_ALWAYS = message_template(
    "cause.always_outside",
    "Nearly all its readings are like this. Is the unit, the file's column or the limit wrong?",
)
_SOMETIMES = message_template(
    "cause.sometimes_outside", "Its other readings are sound, so its sensor may have failed."
)


def likely_cause(plant: Plant, use: ChannelUse, suspect: Track, sound: Track) -> Message:
    """`sound` holds the channel's other readings, if it has any."""
    sound = sound[sound.values != 0]
    nearly_all = len(suspect) >= MOSTLY * (len(suspect) + len(sound))
    # A channel's own limits that the readings keep were typed with the same slip.
    breaks_own_limits = any(each.source == "channel" for each in breaches(plant, use, suspect))
    for cause, undone in _slips(plant, use, suspect):
        is_sound = ~impossible_values(plant, use.channel.key, undone)
        for breach in breaches(plant, use, undone):
            if breaks_own_limits or breach.source != "channel":
                is_sound &= ~breach.rows
        if is_sound.mean() >= MOSTLY and (nearly_all or _same_size(use, undone, sound)):
            return cause
    if nearly_all:
        return _ALWAYS()
    usual = float(np.median(sound.intensity))
    near = usual / SAME_SIZE, usual * SAME_SIZE
    return likely_slip(float(np.median(suspect.intensity)), *near) or _SOMETIMES()


def _slips(plant: Plant, use: ChannelUse, track: Track) -> Iterator[tuple[Message, Track]]:
    """Yield each slip with the readings as they would be without it, the smallest slip first."""
    channel, declared = use.channel, use.input
    if declared.gauge_adds:
        ambient = float(plant.plan.parameter(declared.gauge_adds, next(iter(use.assets), ""))[0])
        cause, shift = (_NOT_GAUGE(), -ambient) if channel.gauge else (_GAUGE(), ambient)
        yield cause, replace(track, values=track.values + shift)
    own = channel_conversion(channel.unit, channel.reading, declared.unit)
    as_read = (track.values - own.offset) / own.scale
    others = {
        unit: channel_conversion(unit, channel.reading, declared.unit)
        for unit in declared.suggested_units(channel.reading)
    }
    factors = {
        unit: max(own.scale / other.scale, other.scale / own.scale)
        for unit, other in others.items()
        if other != own
    }
    for unit in sorted(factors, key=factors.__getitem__):
        other = others[unit]
        units = {"true": unit_text(unit) or "1", "unit": unit_text(channel.unit) or "1"}
        if other.offset == own.offset:
            cause = _WRONG_SCALE(factor=Quantity(factors[unit]), **units)
        else:
            cause = _WRONG_UNIT(**units)
        yield cause, replace(track, values=as_read * other.scale + other.offset)


def _same_size(use: ChannelUse, undone: Track, sound: Track) -> bool:
    zero = true_zero(use.input.unit)
    ours, usual = (abs(float(np.median(each.intensity)) - zero) for each in (undone, sound))
    return usual / SAME_SIZE <= ours <= usual * SAME_SIZE

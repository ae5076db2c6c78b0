"""Values outside what the channel, else the methodology, calls plausible, or the meter can read."""

import numpy as np

from calculations.engine import spans
from calculations.engine.calibrations.doubts import installed_time
from calculations.engine.checks.causes import likely_slip
from calculations.engine.formulas import ChannelUse
from calculations.engine.limits import NOISE as NOISE
from calculations.engine.limits import Range, as_read
from calculations.engine.measuring import absolute_values
from calculations.engine.plant import Plant
from calculations.engine.spans import Spans
from calculations.engine.track import Track
from monitoring.arrays import Floats
from projects.messages import Message, Quantity, in_english, message_template, sentences
from projects.notation import quantity

_READ = message_template("range.read", "It read {read}; plausible is {limits}.")
_READ_GAUGE = message_template(
    "range.read_gauge", "It read {read} gauge; plausible is {limits} absolute."
)
_FROM_TO = message_template("range.from_to", "{least} to {most}")
_FROM = message_template("range.from", "from {low}")
_UP_TO = message_template("range.up_to", "up to {high}")
_BETWEEN = message_template("range.between", "from {low} up to {high}")
_MAY_BE_GAUGE = message_template(
    "cause.gauge", "It may be a gauge pressure on a channel that is not marked as one."
)


def out_of_range(plant: Plant, use: ChannelUse, track: Track) -> Spans:
    channel, declared = use.channel, use.input
    found = []
    if channel.plausible_low is not None or channel.plausible_high is not None:
        values = as_read(use, track, channel.unit)
        found.append(_outside(track, values, channel.plausible_low, channel.plausible_high))
    elif track.is_level:
        values = absolute_values(plant, channel.key, track)
        found.append(_outside(track, values, declared.plausible_low, declared.plausible_high))
    served = {each.meter for each in channel.installations}
    for meter in plant.inputs.meters:
        if meter.tag in served and (meter.range_low, meter.range_high) != (None, None):
            values = as_read(use, track, meter.unit or channel.unit)
            beyond = _outside(track, values, meter.range_low, meter.range_high)
            found.append(spans.intersection(beyond, installed_time(channel, meter.tag)))
    return spans.union(found)


def range_in_words(use: ChannelUse, outside: Track) -> str:
    """Sentences on what was read and what was expected, each after a space."""
    return "".join(f" {in_english(part)}" for part in range_and_cause(use, outside) if part)


def range_and_cause(use: ChannelUse, outside: Track) -> tuple[Message | None, Message | None]:
    """Say what was read and what was expected, and name the slip that would explain it."""
    channel, declared = use.channel, use.input
    low, high, unit = channel.plausible_low, channel.plausible_high, channel.unit
    has_own_limits = low is not None or high is not None
    if not has_own_limits and outside.is_level:
        low, high, unit = declared.plausible_low, declared.plausible_high, declared.unit
    values = as_read(use, outside, unit)
    if (low is None and high is None) or values is None:
        return None, None
    least, most = Quantity(values.min(), unit, 5), Quantity(values.max(), unit, 5)
    is_one_value = quantity(values.min(), unit, 5) == quantity(values.max(), unit, 5)
    read = least if is_one_value else _FROM_TO(least=least, most=most)
    between = _UP_TO if low is None else _FROM if high is None else _BETWEEN
    limits = between(low=Quantity(low, unit, 7), high=Quantity(high, unit, 7))
    template = _READ_GAUGE if channel.gauge and not has_own_limits else _READ
    what = template(read=read, limits=limits)
    if declared.gauge_adds and not channel.gauge and low is not None and values.min() < low / 2:
        return what, sentences(_MAY_BE_GAUGE(), likely_slip(float(values.min()), low, high))
    return what, likely_slip(float(np.median(values)), low, high)


def _outside(track: Track, values: Floats | None, low: float | None, high: float | None) -> Spans:
    if values is None:
        return spans.NEVER
    outside = Range(low, high, "").outside(values, is_level=track.is_level)
    return track[np.flatnonzero(outside)].covered

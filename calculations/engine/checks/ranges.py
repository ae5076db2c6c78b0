"""Values outside what the channel, else the methodology, calls plausible, or the meter can read."""

import numpy as np

from calculations.engine import spans
from calculations.engine.calibrations.doubts import installed_time
from calculations.engine.formulas import ChannelUse
from calculations.engine.measuring import absolute_values
from calculations.engine.plant import Plant
from calculations.engine.spans import Spans
from calculations.engine.track import Track
from monitoring.arrays import Floats
from projects.methodologies.units import UnitError, channel_conversion, compatible
from projects.notation import quantity

NOISE = 1e-9


def out_of_range(plant: Plant, use: ChannelUse, track: Track) -> Spans:
    channel, declared = use.channel, use.input
    found = []
    if channel.plausible_low is not None or channel.plausible_high is not None:
        values = _as_read(use, track, channel.unit)
        found.append(_outside(track, values, channel.plausible_low, channel.plausible_high))
    elif track.is_level:
        values = absolute_values(plant, channel.key, track)
        found.append(_outside(track, values, declared.plausible_low, declared.plausible_high))
    served = {each.meter for each in channel.installations}
    for meter in plant.inputs.meters:
        if meter.tag in served and (meter.range_low, meter.range_high) != (None, None):
            values = _as_read(use, track, meter.unit or channel.unit)
            beyond = _outside(track, values, meter.range_low, meter.range_high)
            found.append(spans.intersection(beyond, installed_time(channel, meter.tag)))
    return spans.union(found)


def range_in_words(use: ChannelUse, outside: Track) -> str:
    """Sentences on what was read and what was expected, each after a space."""
    channel, declared = use.channel, use.input
    low, high, unit = channel.plausible_low, channel.plausible_high, channel.unit
    if low is None and high is None and outside.is_level:
        low, high, unit = declared.plausible_low, declared.plausible_high, declared.unit
    ends = (("from", low), ("up to", high))
    limits = " ".join(f"{word} {quantity(end, unit)}" for word, end in ends if end is not None)
    values = _as_read(use, outside, unit)
    if not limits or values is None:
        return ""
    read = " to ".join(
        dict.fromkeys(quantity(end, unit, 5) for end in (values.min(), values.max()))
    )
    if channel.gauge and (channel.plausible_low, channel.plausible_high) == (None, None):
        read, limits = f"{read} gauge", f"{limits} absolute"
    text = f" It read {read}; plausible is {limits}."
    if declared.gauge_adds and not channel.gauge and low is not None and values.min() < low / 2:
        text += " If it is a gauge pressure, mark the channel as one."
    return text


def _as_read(use: ChannelUse, track: Track, unit: str) -> Floats | None:
    """In the given unit, per reading or per hour as it implies. None where it does not fit."""
    try:
        is_amount = not track.is_level and compatible(unit, use.input.unit)
        reading = "level" if track.is_level else "amount" if is_amount else "rate"
        conversion = channel_conversion(unit, reading, use.input.unit)
    except UnitError:
        return None
    if is_amount and use.channel.reading != "amount":
        return None
    return ((track.values if is_amount else track.intensity) - conversion.offset) / conversion.scale


def _outside(track: Track, values: Floats | None, low: float | None, high: float | None) -> Spans:
    """An amount of zero is a standstill, however high the lower limit."""
    if values is None:
        return spans.NEVER
    outside = np.zeros(len(values), np.bool_)
    if low is not None:
        outside |= (values < low - NOISE) & (track.is_level | (values != 0))
    if high is not None:
        outside |= values > high + NOISE
    return track[np.flatnonzero(outside)].covered

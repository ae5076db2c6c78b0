"""What a channel's meter can read, and what is usual for it, in the terms of its track.

A limit is held in the unit that it was given in, and the readings are converted to that unit.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from calculations.engine import spans
from calculations.engine.calibrations.doubts import installed_time
from calculations.engine.formulas import ChannelUse
from calculations.engine.inputs import Channel, Inputs, Meter
from calculations.engine.plant import Plant
from calculations.engine.spans import Spans
from calculations.engine.track import Track
from monitoring.arrays import Floats, Mask
from projects.methodologies.units import UnitError, channel_conversion, compatible

NOISE = 1e-9


class Range(NamedTuple):
    low: float | None
    high: float | None
    unit: str

    def outside(self, values: Floats, *, is_level: bool) -> Mask:
        """An amount of zero is a standstill, however high the lower limit."""
        outside = np.zeros(len(values), np.bool_)
        if self.low is not None:
            outside |= (values < self.low - NOISE) & (is_level | (values != 0))
        if self.high is not None:
            outside |= values > self.high + NOISE
        return outside


def as_read(use: ChannelUse, track: Track, unit: str) -> Floats | None:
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


def ranged_meters(inputs: Inputs, channel: Channel) -> Iterator[tuple[Meter, Spans]]:
    """Yield each of the channel's meters that has a range, with the time for which it served."""
    served = {each.meter for each in channel.installations}
    for meter in inputs.meters:
        if meter.tag in served and (meter.range_low, meter.range_high) != (None, None):
            yield meter, installed_time(channel, meter.tag)


def meter_range(meter: Meter, channel: Channel) -> Range:
    return Range(meter.range_low, meter.range_high, meter.unit or channel.unit)


def possible_range(stated: Range, margin_percent: float, *, open_above: bool) -> Range:
    """Widen a meter's range by a share of its span. With no top there is no span, and no limit."""
    low, high, unit = stated
    if high is None:
        return Range(None, None, unit)
    margin = abs(high - (low or 0)) * margin_percent / 100
    return Range(None if low is None else low - margin, None if open_above else high + margin, unit)


def beyond_meter(plant: Plant, key: str, track: Track) -> Mask:
    """Return which values the channel's meter cannot have read, where that guard is on."""
    guards, use = plant.methodology.guards, plant.plan.channels[key]
    beyond = np.zeros(len(track), np.bool_)
    if guards.range_margin_percent is None:
        return beyond
    for meter, served in ranged_meters(plant.inputs, use.channel):
        possible = possible_range(
            meter_range(meter, use.channel),
            guards.range_margin_percent,
            open_above=guards.above_range == "counts",
        )
        values = as_read(use, track, possible.unit)
        if values is not None:
            outside = np.flatnonzero(possible.outside(values, is_level=track.is_level))
            in_place = spans.touches(served, track.start_ms[outside], track.end_ms[outside])
            beyond[outside[in_place]] = True
    return beyond


def usual_range(plant: Plant, use: ChannelUse) -> Range:
    """Return the methodology's limits on each side where the channel has none of its own.

    An amount's limits are in the input's unit for each `plausible_per`.
    """
    declared, channel = use.input, use.channel
    low, high = declared.plausible_low, declared.plausible_high
    kinds = {asset.key: asset.kind for asset in plant.inputs.assets}
    if special := declared.plausible_for.get(kinds.get(channel.asset, "")):
        low = low if special.low is None else special.low
        high = high if special.high is None else special.high
    # A counter's own limits would be for its dial, and say nothing of how fast it rises.
    if channel.reading != "counter":
        low = low if channel.plausible_low is None else None
        high = high if channel.plausible_high is None else None
    return Range(low, high, declared.unit)


def has_upper_limit(plant: Plant, key: str, when: Spans) -> bool:
    """Whether a reading that is far too high would be noticed at all of these times."""
    use = plant.plan.channels[key]
    channel = use.channel
    if (channel.max_rate if channel.reading == "counter" else channel.plausible_high) is not None:
        return True
    no_time = np.empty(0, np.int64)
    nothing = Track.of(no_time, no_time, np.empty(0), is_level=channel.reading == "level")
    ranged = spans.union(
        served
        for meter, served in ranged_meters(plant.inputs, channel)
        if meter.range_high is not None
        and as_read(use, nothing, meter.unit or channel.unit) is not None
    )
    return not len(spans.difference(when, ranged))

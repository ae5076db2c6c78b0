"""Which readings lie outside the channel's own limits, its meter's range, or what is usual."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from calculations.engine import spans
from calculations.engine.formulas import ChannelUse
from calculations.engine.limits import Range, as_read, meter_range, ranged_meters, usual_range
from calculations.engine.measuring import absolute_values
from calculations.engine.plant import Plant
from calculations.engine.track import Track
from monitoring.arrays import Floats, Mask
from monitoring.instants import HOUR_MS
from projects.messages import Message, Quantity, message_template
from projects.methodologies.units import convert

_HOURS_IN = {"h": 1, "day": 24, "year": 365 * 24}

_BETWEEN = message_template("limits.between", "{low} to {high}")
_AT_LEAST = message_template("limits.at_least", "{low} or more")
_AT_MOST = message_template("limits.at_most", "up to {high}")


class Breach(NamedTuple):
    """One set of limits, and a track held against it."""

    source: Literal["channel", "meter", "methodology"]
    limits: Range
    values: Floats  # the whole track's, in the unit of the limits
    rows: Mask  # those outside
    meter: str = ""

    def worst(self, rows: Mask) -> Quantity:
        """Return the value among these rows that lies furthest outside."""
        values, (low, high, unit) = self.values[rows], self.limits
        excess = np.abs(values - np.clip(values, -np.inf if low is None else low, high))
        return Quantity(float(values[excess.argmax()]), unit, 5)


def breaches(plant: Plant, use: ChannelUse, track: Track) -> Iterator[Breach]:
    """Yield only the limits that some value breaks."""
    for breach in _held_against_limits(plant, use, track):
        if breach.rows.any():
            yield breach


def in_words(limits: Range) -> Message:
    low, high = (Quantity(end, limits.unit, 5) for end in (limits.low, limits.high))
    if limits.low is None:
        return _AT_MOST(high=high)
    return _AT_LEAST(low=low) if limits.high is None else _BETWEEN(low=low, high=high)


def in_channel_unit(use: ChannelUse, limits: Range, values: Floats) -> tuple[Range, Floats]:
    """Convert a level and its limits from the input's unit to the one that its users know."""
    unit = use.channel.unit
    low, high = (None if end is None else convert(end, limits.unit, unit) for end in limits[:2])
    return Range(low, high, unit), convert(values, limits.unit, unit)


def _held_against_limits(plant: Plant, use: ChannelUse, track: Track) -> Iterator[Breach]:
    channel, is_level = use.channel, track.is_level
    own = Range(channel.plausible_low, channel.plausible_high, channel.unit)
    if own[:2] != (None, None) and (values := as_read(use, track, own.unit)) is not None:
        yield Breach("channel", own, values, own.outside(values, is_level=is_level))
    for meter, served in ranged_meters(plant.inputs, channel):
        stated = meter_range(meter, channel)
        if (values := as_read(use, track, stated.unit)) is not None:
            rows = stated.outside(values, is_level=is_level)
            rows[rows] = spans.touches(served, track.start_ms[rows], track.end_ms[rows])
            yield Breach("meter", stated, values, rows, meter.tag)
    usual = usual_range(plant, use)
    if usual[:2] == (None, None):
        return
    if is_level:
        values = absolute_values(plant, channel.key, track)
    else:
        per = use.input.plausible_per
        usual = usual._replace(unit=f"{usual.unit}/{per}")
        values = track.intensity * _HOURS_IN[per]
    rows = usual.outside(values, is_level=is_level)
    if not is_level and usual.low and usual.low > 0:
        # A standstill is usual, but not for as long as the time that the limits are stated for.
        rows |= _standstills(track, _HOURS_IN[use.input.plausible_per])
    if is_level and rows.any():
        usual, values = in_channel_unit(use, usual, values)
    yield Breach("methodology", usual, values, rows)


def _standstills(track: Track, least_h: float) -> Mask:
    """Return which pieces belong to an unbroken run of zeros that lasts this long."""
    idle = track[track.values == 0].covered
    long = idle[idle[:, 1] - idle[:, 0] >= least_h * HOUR_MS]
    return spans.touches(long, track.start_ms, track.end_ms)

"""Readings that a methodology's guards set aside, each under the first reason that fits."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from calculations.engine import spans
from calculations.engine.fault_codes import codes_of
from calculations.engine.inputs import Channel, Inputs
from calculations.engine.limits import meter_range, possible_range, ranged_meters
from calculations.engine.series import Origin
from calculations.engine.spans import Spans
from calculations.engine.track import Track
from monitoring.arrays import Mask
from monitoring.instants import HOUR_MS
from monitoring.readings import Readings
from projects.methodologies.guards import Guards
from projects.methodologies.units import UnitError, convert

Reason = Literal["fault_code", "unphysical", "beyond_meter", "too_long", "counter_jump"]

# By reason. Values are in the input's unit, but a fault code is kept as it was read, as is a
# reading beyond a counter's dial. Such tracks are levels.
SetAside = dict[Reason, Track]


@dataclass(frozen=True)
class CounterScreen:
    """A counter's readings that cannot be true. The rise across them is still known."""

    readings: Readings
    wrong: dict[Reason, Mask]

    @classmethod
    def of(
        cls, guards: Guards, inputs: Inputs, channel: Channel, readings: Readings
    ) -> "CounterScreen":
        codes, as_sent = codes_of(channel, readings, guards.fault_code_factor)
        beyond = _beyond_dial(guards, inputs, channel, readings) & ~codes
        found: dict[Reason, Mask] = {"fault_code": codes, "beyond_meter": beyond}
        readings = replace(readings, values=as_sent)  # only the codes differ, and none is usable
        return cls(readings, {reason: rows for reason, rows in found.items() if rows.any()})

    @property
    def usable(self) -> Readings:
        if not self.wrong:
            return self.readings
        return self.readings[~np.logical_or.reduce(list(self.wrong.values()))]

    @property
    def set_aside(self) -> SetAside:
        """Each reading stands for the time from the one before it to the one after."""
        if not self.wrong:
            return {}
        time_ms = self.readings.start_ms
        start_ms = np.append(time_ms[0], time_ms[:-1])
        end_ms = np.append(time_ms[1:], time_ms[-1] + (len(time_ms) == 1))
        steps = Track.of(start_ms, end_ms, self.readings.values, is_level=True)
        return {reason: steps[rows] for reason, rows in self.wrong.items()}


def too_long(guards: Guards, readings: Readings) -> Mask:
    if guards.longest_reading_hours is None:
        return np.zeros(len(readings), np.bool_)
    return readings.end_ms - readings.start_ms > guards.longest_reading_hours * HOUR_MS


def jumps(guards: Guards, channel: Channel, rises: Track) -> Mask:
    """With no max_rate, a counter's own usual rate tells a jump from a rise."""
    if guards.counter_jump_factor is None or channel.max_rate is not None:
        return np.zeros(len(rises), np.bool_)
    rates = rises.intensity
    if not (rates > 0).any():
        return np.zeros(len(rises), np.bool_)
    most = guards.counter_jump_factor * float(np.median(rates[rates > 0]))
    return rates > most * (1 + 1e-9)


def counted_whole(track: Track, serving: Spans) -> Track:
    """Move each amount that is partly in service wholly into its time in service."""
    idle = spans.complement(serving)
    partly = spans.touches(idle, track.start_ms, track.end_ms)
    partly &= spans.touches(serving, track.start_ms, track.end_ms)
    if not partly.any():
        return track
    split = track[partly]
    inside = split.within(serving)
    source = np.searchsorted(split.end_ms, inside.start_ms, side="right")
    served_h = np.bincount(source, inside.duration_h)
    whole = replace(inside, values=split.values[source] * inside.duration_h / served_h[source])
    return track[~partly].overlaid(whole, Origin.MEASURED)


def _beyond_dial(guards: Guards, inputs: Inputs, channel: Channel, readings: Readings) -> Mask:
    """A range in the counter's own kind of unit is that of its dial. One per hour is not."""
    beyond = np.zeros(len(readings), np.bool_)
    if guards.range_margin_percent is None:
        return beyond
    for meter, served in ranged_meters(inputs, channel):
        if not meter.unit:
            continue
        try:
            values = convert(readings.values, channel.unit, meter.unit)
        except UnitError:
            continue
        possible = possible_range(
            meter_range(meter, channel),
            guards.range_margin_percent,
            open_above=guards.above_range == "counts",
        )
        in_place = spans.touches(served, readings.start_ms, readings.start_ms + 1)
        beyond |= in_place & possible.outside(values, is_level=False)
    return beyond

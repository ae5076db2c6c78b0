"""One channel's readings → its track in the methodology's unit, and what was wrong with them."""

from dataclasses import dataclass, field, replace

import numpy as np

from calculations.engine import spans
from calculations.engine.counters import count
from calculations.engine.errors import CalculationError
from calculations.engine.fault_codes import codes_of
from calculations.engine.inputs import Channel, Inputs
from calculations.engine.limits import beyond_meter
from calculations.engine.plant import Plant
from calculations.engine.screening import (
    CounterScreen,
    Reason,
    SetAside,
    counted_whole,
    jumps,
    too_long,
)
from calculations.engine.spans import Spans
from calculations.engine.track import DRIFT_SHARE as DRIFT_SHARE
from calculations.engine.track import Track
from monitoring.arrays import Floats, Mask
from monitoring.instants import HOUR_MS
from monitoring.readings import Readings
from projects.methodologies.units import channel_conversion

CONVERSION_NOISE = 1e-12


@dataclass(frozen=True)
class Measured:
    track: Track
    faults: dict[str, Spans]  # by check code
    set_aside: SetAside = field(default_factory=dict)  # by the methodology's guards


def measure(plant: Plant, key: str, readings: Readings, excluded: Spans) -> Measured:
    use = plant.plan.channels[key]
    if use.channel.reading == "counter":
        found = _measure_counter(plant, key, readings[~taken_inside(readings, excluded)])
    else:
        found = _measure_spans(plant, key, readings)
    track = found.track.without(excluded)
    if use.input.emits and use.channel.reading != "rate":
        track = counted_whole(track, plant.serving(key))
    faults = {
        code: spans.difference(when, excluded) for code, when in found.faults.items() if len(when)
    }
    set_aside = {reason: each.without(excluded) for reason, each in found.set_aside.items()}
    return Measured(track, faults, set_aside)


def _measure_counter(plant: Plant, key: str, readings: Readings) -> Measured:
    use, guards = plant.plan.channels[key], plant.methodology.guards
    channel = use.channel
    screen = CounterScreen.of(guards, plant.inputs, channel, readings)
    counted = count(channel, screen.usable, plant.time_zone)
    scale = channel_conversion(channel.unit, channel.reading, use.input.unit).scale
    rises = replace(counted.rises, values=counted.rises.values * scale)
    wrong: dict[Reason, Mask] = {
        "counter_jump": jumps(guards, channel, rises),
        "beyond_meter": beyond_meter(plant, key, rises),
    }
    track, set_aside = _sorted_out(rises, wrong)
    return Measured(track, counted.faults, screen.set_aside | set_aside)


def _measure_spans(plant: Plant, key: str, readings: Readings) -> Measured:
    use, guards = plant.plan.channels[key], plant.methodology.guards
    channel = use.channel
    conversion = channel_conversion(channel.unit, channel.reading, use.input.unit)
    everything, faults = _spread(channel, readings, conversion.apply(readings.values))
    codes, as_sent = codes_of(channel, readings, guards.fault_code_factor)
    wrong: dict[Reason, Mask] = {
        "fault_code": codes,
        "unphysical": impossible_values(plant, key, everything),
        "beyond_meter": beyond_meter(plant, key, everything),
    }
    # A channel that the formulas do not read serves only the substitutions that were approved.
    if use.counted and channel.reading != "amount":
        wrong["too_long"] = too_long(guards, readings)
    track, set_aside = _sorted_out(everything, wrong)
    if "fault_code" in set_aside:
        as_read = as_sent[codes]
        set_aside["fault_code"] = replace(set_aside["fault_code"], values=as_read, is_level=True)
    if "unphysical" in set_aside and not guards.one_item_per_cause:
        faults["impossible_value"] = set_aside.pop("unphysical").covered
    return Measured(track, faults, set_aside)


def _sorted_out(track: Track, wrong: dict[Reason, Mask]) -> tuple[Track, SetAside]:
    """Return the good pieces, and the others under the first reason that fits them."""
    good = np.ones(len(track), np.bool_)
    set_aside = {}
    for reason, rows in wrong.items():
        if (newly := rows & good).any():
            set_aside[reason] = track[newly]
            good &= ~newly
    return (track[good] if set_aside else track), set_aside


def excluded_time(inputs: Inputs, channel: str) -> Spans:
    return spans.from_tuples(
        (each.start_ms, each.end_ms)
        for each in inputs.substitutions
        if each.rule == "exclude" and each.target == channel
    )


def taken_inside(readings: Readings, excluded: Spans) -> Mask:
    """A counter's readings on the very edges of an exclusion still end and start its rises."""
    return spans.touches(excluded, readings.start_ms, readings.end_ms)


def absolute_values(plant: Plant, key: str, track: Track) -> Floats:
    """The track's values, with the ambient pressure added to those of a gauge."""
    use = plant.plan.channels[key]
    if not (use.channel.gauge and use.input.gauge_adds):
        return track.values
    ambient = plant.plan.parameter(use.input.gauge_adds, next(iter(use.assets), use.channel.asset))
    if (ambient == ambient[0]).all():
        return track.values + float(ambient[0])
    rows = np.searchsorted(plant.grid.end_ms, track.start_ms, side="right")
    return np.asarray(track.values + ambient[rows.clip(max=len(ambient) - 1)])


def _spread(channel: Channel, readings: Readings, values: Floats) -> tuple[Track, dict[str, Spans]]:
    """Where two readings overlap, the later holds, so that no time is counted twice."""
    start_ms, end_ms = readings.start_ms, readings.end_ms
    if (end_ms <= start_ms).any():
        raise CalculationError(
            f"Channel {channel.key} is a {channel.reading}, but some of its readings cover no "
            "time. Import them again with an interval, or declare the channel as a counter."
        )
    faults = {}
    if (end_ms[:-1] > start_ms[1:]).any():
        end_ms = np.minimum(end_ms, np.append(start_ms[1:], end_ms[-1]))
        share = (end_ms - start_ms) / (readings.end_ms - start_ms)
        twice = share < 1 - DRIFT_SHARE
        faults["readings_overlap"] = spans.union(
            [np.column_stack([end_ms, readings.end_ms])[twice]]
        )
        if channel.reading == "amount":
            values = np.where(twice, values * share, values)
    if channel.reading == "rate":
        values = values * ((end_ms - start_ms) / HOUR_MS)
    return Track.of(start_ms, end_ms, values, is_level=channel.reading == "level"), faults


def impossible_values(plant: Plant, key: str, track: Track) -> Mask:
    """Return which values lie outside what the channel's input can physically be."""
    declared = plant.plan.channels[key].input
    values = absolute_values(plant, key, track)
    impossible = ~np.isfinite(track.values)
    if declared.minimum is not None:
        impossible |= values < declared.minimum - CONVERSION_NOISE
    if declared.maximum is not None:
        impossible |= values > declared.maximum + CONVERSION_NOISE
    return impossible

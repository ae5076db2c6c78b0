"""One channel's readings → its track in the methodology's unit, and what was wrong with them."""

from dataclasses import dataclass, replace

import numpy as np

from calculations.engine import spans
from calculations.engine.counters import count
from calculations.engine.errors import CalculationError
from calculations.engine.inputs import Channel, Inputs
from calculations.engine.plant import Plant
from calculations.engine.spans import Spans
from calculations.engine.track import Track
from monitoring.arrays import Floats, Mask
from monitoring.instants import HOUR_MS
from monitoring.readings import Readings
from projects.methodologies.units import channel_conversion

# Stamps that drift make neighbours overlap a little. More than this is a second record.
DRIFT_SHARE = 0.1
CONVERSION_NOISE = 1e-12


@dataclass(frozen=True)
class Measured:
    track: Track
    faults: dict[str, Spans]  # by check code


def measure(plant: Plant, key: str, readings: Readings, excluded: Spans) -> Measured:
    use = plant.plan.channels[key]
    channel = use.channel
    conversion = channel_conversion(channel.unit, channel.reading, use.input.unit)
    if channel.reading == "counter":
        counted = count(channel, readings[~taken_inside(readings, excluded)], plant.time_zone)
        track = replace(counted.rises, values=counted.rises.values * conversion.scale)
        faults = counted.faults
    else:
        track, faults = _spread(channel, readings, conversion.apply(readings.values))
        impossible = _impossible(plant, key, track)
        if impossible.any():
            track, faults["impossible_value"] = track[~impossible], track[impossible].covered
    left = {code: spans.difference(when, excluded) for code, when in faults.items() if len(when)}
    return Measured(track.without(excluded), left)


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


def _impossible(plant: Plant, key: str, track: Track) -> Mask:
    declared = plant.plan.channels[key].input
    values = absolute_values(plant, key, track)
    impossible = ~np.isfinite(track.values)
    if declared.minimum is not None:
        impossible |= values < declared.minimum - CONVERSION_NOISE
    if declared.maximum is not None:
        impossible |= values > declared.maximum + CONVERSION_NOISE
    return impossible

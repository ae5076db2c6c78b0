"""What bears on a period: which readings to load, and which inputs to pin."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Self

import numpy as np
from msgspec.structs import replace

from calculations.engine import spans
from calculations.engine.calibrations.doubts import cover_time, installed_time
from calculations.engine.counters.bearing import bearing_readings
from calculations.engine.earlier_days import year_so_far
from calculations.engine.errors import CalculationError
from calculations.engine.fault_codes import units_with_codes
from calculations.engine.inputs import Channel, Days, Inputs, Meter, Substitution
from calculations.engine.measuring import excluded_time, measure, taken_inside
from calculations.engine.plant import Plant, methodology_of
from calculations.engine.results import Span
from calculations.engine.screening import CounterScreen
from calculations.engine.spans import Spans
from calculations.engine.substitutions import confidence
from calculations.engine.substitutions.fill import own_time
from monitoring.cover import calibration_cover
from monitoring.instants import DAY_MS, EARLIEST_MS, LATEST_MS
from monitoring.readings import Readings
from projects.time_zones import offsets_text

_CONFIDENCE_REACH_MS = confidence.LONGEST_GAP_MS + confidence.CLOCK_CHANGE_MS + confidence.WINDOW_MS


@dataclass(frozen=True)
class Scope:
    """Inputs and readings without what cannot change the period's results. A run pins these."""

    inputs: Inputs
    readings: dict[str, Readings]
    windows: dict[str, Spans]  # by channel: the time whose values bear on the period
    extents: dict[str, Spans]  # the same, and for a counter out to the readings on either side

    @classmethod
    def of(cls, inputs: Inputs, readings: Mapping[str, Readings]) -> Self:
        readings = {each.key: readings.get(each.key, Readings.empty()) for each in inputs.channels}
        windows = _windows(inputs, readings)
        kept, extents = {}, {}
        for channel in inputs.channels:
            key = channel.key
            kept[key], extents[key] = _bearing(inputs, channel, readings[key], windows[key])
        inputs = _with_units_that_matter(inputs, kept)
        inputs = _with_zone_offsets(_narrowed(inputs, windows, extents), windows, kept)
        return cls(inputs, kept, windows, extents)

    @cached_property
    def time(self) -> Spans:
        """The period and every window outside it."""
        return spans.union([period_of(self.inputs), *self.windows.values()])


def reach(inputs: Inputs) -> dict[str, Span]:
    """What to load for each channel. A counter needs all time: its return may come however late."""
    found = {}
    for channel in inputs.channels:
        start_ms, end_ms = spans.hull(_period_and_references(inputs, channel))
        if any(each.target == channel.key for each in _in_period(inputs, "confidence_72h")):
            start_ms, end_ms = start_ms - _CONFIDENCE_REACH_MS, end_ms + _CONFIDENCE_REACH_MS
        is_counter = channel.reading == "counter"
        found[channel.key] = (EARLIEST_MS, LATEST_MS) if is_counter else (start_ms, end_ms)
    if year := _year_so_far(inputs):
        for key, span in reach(year).items():
            found[key] = spans.hull(spans.from_tuples([found[key], span]))
    return found


def period_of(inputs: Inputs) -> Spans:
    if inputs.last_day < inputs.first_day:
        raise CalculationError(
            f"The last day, {inputs.last_day}, is before the first, {inputs.first_day}."
        )
    return spans.of_days([Days(first=inputs.first_day, last=inputs.last_day)], inputs.time_zone)


def _year_so_far(inputs: Inputs) -> Inputs | None:
    return year_so_far(methodology_of(inputs), inputs) if inputs.earlier_creditable_days else None


def _in_period(inputs: Inputs, rule: str) -> list[Substitution]:
    listed = (each for each in inputs.substitutions if each.rule == rule)
    return [each for each in listed if spans.overlap(own_time(each), period_of(inputs))]


def _period_and_references(inputs: Inputs, channel: Channel) -> Spans:
    references = [
        each.reference
        for each in _in_period(inputs, "methane_from_power")
        if each.reference and channel.asset in ("", each.asset)
    ]
    period = period_of(inputs)
    return (
        spans.union([period, spans.of_days(references, inputs.time_zone)]) if references else period
    )


def _windows(inputs: Inputs, readings: Mapping[str, Readings]) -> dict[str, Spans]:
    windows = {each.key: _period_and_references(inputs, each) for each in inputs.channels}
    if listed := [each for each in _in_period(inputs, "confidence_72h") if each.target in windows]:
        plant = Plant.of(inputs)
        for each in listed:
            key = each.target
            track = measure(plant, key, readings[key], excluded_time(inputs, key)).track
            around = confidence.around(confidence.short_outages(plant, each, track))
            windows[key] = spans.union([windows[key], around])
    if year := _year_so_far(inputs):
        for key, window in _windows(year, readings).items():
            windows[key] = spans.union([windows[key], window])
    return windows


def _bearing(
    inputs: Inputs, channel: Channel, readings: Readings, window: Spans
) -> tuple[Readings, Spans]:
    if channel.reading == "counter":
        usable = readings[~taken_inside(readings, excluded_time(inputs, channel.key))]
        usable = CounterScreen.of(methodology_of(inputs).guards, inputs, channel, usable).usable
        first_ms, last_ms = bearing_readings(channel, usable, spans.hull(window), inputs.time_zone)
        rows = slice(*np.searchsorted(readings.start_ms, [first_ms, last_ms + 1]))
        return readings[rows], spans.between(first_ms, min(last_ms + 1, LATEST_MS))
    start_ms, end_ms = spans.hull(window)
    near = readings[: int(np.searchsorted(readings.start_ms, end_ms))]
    reaches = near.end_ms > start_ms
    near = near[int(reaches.argmax()) if reaches.any() else len(near) :]
    if len(window) > 1 or not (near.end_ms > start_ms).all():
        near = near[spans.touches(window, near.start_ms, near.end_ms)]
    return near, window


def _narrowed(inputs: Inputs, windows: dict[str, Spans], extents: dict[str, Spans]) -> Inputs:
    period, zone = period_of(inputs), inputs.time_zone
    dated = spans.union([period, *(_period_and_references(inputs, c) for c in inputs.channels)])
    of_earlier_days: list[Substitution] = []
    if year := _year_so_far(inputs):
        dated = spans.union([dated, period_of(year)])
        of_earlier_days = [
            each for each in year.substitutions if spans.overlap(own_time(each), period_of(year))
        ]
    channels = tuple(_with_own_meters(each, extents[each.key]) for each in inputs.channels)
    tags = {each.meter for channel in channels for each in channel.installations}
    return replace(
        inputs,
        channels=channels,
        meters=tuple(
            _with_own_calibrations(meter, channels, windows, zone)
            for meter in inputs.meters
            if meter.tag in tags
        ),
        parameters=tuple(
            each
            for each in inputs.parameters
            if spans.overlap(spans.of_days([each.days], zone), dated)
        ),
        substitutions=tuple(
            each
            for each in inputs.substitutions
            if each in of_earlier_days
            or spans.overlap(
                own_time(each),
                extents.get(each.target, period) if each.rule == "exclude" else period,
            )
        ),
        stoppages=tuple(
            each
            for each in inputs.stoppages
            if spans.overlap(spans.between(each.start_ms, each.end_ms), period)
        ),
        waivers=tuple(
            each
            for each in inputs.waivers
            if spans.overlap(spans.of_days([each.days], zone), period)
        ),
    )


def _with_units_that_matter(inputs: Inputs, readings: Mapping[str, Readings]) -> Inputs:
    """So a later file in another unit leaves the fingerprint as it is."""
    channels = (
        replace(each, source_units=units_with_codes(each, readings[each.key]))
        for each in inputs.channels
    )
    return replace(inputs, channels=tuple(channels))


def _with_zone_offsets(
    inputs: Inputs, windows: dict[str, Spans], readings: Mapping[str, Readings]
) -> Inputs:
    """Pin the time zone's offsets over all the time that the calculation looks at."""
    if inputs.zone_offsets:
        return inputs
    start_ms, end_ms = spans.hull(spans.union([period_of(inputs), *windows.values()]))
    for each in readings.values():
        if len(each):
            start_ms = min(start_ms, int(each.start_ms[0]))
            end_ms = max(end_ms, int(each.end_ms[-1]))
    text = offsets_text(inputs.time_zone, start_ms - DAY_MS, end_ms + DAY_MS)
    return replace(inputs, zone_offsets=text)


def _with_own_meters(channel: Channel, extent: Spans) -> Channel:
    served = (
        each
        for each in channel.installations
        if spans.overlap(spans.between(each.start_ms, each.end_ms), extent)
    )
    return replace(channel, installations=tuple(served))


def _with_own_calibrations(
    meter: Meter, channels: tuple[Channel, ...], windows: dict[str, Spans], time_zone: str
) -> Meter:
    """Those that start a cover in use, or end a lapse or a failed span that bears on the period."""
    used = spans.union(
        spans.intersection(installed_time(each, meter.tag), windows[each.key])
        for each in channels
        if any(served.meter == meter.tag for served in each.installations)
    )
    all_days = [each.day for each in meter.calibrations]
    days = set()
    for cover in calibration_cover(meter):
        if spans.overlap(cover_time(cover, time_zone), used):
            start = cover.start or date.min
            days.add(max((day for day in all_days if day <= start), default=None))
            if cover.state != "covered":
                days.add(min((day for day in all_days if day > start), default=None))
    known = sorted(day for day in days if day)
    kept = (each for each in meter.calibrations if known and known[0] <= each.day <= known[-1])
    return replace(meter, calibrations=tuple(sorted(kept, key=lambda each: (each.day, each.error))))

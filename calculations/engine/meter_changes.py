"""What a period would come to if a meter's record were as it was before someone changed it."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from calculations.engine import spans
from calculations.engine.calibrations.doubts import cover_time
from calculations.engine.carrying import with_earlier_days
from calculations.engine.inputs import (
    Calibration,
    Inputs,
    Installation,
    Meter,
    MeterChange,
    MeterState,
)
from calculations.engine.outcome import Outcome
from calculations.engine.plant import Plant
from calculations.engine.spans import Spans
from monitoring.cover import calibration_cover

SMALLEST_T = 1e-6  # below this, a difference is rounding
EARLIER_TAG = " as it was"  # no stored tag starts with a space
ALWAYS_COVERED = (Calibration(day=date(1900, 1, 2)),)


class Lifted(NamedTuple):
    tonnes: float
    unblocked: bool  # it ended a lapse or a gap that can hold back the whole claim


class _Standing(NamedTuple):
    reductions_t: float
    uncalibrated_h: float
    missing_h: float


def burdens(state: MeterState, windows: Mapping[str, Spans], time_zone: str) -> set[object]:
    """Return all that the meter holds against the readings in these windows, by channel.

    Two states with equal burdens give the same figures, which spares calculating either.
    """
    meter = state.meter
    limits = (meter.range_low, meter.range_high, meter.unit)
    scale = () if meter.error_basis == "reading" else (meter.error_basis, limits)
    doubtful = [cover for cover in calibration_cover(meter) if cover.state != "covered"]
    found: set[object] = set(state.dials)
    for key, installations in state.installations.items():
        installed = spans.union(spans.between(each.start_ms, each.end_ms) for each in installations)
        served = spans.intersection(installed, windows[key])
        if len(served) and meter.range_high is not None:
            found.add((key, limits, spans.as_tuples(served)))
        for cover in doubtful:
            if len(when := spans.intersection(served, cover_time(cover, time_zone))):
                errors = cover.error, abs(cover.found) > meter.max_error
                found.add((key, cover.state, errors, scale, spans.as_tuples(when)))
    return found


def lifted_by(change: MeterChange, outcome: Outcome) -> Lifted | None:
    """Return what the change gained, as far as later changes have not given it back."""
    before = _standing_with(change, change.before, outcome)
    today = _standing(outcome, None if change.removed else change.meter)
    after = _standing_with(change, change.after, outcome) if change.after else today
    tonnes = min(after.reductions_t, today.reductions_t) - before.reductions_t
    ended_lapse = max(after.uncalibrated_h, today.uncalibrated_h) < before.uncalibrated_h
    if tonnes > SMALLEST_T:
        return Lifted(tonnes, ended_lapse)
    # Readings of an emission lower the reductions, but without them nothing is claimed at all.
    filled_gap = max(after.missing_h, today.missing_h) < before.missing_h - SMALLEST_T
    return Lifted(0.0, True) if ended_lapse or filled_gap else None


def _standing_with(change: MeterChange, state: MeterState, outcome: Outcome) -> _Standing:
    inputs = _inputs_with(change, state, outcome.plant.inputs)
    plant = with_earlier_days(Plant.of(inputs), outcome.readings)
    return _standing(Outcome.of(plant, outcome.readings), EARLIER_TAG)


def _inputs_with(change: MeterChange, state: MeterState, inputs: Inputs) -> Inputs:
    """Today's installations stay, with nothing held against them, as counters need their dials."""
    meters = [
        Meter(tag=meter.tag, max_error=0, calibrations=ALWAYS_COVERED)
        if meter.tag == change.meter and not change.removed
        else meter
        for meter in inputs.meters
    ]
    channels = []
    for channel in inputs.channels:
        earlier = [
            replace(each, meter=EARLIER_TAG, terms_only=True)
            for each in state.installations.get(channel.key, ())
        ]
        real = [_with_dials(each, channel.key, state) for each in channel.installations]
        channels.append(replace(channel, installations=(*real, *earlier)))
    meters.append(replace(state.meter, tag=EARLIER_TAG))
    return replace(inputs, meters=tuple(meters), channels=tuple(channels), meter_changes=())


def _with_dials(served: Installation, channel_key: str, state: MeterState) -> Installation:
    for dial in state.dials:
        if dial.channel != channel_key:
            continue
        if dial.opens and dial.at_ms == served.start_ms:
            served = replace(served, opening_reading=dial.value)
        if not dial.opens and dial.at_ms == served.end_ms:
            served = replace(served, closing_reading=dial.value)
    return served


def _standing(outcome: Outcome, tag: str | None) -> _Standing:
    doubts = [ruling.doubt for ruling in outcome.rulings if ruling.doubt.meter.tag == tag]
    lapses = [doubt for doubt in doubts if doubt.cover.state == "missing"]
    return _Standing(
        outcome.reductions_t,
        sum(spans.hours(when) for doubt in lapses for when in doubt.when.values()),
        sum(spans.hours(when) for when in outcome.gaps.values()),
    )

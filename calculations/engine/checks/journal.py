"""The operators' hand readings against the logger's."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from calculations.engine import spans, wording
from calculations.engine.calibrations.adjustments import true_zero
from calculations.engine.formulas import ChannelUse
from calculations.engine.measuring import absolute_values
from calculations.engine.outcome import Outcome
from calculations.engine.results import Check, Event, make_check
from calculations.engine.track import Track
from projects.messages import Quantity, message_template

TOLERANCE_PERCENT = 5.0
LEAST_COVERAGE = 0.98  # of a hand reading's span by the logger, for the two to be compared
SMALL_SHARE = 0.1  # of the mean hand reading: near zero, a percentage says nothing

_MISMATCH = message_template(
    "journal_mismatch",
    "The journal's {journal} differs from the logger's {logger} by up to {difference} {during}. "
    "The tolerance is {tolerance}.",
)


def journal_checks(outcome: Outcome) -> Iterator[Check]:
    plan = outcome.plant.plan
    for key, use in plan.channels.items():
        channel = use.channel
        if channel.journal and not use.counted:
            logger = plan.channel_for(use.input.key, channel.asset, channel.pollutant)
            if logger and logger != key:
                yield from _mismatch(outcome, use, logger)


def _mismatch(outcome: Outcome, use: ChannelUse, logger: str) -> Iterator[Check]:
    plant, channel = outcome.plant, use.channel
    by_hand = _comparable(outcome, channel.key).near(*plant.grid.span_ms)
    if not len(by_hand):
        return
    logged = _comparable(outcome, logger).within(outcome.reliance.used[logger])
    mean, hours = logged.mean_over(by_hand.start_ms, by_hand.end_ms)
    size = np.maximum(np.abs(mean), max(SMALL_SHARE * np.abs(by_hand.intensity).mean(), 1e-12))
    percent = 100 * np.abs(by_hand.intensity - mean) / size
    tolerance = (
        TOLERANCE_PERCENT if channel.tolerance_percent is None else channel.tolerance_percent
    )
    differs = (hours >= LEAST_COVERAGE * by_hand.duration_h) & (percent > tolerance + 1e-6)
    if differs.any():
        wrong = by_hand[differs]
        when = wrong.covered
        what = _MISMATCH(
            journal=wording.channel_name(channel.key),
            logger=wording.channel_name(logger),
            difference=Quantity(percent[differs].max(), "%", decimals=1),
            during=wording.time_of(when, plant.time_zone),
            tolerance=Quantity(tolerance, "%"),
        )
        rounds = zip(wrong.start_ms, wrong.end_ms, percent[differs], strict=True)
        yield make_check(
            "journal_mismatch",
            "warning",
            what,
            size=percent[differs].max(),
            events=tuple(
                Event(int(start), int(end), {"size": float(off)}) for start, end, off in rounds
            ),
            channels=(logger, channel.key),
            asset=channel.asset,
            spans=spans.as_tuples(when),
        )


def _comparable(outcome: Outcome, key: str) -> Track:
    """As measured, with pressures absolute and temperatures in kelvin."""
    track, plant = outcome.measured[key], outcome.plant
    zero = true_zero(plant.plan.channels[key].input.unit)
    return replace(track, values=absolute_values(plant, key, track) - zero)

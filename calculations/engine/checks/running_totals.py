"""A counter that was declared as a rate or an amount, and so is added up over and over."""

from collections.abc import Iterator

import numpy as np

from calculations.engine import spans, wording
from calculations.engine.checks.resting import tonnes_resting_on
from calculations.engine.fault_codes import codes_of
from calculations.engine.measuring import excluded_time, taken_inside
from calculations.engine.outcome import Outcome
from calculations.engine.results import Check, Cure, make_check
from projects.messages import Quantity, message_template

_NEVER_FALLS = message_template(
    "running_total.never_falls",
    "{channel} never falls in {count} readings, and rises from {first} to {last}. Each of them "
    "is counted as if it were new.",
)
_CAUSE = message_template(
    "running_total.cause", "Is this column a running total, such as a counter's dial?"
)
_ADVICE = message_template(
    "running_total.advice",
    "Import the column into a channel that is read as a counter, or map another column.",
)


def running_total_checks(outcome: Outcome) -> Iterator[Check]:
    plant = outcome.plant
    guards = plant.methodology.guards
    if not guards.running_total_readings:
        return
    for key, use in plant.plan.channels.items():
        when = spans.intersection(outcome.reliance.used[key], plant.period)
        if use.channel.reading not in ("rate", "amount") or not len(when):
            continue
        readings = outcome.readings[key]
        if len(excluded := excluded_time(plant.inputs, key)) or not _all_inside(outcome, key):
            inside = spans.touches(plant.period, readings.start_ms, readings.end_ms)
            readings = readings[inside & ~taken_inside(readings, excluded)]
        if "fault_code" in outcome.set_aside[key]:
            readings = readings[~codes_of(use.channel, readings, guards.fault_code_factor).found]
        values = readings.values
        steps = np.diff(values)
        if len(values) < guards.running_total_readings or (steps < 0).any():
            continue
        if np.count_nonzero(steps) > len(steps) / 2:
            first, last = (Quantity(float(values[at]), use.channel.unit, 7) for at in (0, -1))
            yield make_check(
                "looks_like_counter",
                "blocking",
                _NEVER_FALLS(
                    channel=wording.channel_name(key), count=len(values), first=first, last=last
                ),
                cause=_CAUSE(),
                advice=_ADVICE(),
                cures=(Cure("channel", key),),
                channels=(key,),
                asset=use.channel.asset,
                spans=spans.as_tuples(when),
                tonnes=tonnes_resting_on(outcome, {key: when}),
            )


def _all_inside(outcome: Outcome, key: str) -> bool:
    """Most channels hold only the period's readings, and need no search for them."""
    readings, (start_ms, end_ms) = outcome.readings[key], outcome.plant.grid.span_ms
    return not len(readings) or bool(
        readings.end_ms[0] > start_ms and readings.start_ms[-1] < end_ms
    )

"""Tonnes that hang on something which has not happened yet."""

from collections.abc import Mapping

from msgspec.structs import replace

from calculations.engine import spans
from calculations.engine.calculation import Calculation, reductions_of
from calculations.engine.calibrations import Doubt, rule_on, served_time
from calculations.engine.inputs import Inputs, Meter, Substitution
from calculations.engine.outcome import Outcome
from calculations.engine.substitutions import filled
from monitoring.cover import CoverSpan
from monitoring.readings import Readings


def lapse_cost_per_day(calculation: Calculation) -> dict[str, float]:
    """By meter tag: what a lapse would cost on an average day with readings in this period.

    Meters whose readings do not bear on the period are left out.
    """
    costs = {
        meter.tag: _lapse_cost(calculation.outcome, meter) for meter in calculation.inputs.meters
    }
    return {tag: cost for tag, cost in costs.items() if cost is not None}


def substitution_effect(
    inputs: Inputs, readings: Mapping[str, Readings], substitution: Substitution
) -> float:
    """By how many tonnes it would raise ER. `readings` must cover what it refers to."""
    others = tuple(each for each in inputs.substitutions if each != substitution)
    without_t = reductions_of(replace(inputs, substitutions=others), readings)
    with_t = reductions_of(replace(inputs, substitutions=(*others, substitution)), readings)
    return with_t - without_t


def _lapse_cost(outcome: Outcome, meter: Meter) -> float | None:
    plant, measured = outcome.plant, outcome.measured
    when = served_time(plant.inputs, meter.tag, outcome.reliance.used)
    read = spans.union(spans.intersection(measured[key].covered, when[key]) for key in when)
    days = spans.hours(spans.intersection(read, plant.period)) / 24
    if not days:
        return None
    lapse = Doubt(meter, CoverSpan("missing", None, None, meter.max_error), when)
    trials = rule_on(
        plant, measured, [lapse], lambda tracks: plant.reductions_t(filled(tracks, outcome.fills))
    )
    ruling, _ = next(trials)
    return ruling.tonnes / days

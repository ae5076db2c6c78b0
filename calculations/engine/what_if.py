"""Tonnes that hang on something which has not happened yet."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from calculations.engine import spans, wording
from calculations.engine.calculation import Calculation, outcome_of
from calculations.engine.calibrations import Doubt, rule_on, served_time
from calculations.engine.inputs import Inputs, Meter, Substitution
from calculations.engine.outcome import Outcome
from calculations.engine.scope import Scope
from calculations.engine.substitutions import filled
from calculations.engine.substitutions.fill import Fill
from monitoring.cover import CoverSpan
from monitoring.readings import Readings


class Effect(NamedTuple):
    tonnes: float | None  # by which a substitution raises ER; an inventory has none
    remarks: list[str]  # on what keeps it from earning more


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
) -> Effect:
    """`readings` must cover what it refers to."""
    others = tuple(each for each in inputs.substitutions if each != substitution)
    without = outcome_of(Scope.of(replace(inputs, substitutions=others), readings))
    outcome = outcome_of(Scope.of(replace(inputs, substitutions=(*others, substitution)), readings))
    fills = (fill for fill in outcome.fills if fill.substitution == substitution)
    remarks = [remark for fill in fills for remark in _limits_of(fill, outcome)]
    return Effect(outcome.reductions_t - without.reductions_t, remarks)


def _limits_of(fill: Fill, outcome: Outcome) -> Iterator[str]:
    plant, refused = outcome.plant, {why: when for why, when in fill.refused.items() if len(when)}
    for why, when in refused.items():
        yield f"It does not fill {fill.target} {wording.during(when, plant.time_zone)}: {why}."
    if not len(fill.when) and not refused:
        yield f"{fill.target} has no gap to fill in this time."
    assets = set(plant.plan.channels[fill.target].assets)
    lacking = [
        key
        for key, gaps in outcome.gaps.items()
        if assets & set(plant.counted[key].assets) and spans.overlap(gaps, fill.when)
    ]
    if lacking:
        yield (
            f"Still missing in the time that it fills: {wording.listed(lacking)}. What rests on "
            "them is a gap until each has a substitution too."
        )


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

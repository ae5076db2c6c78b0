"""Parameters that contradict each other, or the crediting period."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from calculations.engine import spans
from calculations.engine.checks.echoes import IMPOSSIBLE_PARAMETER
from calculations.engine.checks.given_values import GivenValue, given_values, parameter_name
from calculations.engine.formulas.arithmetic import TOLERANCE
from calculations.engine.formulas.timeline import Grain
from calculations.engine.plant import Plant
from calculations.engine.results import Check, Cure, make_check
from projects.messages import Message, Quantity, Term, message_template
from projects.methodologies.tree import Ref

CODE = "parameters_disagree"

_ABOVE = message_template(
    "parameters_disagree.above",
    "{parameter} ({meaning}) is {value}, but cannot be above {other} ({other_meaning}), which is "
    "{limit}.",
)
_ABOVE_CAUSE = message_template(
    "parameters_disagree.above.cause",
    "One of the two has a wrong digit or unit, or they are swapped.",
)
_ABOVE_ADVICE = message_template(
    "parameters_disagree.above.advice",
    "Compare both with their sources, and correct the wrong one.",
)
_NOT_CONSECUTIVE = message_template(
    "parameters_disagree.not_consecutive",
    "The baseline years of {parameters} are {years}, but must follow each other.",
)
_TOO_LATE = message_template(
    "parameters_disagree.too_late",
    "The baseline years of {parameters} are {years}, but must end before the crediting period "
    "starts on {day}.",
)
_OUTLYING = message_template(
    "unusual_parameter.outlying_year",
    "{parameter} is {value} for {year}, but at most {other} in the other baseline years.",
)
_OUTLYING_CAUSE = message_template(
    "unusual_parameter.outlying_year.cause", "Has that year's value a digit too many?"
)
_OUTLYING_ADVICE = message_template(
    "unusual_parameter.outlying_year.advice",
    "Compare it with its source. Correct it, or explain why that year differed.",
)
_YEARS_ADVICE = message_template(
    "parameters_disagree.years.advice",
    "Enter the values of the years just before the project began.",
)


def agreement_checks(plant: Plant, others: Sequence[Check]) -> Iterator[Check]:
    """A parameter that `others` already call impossible is not compared."""
    impossible = {
        cure.key for check in others if check.code == IMPOSSIBLE_PARAMETER for cure in check.cures
    }
    values = list(given_values(plant))
    yield from _order_checks(plant, values, impossible)
    if plant.methodology.guards.baseline_years:
        yield from _baseline_checks(plant, values)
    if spread := plant.methodology.guards.baseline_spread:
        doubted = {cure for check in others for cure in check.cures}
        for value in values:
            if value.declared.by_year > 1 and value.cure not in doubted:
                yield from _outlying_year(value, spread)


def _order_checks(plant: Plant, values: list[GivenValue], impossible: set[str]) -> Iterator[Check]:
    """Compare each pair of which the project gave at least one value, once for each owner."""
    pairs: dict[tuple[Ref, Ref], None] = {}
    for lower in plant.methodology.parameters.values():
        names = (lower.symbol, lower.not_above)
        if not lower.not_above or impossible.intersection(names):
            continue
        for ref in (ref for each in values if each.declared.symbol in names for ref in each.served):
            first, second = (plant.plan.parameters.shared(ref._replace(symbol=n)) for n in names)
            asset = first.asset or second.asset
            pairs[first._replace(asset=asset), second._replace(asset=asset)] = None
    for first, second in pairs:
        yield from _out_of_order(plant, first, second)


def _out_of_order(plant: Plant, lower: Ref, upper: Ref) -> Iterator[Check]:
    plan, parameters = plant.plan, plant.methodology.parameters
    declared = parameters[lower.symbol]
    for slot in range(1, declared.by_year + 1) if declared.by_year else [0]:
        values, limits = (plan.parameters[r._replace(slot=slot)].values for r in (lower, upper))
        above = values - limits > TOLERANCE * np.abs(limits)
        above &= plan.in_service(lower.asset, Grain.PART)
        if not above.any():
            continue
        part = int(above.argmax())
        rows = plan.timeline.regrain_mask(above, Grain.PART, Grain.INTERVAL)
        what = _ABOVE(
            parameter=parameter_name(lower.symbol, lower.asset, lower.pollutant),
            meaning=Term(declared.label),
            value=Quantity(float(values[part]), declared.unit, 6),
            other=parameter_name(upper.symbol),
            other_meaning=Term(parameters[upper.symbol].label),
            limit=Quantity(float(limits[part]), declared.unit, 6),
        )
        yield make_check(
            CODE,
            "blocking",
            what,
            cause=_ABOVE_CAUSE(),
            advice=_ABOVE_ADVICE(),
            cures=tuple(Cure("parameter", ref.symbol, ref.asset) for ref in (lower, upper)),
            asset=lower.asset,
            spans=spans.as_tuples(spans.joined(plant.grid.start_ms[rows], plant.grid.end_ms[rows])),
            facts=(lower.symbol, lower.pollutant),
        )
        return


def _baseline_checks(plant: Plant, values: list[GivenValue]) -> Iterator[Check]:
    by_years: dict[tuple[int, ...], list[GivenValue]] = defaultdict(list)
    for value in values:
        if value.declared.by_year:
            by_years[tuple(sorted(value.record.by_year))].append(value)
    for years, alike in by_years.items():
        if what := _baseline_fault(plant, years, alike):
            cures = tuple(value.cure for value in alike)
            yield make_check(
                CODE, "blocking", what, advice=_YEARS_ADVICE(), cures=cures, facts=years
            )


def _outlying_year(value: GivenValue, spread: float) -> Iterator[Check]:
    """One year that is far too large lifts the mean, and with it a cap."""
    by_year, unit = value.record.by_year, value.record.unit
    *_, second, year = sorted(by_year, key=by_year.__getitem__)
    if by_year[year] > spread * by_year[second] > 0:
        what = _OUTLYING(
            parameter=value.name,
            value=Quantity(by_year[year], unit, 6),
            year=str(year),
            other=Quantity(by_year[second], unit, 6),
        )
        yield make_check(
            "unusual_parameter",
            "warning",
            what,
            cause=_OUTLYING_CAUSE(),
            advice=_OUTLYING_ADVICE(),
            cures=(value.cure,),
            asset=value.record.asset,
            facts=(value.declared.symbol, year),
        )


def _baseline_fault(
    plant: Plant, years: tuple[int, ...], values: list[GivenValue]
) -> Message | None:
    told = {"parameters": [value.name for value in values], "years": [str(y) for y in years]}
    if years[-1] - years[0] != len(years) - 1:
        return _NOT_CONSECUTIVE(**told)
    starts = plant.inputs.crediting_starts or plant.inputs.first_day
    return _TOO_LATE(day=starts, **told) if years[-1] >= starts.year else None

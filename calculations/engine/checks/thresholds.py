"""What the law asks of metered emissions: availability, tolerance, and limits by year."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from calculations.engine import spans, wording
from calculations.engine.formulas.arithmetic import is_above
from calculations.engine.formulas.timeline import Grain
from calculations.engine.inputs import Days
from calculations.engine.outcome import Outcome
from calculations.engine.plant import Plant
from calculations.engine.results import AssetUncertainty, Check, Figures, make_check
from projects.messages import Message, Quantity, Term, message_template
from projects.methodologies.metered import Availability, Limit
from projects.methodologies.tree import Ref

AVAILABILITY_TOO_LOW = "availability_too_low"
ABOVE_TOLERANCE = "uncertainty_above_tolerance"

_UNAVAILABLE = message_template(
    "availability.what",
    "In {year}, {asset} was measured for {share} of its time. It must be more than {least}.",
)
_UNAVAILABLE_ADVICE = message_template(
    "availability.advice",
    "Import the missing readings. Record downtime for recalibration or repair in the journal, "
    "as a calibration or as maintenance, with its start and end.",
)
_UNCERTAIN = message_template(
    "tolerance.what",
    "In {year}, the emissions of {asset} are uncertain by {expanded}. The tolerance is "
    "{tolerance}.",
)
_UNCERTAIN_ADVICE = message_template(
    "tolerance.advice",
    "Check the permissible errors of its meters against their data sheets. If they are right, "
    "it needs better meters.",
)
_EXCEEDED = message_template(
    "limit.exceeded", "In {year}, “{figure}” is {value}. The limit since {since} is {limit}."
)
_AHEAD = message_template(
    "limit.ahead", "In {year}, “{figure}” is {value}. From {since}, the limit will be {limit}."
)
_OVER_NOTHING = message_template(
    "limit.over_nothing",
    "In {year}, “{amount}” is {value} while “{basis}” is zero. The limit from {since} is {limit}.",
)
_LIMIT_ADVICE = message_template(
    "limit.advice", "Check the figures behind it, and say what the mine does to lower it."
)


def threshold_checks(
    outcome: Outcome, years: dict[str, Figures], uncertainties: Sequence[AssetUncertainty]
) -> Iterator[Check]:
    plant = outcome.plant
    if not (metered := plant.methodology.metered):
        return
    for year, figures in years.items():
        if metered.availability:
            yield from _availability_checks(plant, metered.availability, year, figures)
        for limit in metered.limits.values():
            if plant.plan.model.holds(limit.when):
                yield from _limit_checks(outcome, limit, year, figures)
    unit = plant.methodology.tonnes_unit
    for each in uncertainties:
        if is_above(each.expanded, each.tolerance):
            what = _UNCERTAIN(
                year=each.year,
                asset=wording.asset_name(each.asset),
                expanded=Quantity(each.expanded, unit),
                tolerance=Quantity(each.tolerance, unit),
            )
            subject = {"asset": each.asset, "size": each.expanded, "advice": _UNCERTAIN_ADVICE()}
            yield _warning(plant, ABOVE_TOLERANCE, each.year, what, **subject)


def _availability_checks(
    plant: Plant, availability: Availability, year: str, figures: Figures
) -> Iterator[Check]:
    for asset in plant.inputs.assets:
        percent = figures.get(f"{availability.symbol}[{asset.key}]")
        if isinstance(percent, float) and not is_above(percent, availability.above_percent):
            what = _UNAVAILABLE(
                year=year,
                asset=wording.asset_name(asset.key),
                share=Quantity(percent, "%"),
                least=Quantity(availability.above_percent, "%"),
            )
            subject = {"asset": asset.key, "size": 100 - percent, "advice": _UNAVAILABLE_ADVICE()}
            yield _warning(plant, AVAILABILITY_TOO_LOW, year, what, **subject)


def _amount_over_nothing(outcome: Outcome, limit: Limit, year: str, figures: Figures) -> float:
    """Return a ratio's amount where its basis was read and is zero, and else 0."""
    amount = figures.get(limit.amount)
    if not (isinstance(amount, float) and limit.per_input and figures.get(limit.basis) == 0):
        return 0.0
    was_read = outcome.evaluation.known(Ref(limit.per_input), Grain.YEAR)
    return amount if was_read[outcome.plant.grid.years.labels.index(year)] else 0.0


def _limit_checks(outcome: Outcome, limit: Limit, year: str, figures: Figures) -> Iterator[Check]:
    """Of the limits to come, the first that the figure would break is named."""
    plant, symbol = outcome.plant, outcome.plant.methodology.symbol
    value, declared = figures.get(limit.symbol), symbol(limit.symbol)
    if over_nothing := _amount_over_nothing(outcome, limit, year, figures):
        value, broken = over_nothing, list(limit.steps)
    elif isinstance(value, float):
        broken = [step for step in limit.steps if is_above(value, step.at_most)]
    else:
        return
    now = [step for step in broken if step == limit.in_force(int(year))]
    ahead = [step for step in broken if step.from_year > int(year)]
    for code, template, steps in ((limit.exceeded, _EXCEEDED, now), (limit.ahead, _AHEAD, ahead)):
        if code and steps:
            step = min(steps, key=lambda each: each.from_year)
            since, at_most = str(step.from_year), Quantity(step.at_most, declared.unit)
            if over_nothing:
                what = _OVER_NOTHING(
                    year=year,
                    amount=Term(symbol(limit.amount).label),
                    value=Quantity(value, symbol(limit.amount).unit),
                    basis=Term(symbol(limit.basis).label),
                    since=since,
                    limit=at_most,
                )
            else:
                what = template(
                    year=year,
                    figure=Term(declared.label),
                    value=Quantity(value, declared.unit),
                    since=since,
                    limit=at_most,
                )
            subject = {"size": value, "facts": step.from_year, "advice": _LIMIT_ADVICE()}
            yield _warning(plant, code, year, what, **subject)


def _warning(plant: Plant, code: str, year: str, what: Message, **subject: Any) -> Check:
    days = Days(first=date(int(year), 1, 1), last=date(int(year), 12, 31))
    when = spans.intersection(spans.of_days([days], plant.time_zone), plant.period)
    return make_check(code, "warning", what, spans=spans.as_tuples(when), **subject)

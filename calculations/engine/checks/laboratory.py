"""Laboratory values that are too old, or have no date. They still apply."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from dateutil.relativedelta import relativedelta

from calculations.engine import spans, wording
from calculations.engine.checks.given_values import GivenValue, given_values
from calculations.engine.grid import day_start_ms
from calculations.engine.plant import Plant
from calculations.engine.results import Check, make_check
from calculations.engine.spans import Spans
from projects.messages import message_template
from projects.methodologies.tree import Apply, Ref, walk

_TOO_OLD = message_template(
    "lab_analysis.too_old",
    "The analysis of {day} that gives {parameters} is good for {months} months, but was still "
    "used {during}.",
)
_UNDATED = message_template(
    "lab_analysis.undated",
    "The analysis that gives {parameters} has no first day, so nothing shows that it is less "
    "than {months} months old.",
)
_ENTER_NEW = message_template(
    "lab_analysis.too_old.advice", "Enter the values of a newer analysis, from its day."
)
_ENTER_DAY = message_template(
    "lab_analysis.undated.advice", "Enter the day of the analysis under “Valid from”."
)


def laboratory_checks(plant: Plant) -> Iterator[Check]:
    """The values of one analysis share their first day, and give one item."""
    analyses: dict[tuple[date | None, int], list[GivenValue]] = defaultdict(list)
    for value in given_values(plant):
        if value.declared.valid_months and len(_overdue(value)) and _is_needed(value):
            analyses[value.record.days.first, value.declared.valid_months].append(value)
    for (first_day, months), values in analyses.items():
        when = spans.union(map(_overdue, values))
        told = {"parameters": [value.name for value in values], "months": months}
        during = wording.time_of(when, plant.time_zone)
        assets = {value.record.asset for value in values}
        yield make_check(
            "lab_analysis_missing",
            "warning",
            _TOO_OLD(day=first_day, during=during, **told) if first_day else _UNDATED(**told),
            advice=_ENTER_NEW() if first_day else _ENTER_DAY(),
            cures=tuple(value.cure for value in values),
            asset=assets.pop() if len(assets) == 1 else "",
            spans=spans.as_tuples(when),
            facts=(first_day, sorted(value.declared.symbol for value in values)),
        )


def _overdue(value: GivenValue) -> Spans:
    first_day, last_day = value.record.days.first, value.plant.grid.last_day
    if first_day is None:
        return value.when
    ends = min(first_day, last_day) + relativedelta(months=value.declared.valid_months)
    after = spans.between(day_start_ms(ends, value.plant.time_zone), None)
    return spans.intersection(value.when, after)


def _is_needed(value: GivenValue) -> bool:
    """A value that only a branch not taken would use, such as one below a threshold, is not."""
    plan = value.plant.plan
    trees = (plan.tree(ref) for ref in plan.model.used if plan.model.is_equation(ref))
    for node in (node for tree in trees for node in walk(tree)):
        match node:
            case Apply("known", [Ref(symbol)]) if symbol == value.declared.symbol:
                return True
    has_default = plan.plant.default(value.served[0])[0] is not None
    return has_default or bool(value.plant_with(None).plan.missing_parameters)

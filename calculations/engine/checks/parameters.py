"""Parameters that are impossible, that replace a value fixed by the source, or that are unusual."""

from collections.abc import Iterator

from msgspec.structs import replace

from calculations.engine import spans
from calculations.engine.checks.echoes import IMPOSSIBLE_PARAMETER
from calculations.engine.checks.given_values import GivenValue, given_values
from calculations.engine.errors import CalculationError
from calculations.engine.inputs import Parameter
from calculations.engine.outcome import Outcome
from calculations.engine.plant import is_lower
from calculations.engine.results import Check, Severity, make_check
from projects.messages import Message, Quantity, message_template, sentences
from projects.methodologies import units
from projects.methodologies.parameter_doubts import Doubt, doubt_about, usual_at
from projects.notation import EXACT_DIGITS

_OVERRIDDEN = message_template(
    "default_overridden",
    "{parameter} is {value} in place of the methodology's {default}, and this raises the claim.",
)
_LOWERS_EMISSIONS = message_template(
    "default_overridden.emissions",
    "{parameter} is {value} in place of the methodology's {default}, and this lowers the "
    "emissions.",
)
_CORRECT_IT = message_template("impossible_parameter.advice", "Correct the value or its unit.")
_CHECK_IT = message_template(
    "unusual_parameter.advice",
    "Compare the value and its unit with the source. Correct them, or explain why they are right.",
)
_JUSTIFY_IT = message_template(
    "default_overridden.advice",
    "Remove the value to use the methodology's, or name the decision that allows yours.",
)


def parameter_checks(outcome: Outcome) -> Iterator[Check]:
    """Give each value one item at most: the gravest."""
    setup = outcome.plant.plan.plant
    for value in given_values(outcome.plant):
        ranges = (usual_at(setup, ref) for ref in value.served)
        doubt = doubt_about(value.declared, value.name, value.numbers, value.record.unit, ranges)
        if doubt and doubt.impossible:
            yield _doubtful(outcome, value, doubt)
        elif overridden := _overridden(outcome, value, doubt):
            yield overridden
        elif doubt:
            yield _doubtful(outcome, value, doubt)


def _doubtful(outcome: Outcome, value: GivenValue, doubt: Doubt) -> Check:
    other_t = _reductions_with(outcome, value, _nearest_usual(value, doubt))
    tonnes = None if other_t is None else abs(outcome.reductions_t - other_t)
    if doubt.impossible:
        code, advice = IMPOSSIBLE_PARAMETER, _CORRECT_IT()
    else:
        code, advice = "unusual_parameter", _CHECK_IT()
    severity: Severity = "blocking" if doubt.impossible else "warning"
    return _check(value, code, severity, doubt.what, doubt.cause, advice, tonnes)


def _nearest_usual(value: GivenValue, doubt: Doubt) -> Parameter:
    """Return the record with the value that was probably meant, or else the nearest usual one."""
    record, unit = value.record, value.declared.unit
    if doubt.meant:
        usual = units.convert(doubt.meant.value, doubt.meant.unit, unit)
    else:
        usual = doubt.usual.nearest(units.convert(doubt.value, record.unit, unit))
    number = units.convert(usual, unit, record.unit)
    if record.value is not None:
        return replace(record, value=number)
    by_year = {
        year: each if doubt.usual.holds(units.convert(each, record.unit, unit)) else number
        for year, each in record.by_year.items()
    }
    return replace(record, by_year=by_year)


def _overridden(outcome: Outcome, value: GivenValue, doubt: Doubt | None) -> Check | None:
    record, declared = value.record, value.declared
    default, _ = value.plant.plan.plant.default(value.served[0])
    if not declared.fixed or not isinstance(default, float):
        return None
    # Without an asset's own value the site's would hold, and that may be no default either.
    restored = replace(record, value=default, unit=declared.unit, by_year={})
    default_t = _reductions_with(outcome, value, restored if record.asset else None)
    if default_t is None or not is_lower(default_t, outcome.reductions_t):
        return None
    template = _LOWERS_EMISSIONS if value.plant.methodology.metered else _OVERRIDDEN
    what = template(
        parameter=value.name,
        value=Quantity(value.numbers[0], record.unit, EXACT_DIGITS),
        default=Quantity(default, declared.unit, EXACT_DIGITS),
    )
    cause = sentences(doubt.what, doubt.cause) if doubt else None
    tonnes = outcome.reductions_t - default_t
    return _check(value, "default_overridden", "warning", what, cause, _JUSTIFY_IT(), tonnes)


def _reductions_with(outcome: Outcome, value: GivenValue, other: Parameter | None) -> float | None:
    if not outcome.plant.methodology.main_symbol:
        return None
    try:
        return value.plant_with(other).reductions_t(outcome.final)
    except CalculationError:
        return None


def _check(
    value: GivenValue,
    code: str,
    severity: Severity,
    what: Message,
    cause: Message | None,
    advice: Message,
    tonnes: float | None,
) -> Check:
    return make_check(
        code,
        severity,
        what,
        cause=cause,
        advice=advice,
        cures=(value.cure,),
        asset=value.record.asset,
        spans=spans.as_tuples(value.when),
        tonnes=tonnes,
        facts=(value.declared.symbol, value.record.pollutant),
    )

"""The part of a methodology's reference page that shows its parameters' limits and its balances."""

from collections.abc import Iterator

from projects.methodologies.balances import Balance, Standstill
from projects.methodologies.declarations import Parameter
from projects.methodologies.methodology import Methodology
from projects.methodologies.parameter_ranges import Range, possible_range, usual_range
from projects.methodologies.reference_guards import Section, between
from projects.notation import quantity, significant


def limit_sections(methodology: Methodology) -> Iterator[Section]:
    rows = [_parameter_row(each) for each in methodology.parameters.values()]
    header = ["Symbol", "Possible", "Usual", "Also"]
    yield "Limits of the parameters", header, [row for row in rows if any(row[1:])]
    rules = [
        [_rule(each), ", ".join(each.assets) or each.when, each.severity, f"`{each.code}`"]
        for each in methodology.comparisons
    ]
    yield "Balances", ["Raised when", "Where", "Severity", "Check"], rules
    if to_date := methodology.year_to_date:
        ends = {"start": "the period's start", "end": "the period's end"}
        yield (
            f"Carried from earlier in the year, since its first `{to_date.starts_with}` readings",
            ["Symbol", "Meaning", "Adds up", "As calculated up to"],
            [[f"`{k}`", c.label, f"`{c.of}`", ends[c.as_at]] for k, c in to_date.carried.items()],
        )


def _parameter_row(parameter: Parameter) -> list[str]:
    possible = _in_words(possible_range(parameter), parameter.unit)
    usual = [_in_words(usual_range(parameter), parameter.unit)]
    if parameter.table and parameter.usual_times_default:
        low, high = map(significant, parameter.usual_times_default)
        usual.append(f"{low} to {high} times the table's value")
    for choice, ends in parameter.usual_for.items():
        usual.append(f"`{choice}`: {_in_words(Range(*ends), parameter.unit)}")
    remarks = {
        "fixed by the source": parameter.fixed,
        f"not above `{parameter.not_above}`": parameter.not_above,
        f"good for {parameter.valid_months} months": parameter.valid_months,
    }
    return [
        f"`{parameter.variant_of or parameter.symbol}`",
        possible or between(parameter.minimum, parameter.maximum, parameter.unit),
        "; ".join(filter(None, usual)),
        "; ".join(remark for remark, applies in remarks.items() if applies),
    ]


def _in_words(limits: Range | None, unit: str) -> str:
    return between(limits.low, limits.high, unit) if limits else ""


def _rule(comparison: Balance | Standstill) -> str:
    if isinstance(comparison, Balance):
        rule = _balance_rule(comparison)
    else:
        amounts = " or ".join(f"`{name}`" for name in comparison.amounts)
        still = f"`{comparison.output}` is zero" if comparison.output else "the journal has a stop"
        length = f" for {comparison.least_hours:g} h or more" if comparison.least_hours else ""
        rule = f"{amounts} is above zero while {still}{length}."
    if comparison.worth:
        rule += f" An excess worth under {comparison.least_tonnes:g} t passes."
    return rule


def _balance_rule(balance: Balance) -> str:
    sides = {"below": balance.at_least, "above": balance.at_most}
    limits = " or ".join(
        f"{side} {quantity(limit, balance.unit)}"
        for side, limit in sides.items()
        if limit is not None
    )
    rule = f"`{balance.amount}` over `{balance.basis}` is {limits} for a {balance.per}"
    if balance.skip_idle:
        rule += f" with any `{balance.basis}`"
    if balance.gap_factor:
        rule += f", or in a gap of the latter is over {balance.gap_factor:g} times its highest"
    return f"{rule}."

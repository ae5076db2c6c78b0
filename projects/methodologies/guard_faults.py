"""Finds the faults in a file's parameter ranges, balances and year-to-date figures."""

from collections.abc import Iterator
from string import Formatter

from projects.errors import unknown
from projects.methodologies import units
from projects.methodologies.balances import MESSAGE_FIELDS, Balance, Standstill
from projects.methodologies.declarations import Equation, Input, Parameter
from projects.methodologies.errors import UnitError
from projects.methodologies.methodology import MethodologyFile
from projects.methodologies.parameter_ranges import possible_range


def guard_faults(file: MethodologyFile) -> Iterator[str]:
    """Call it only for a file whose symbols have known units."""
    for parameter in file.parameters.values():
        yield from _placed(parameter.symbol, _parameter_faults(file, parameter))
    for key, declared in file.inputs.items():
        if declared.moves_with and declared.moves_with not in file.inputs:
            yield f"{key}: moves_with: {unknown('input', declared.moves_with, file.inputs)}"
    for key, balance in file.balances.items():
        yield from _placed(f"balances.{key}", _balance_faults(file, balance))
    for key, standstill in file.standstills.items():
        yield from _placed(f"standstills.{key}", _standstill_faults(file, standstill))
    yield from _placed("year_to_date", _year_to_date_faults(file))
    for equation in file.equations.values():
        yield from _placed(equation.symbol, _true_up_faults(file, equation))


def _placed(place: str, faults: Iterator[str]) -> Iterator[str]:
    return (f"{place}: {fault}" for fault in faults)


def _parameter_faults(file: MethodologyFile, parameter: Parameter) -> Iterator[str]:
    ranges = {
        "possible": parameter.possible,
        "possible_times_default": parameter.possible_times_default,
        "usual": parameter.usual,
        "usual_times_default": parameter.usual_times_default,
        **{f"usual_for.{choice}": ends for choice, ends in parameter.usual_for.items()},
    }
    wrong = [key for key, ends in ranges.items() if ends and (len(ends) != 2 or ends[0] > ends[1])]
    yield from (f"Write {key} as [lowest, highest]." for key in wrong)
    if parameter.possible_times_default and not parameter.default:
        yield "possible_times_default needs a default other than zero."
    if (parameter.fixed or parameter.usual_times_default) and (
        parameter.default is None and not parameter.table
    ):
        yield "fixed and usual_times_default need a default or a table."
    possible = None if wrong else possible_range(parameter)
    if possible and parameter.default is not None and not possible.holds(parameter.default):
        yield "The default lies outside the possible range."
    if parameter.usual_by or parameter.usual_for:
        yield from _usual_by_faults(file, parameter)
    if parameter.not_above:
        yield from _not_above_faults(file, parameter)


def _usual_by_faults(file: MethodologyFile, parameter: Parameter) -> Iterator[str]:
    options = dict(file.options)
    for kind in file.kinds_of(parameter.symbol):
        options |= file.asset_kinds[kind].options
    if parameter.usual_by not in options:
        yield f"usual_by: {unknown('option', parameter.usual_by, options)}"
        return
    choices = [str(choice.value) for choice in options[parameter.usual_by].choices]
    for choice in parameter.usual_for:
        if choice not in choices:
            yield f"usual_for: {unknown('choice', choice, choices)}"


def _not_above_faults(file: MethodologyFile, parameter: Parameter) -> Iterator[str]:
    other = file.parameters.get(parameter.not_above)
    if other is None:
        yield f"not_above: {unknown('parameter', parameter.not_above, file.parameters)}"
        return
    shapes = [(each.unit, each.by_year, each.per_pollutant) for each in (parameter, other)]
    if shapes[0] != shapes[1]:
        yield f"not_above: {other.symbol} must have the same unit, by_year and per_pollutant."


def _balance_faults(file: MethodologyFile, balance: Balance) -> Iterator[str]:
    if faults := list(_comparison_faults(file, balance, (balance.amount, balance.basis))):
        yield from faults
        return
    for name in (balance.amount, balance.basis):
        yield from _lacking(file, name, balance.assets)
    if balance.at_least is None and balance.at_most is None:
        yield "Give at_least, at_most or both."
    amount, basis = (units.measure(file.symbol(n).unit) for n in (balance.amount, balance.basis))
    try:
        if units.measure(balance.unit).dimensions != (amount / basis).dimensions:
            yield f"Wrong dimensions: {balance.amount} over {balance.basis} is {amount / basis}."
    except UnitError as error:
        yield str(error)


def _standstill_faults(file: MethodologyFile, standstill: Standstill) -> Iterator[str]:
    output = (standstill.output,) if standstill.output else ()
    if faults := list(_comparison_faults(file, standstill, (*standstill.amounts, *output))):
        yield from faults
        return
    for name in output:
        yield from _lacking(file, name, standstill.assets)


def _comparison_faults(
    file: MethodologyFile, comparison: Balance | Standstill, compared: tuple[str, ...]
) -> Iterator[str]:
    for kind in comparison.assets:
        if kind not in file.asset_kinds:
            yield unknown("asset kind", kind, file.asset_kinds)
    for name in (*compared, *comparison.worth):
        declared = file.inputs.get(name) or file.equations.get(name)
        if declared is None:
            yield unknown("input or equation", name, [*file.inputs, *file.equations])
        elif not _is_interval_amount(declared):
            yield f'{name} must be an amount with per = "interval", and not per pollutant.'
        elif name in comparison.worth and units.measure(declared.unit) != units.measure("t"):
            yield f"worth: {name} must be in tonnes."
    known = MESSAGE_FIELDS[type(comparison)]
    text = " ".join((comparison.message, comparison.cause, comparison.advice))
    try:
        fields = [field for _, field, _, _ in Formatter().parse(text) if field is not None]
    except ValueError as error:
        yield f"The message cannot be read: {error}."
        return
    yield from (unknown("field", field, known) for field in fields if field not in known)


def _is_interval_amount(declared: Input | Equation) -> bool:
    by_interval = isinstance(declared, Input) or declared.per == "interval"
    return by_interval and declared.kind == "amount" and not declared.per_pollutant


def _lacking(file: MethodologyFile, name: str, kinds: tuple[str, ...]) -> Iterator[str]:
    having = file.kinds_of(name)
    for kind in kinds:
        if having and kind not in having:
            yield f"An asset of kind {kind} has no {name}."


def _year_to_date_faults(file: MethodologyFile) -> Iterator[str]:
    if not file.year_to_date:
        return
    first = file.year_to_date.starts_with
    if first not in file.site_inputs:
        yield f"starts_with: {unknown('site input', first, file.site_inputs)}"
    for key, carried in file.year_to_date.carried.items():
        if key in (*file.options, *file.inputs, *file.parameters, *file.equations):
            yield f"{key}: The name is taken twice. Options and symbols each need their own."
        source = file.equations.get(carried.of)
        if source is None:
            yield f"{key}: {unknown('equation', carried.of, file.equations)}"
        elif not _is_site_amount(source) or source.per not in ("interval", "month"):
            yield f"{key}: {carried.of} must be an amount of the site, per interval or month."


def _true_up_faults(file: MethodologyFile, equation: Equation) -> Iterator[str]:
    if not equation.true_up:
        return
    true_up = file.equations.get(equation.true_up)
    if true_up is None or equation.true_up not in file.results:
        yield f"true_up: {unknown('result', equation.true_up, file.results)}"
    elif not (_is_site_amount(true_up) and true_up.per == "year" and true_up.unit == equation.unit):
        yield f"true_up: {true_up.symbol} must be a yearly amount of the site in {equation.unit}."
    if not _is_site_amount(equation) or equation.per != "month":
        yield "Only a monthly amount of the site can have a true_up."


def _is_site_amount(equation: Equation) -> bool:
    return equation.kind == "amount" and not equation.assets and not equation.per_pollutant

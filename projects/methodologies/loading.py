"""From TOML text to a checked methodology."""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from graphlib import CycleError, TopologicalSorter
from string import Formatter

import msgspec

from projects.methodologies.declarations import Check, Equation
from projects.methodologies.dimensions import Checker
from projects.methodologies.errors import FormulaError, MethodologyError
from projects.methodologies.guard_faults import guard_faults
from projects.methodologies.methodology import Form, Methodology, MethodologyFile, Rule
from projects.methodologies.tree import Apply, Node, Ref, children, parse_formula, refs
from projects.methodologies.validation import declaration_faults
from projects.toml_keys import key_faults

MESSAGE_WORDS = ("asset", "pollutant", "span")


@lru_cache(maxsize=32)
def parse(text: str) -> Methodology:
    """Raises MethodologyError with every fault found."""
    file = _read(text)
    if faults := list(declaration_faults(file)) or list(guard_faults(file)):
        raise MethodologyError(faults)
    forms, rules = {}, []
    for symbol, equation in file.equations.items():
        with _noting(faults, symbol):
            forms[symbol] = tuple(_forms(file, equation))
    for check in file.checks:
        with _noting(faults, check.code):
            rules.append(_rule(file, check))
    for place, when in _option_conditions(file):
        with _noting(faults, place):
            _require_options_only(file, Checker(file, "period").condition(parse_formula(when)))
    for key, duty in file.duties.items():
        with _noting(faults, key):
            checker = Checker(file, "period", duty.assets)
            _require_set_up_only(file, checker.condition(parse_formula(duty.asset_when)))
    if faults := [*faults, *_cycles(forms)]:
        raise MethodologyError(faults)
    return Methodology(**msgspec.structs.asdict(file), text=text, forms=forms, rules=tuple(rules))


def message_symbols(check: Check) -> list[str]:
    texts = " ".join((check.message, check.cause, check.advice))
    fields = (field for _, field, _, _ in Formatter().parse(texts))
    return [field for field in fields if field is not None and field not in MESSAGE_WORDS]


@cache
def _file_type() -> msgspec.inspect.Type:
    return msgspec.inspect.type_info(MethodologyFile)


def _read(text: str) -> MethodologyFile:
    try:
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise MethodologyError([f"The file is not valid TOML: {error}."]) from error
    if faults := list(key_faults(data, _file_type())):
        raise MethodologyError(faults)
    return msgspec.convert(data, MethodologyFile)


@contextmanager
def _noting(faults: list[str], place: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        faults.append(f"{place}: {error}")


def _forms(file: MethodologyFile, equation: Equation) -> Iterator[Form]:
    for case in equation.forms:
        kinds = case.assets or equation.assets
        checker = Checker(file, equation.per, kinds, equation.per_pollutant)
        when = checker.condition(parse_formula(case.when))
        _require_set_up_only(file, when)
        yield Form(case, when, checker.quantity(parse_formula(case.formula), equation.unit))


def _rule(file: MethodologyFile, check: Check) -> Rule:
    checker = Checker(file, check.per, check.assets, check.per_pollutant)
    for symbol in message_symbols(check):
        checker.condition(Apply("known", (Ref(symbol),)))
    at_stake = checker.quantity(parse_formula(check.at_stake), "t") if check.at_stake else None
    return Rule(check, checker.condition(parse_formula(check.condition)), at_stake)


def _require_set_up_only(file: MethodologyFile, node: Node) -> None:
    if isinstance(node, Ref) and node.symbol in file.symbols:
        raise FormulaError(
            f"A “when” asks about options and has(), not about {node.symbol}'s value. "
            "Write “a if condition else b” in the formula."
        )
    if not (isinstance(node, Apply) and node.op == "has"):
        for child in children(node):
            _require_set_up_only(file, child)


def _require_options_only(file: MethodologyFile, node: Node) -> None:
    for ref in refs(node):
        if ref.symbol not in file.options:
            raise FormulaError(f"This “when” can only ask about options, not about {ref.symbol}.")


def _option_conditions(file: MethodologyFile) -> Iterator[tuple[str, str]]:
    for group in (
        *(file.options, file.asset_kinds, file.inputs, file.parameters),
        *(file.duties, file.sources, file.eligibility, file.balances, file.standstills),
    ):
        yield from ((key, declared.when) for key, declared in group.items())
    for limit in file.metered.limits.values() if file.metered else ():
        yield limit.key, limit.when
    analysis, renewal = file.features.investment_analysis, file.features.renewal
    items = (
        *(analysis.zero_priced if analysis else ()),
        *(renewal.confirmations if renewal else ()),
    )
    yield from ((item.key, item.when) for item in items)


def _cycles(forms: dict[str, tuple[Form, ...]]) -> Iterator[str]:
    uses = {
        symbol: [ref.symbol for form in cases for ref in refs(form.tree)]
        for symbol, cases in forms.items()
    }
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        yield f"{cycle[0]}: The equations form a cycle: {' → '.join(cycle)}."

"""The equations that applied, in the order of the source, each with its numbers put in."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.html import format_html
from django.utils.text import capfirst

from calculations.engine.formulas.timeline import Grain
from calculations.engine.formulas.to_date import is_true_up
from projects.methodologies.declarations import Case, Equation
from projects.methodologies.tree import ZERO, Apply, Constant, Node, Ref, refs
from projects.methodologies.typeset import equation_math
from reports.pdf.working.branches import (
    IN_SERVICE,
    WHOLE_PERIOD,
    Branches,
    Decision,
    Span,
    unscaled,
)
from reports.pdf.working.unit_factors import with_unit_factors
from reports.pdf.working.writing import (
    amount_of,
    decision_text,
    span_name,
    symbol_of,
    whose,
    with_numbers,
)

MOST_WORKED_ASSETS = 8


class Worked(NamedTuple):
    """One line with numbers. All but `place` are HTML."""

    place: str  # the asset, pollutant and time, unless it is the site in the whole period
    symbol: str
    steps: list[str]  # the formula with its numbers, then the figure
    reasons: list[str]  # why this branch applied


class PrintedEquation(NamedTuple):
    declared: Equation
    number: str
    case: str
    formula: str  # MathML; none where it is a plain number, which its worked line gives
    pollutants: list[str]  # that took this form, where others took another
    worked: list[Worked]

    @property
    def is_by_interval(self) -> bool:
        return self.declared.per == "interval"


class VoidTerm(NamedTuple):
    symbol: str
    declared: Equation


@dataclass
class _Variant:
    case: Case
    tree: Node
    spans: dict[Ref, list[Span]] = field(default_factory=dict)


def worked_line(branches: Branches, ref: Ref, span: Span, place: str = "") -> Worked | None:
    """Return None where the span's own figures do not give the result."""
    figure = branches.value(ref, span)
    tree, decisions = branches.applied(branches.plan.tree(ref), span)
    if any(branches.changes_within(term, span) for term in refs(tree)):
        return None
    trees = [tree]
    true_up = branches.plan.true_up(ref, span.grain)
    if true_up and is_true_up(branches.value(true_up, span)):
        # It is in one of the terms already, or else it is added to what they give.
        trees.append(Apply("+", (tree, true_up)))
    for tree in trees:
        if math.isclose(branches.result(tree, span), figure, rel_tol=1e-9, abs_tol=1e-12):
            steps = [amount_of(branches, ref, span)]
            if not isinstance(unscaled(tree), Ref | Constant):
                keyed = with_unit_factors(branches.methodology, tree, ref)
                steps.insert(0, with_numbers(branches, keyed, span))
            reasons = [_reason(branches, each, span) for each in decisions if _is_telling(each)]
            return Worked(place, symbol_of(branches.methodology, ref.symbol), [*steps], reasons)
    return None


def _is_telling(decision: Decision) -> bool:
    """That a term has a value, or that a divisor is above zero, goes without saying."""
    match decision.condition:
        case Ref(symbol) if symbol == IN_SERVICE:
            return False
        case Apply("known", _):
            return not decision.holds
        case Apply(">", [_, right]) if unscaled(right) == ZERO:
            return not decision.holds
    return True


def _reason(branches: Branches, decision: Decision, span: Span) -> str:
    def leaf(ref: Ref) -> str:
        symbol = symbol_of(branches.methodology, ref.symbol)
        if not branches.is_known(ref, span):
            return symbol
        return format_html("{} ({})", symbol, amount_of(branches, ref, span))

    return decision_text(decision, leaf)


class Equations:
    def __init__(self, branches: Branches) -> None:
        self._branches, self._methodology = branches, branches.methodology
        found: dict[str, dict[tuple[Case, Node], _Variant]] = defaultdict(dict)
        for ref in filter(branches.model.is_equation, branches.used):
            if branches.is_void(ref):
                continue
            case = branches.model.fitted(ref).form.case
            for tree, spans in branches.variants(ref).items():
                found[ref.symbol].setdefault((case, tree), _Variant(case, tree)).spans[ref] = spans
        self._variants = {symbol: list(own.values()) for symbol, own in found.items()}
        for symbol in [each for each in self._variants if self._only_renames_a_parameter(each)]:
            del self._variants[symbol]

    @property
    def symbols(self) -> set[str]:
        return set(self._variants)

    def _only_renames_a_parameter(self, symbol: str) -> bool:
        is_a_term = any(symbol in self._terms(other) for other in self._variants)
        trees = (variant.tree for variant in self._variants[symbol])
        parameters = self._methodology.parameters
        return not is_a_term and all(
            isinstance(tree, Ref) and tree.symbol in parameters for tree in trees
        )

    def _terms(self, symbol: str) -> list[str]:
        terms = [ref.symbol for variant in self._variants[symbol] for ref in refs(variant.tree)]
        return [*terms, *filter(None, [self._methodology.equations[symbol].true_up])]

    def _number(self, symbol: str, variant: _Variant) -> str:
        return variant.case.number or self._methodology.equations[symbol].number

    def _lowest_number(self, symbol: str) -> list[tuple[int, str]]:
        numbers = filter(None, (self._number(symbol, each) for each in self._variants[symbol]))
        return min(map(_sortable, numbers), default=[])

    def in_order(self) -> list[str]:
        """Numbered equations go by number. One with no number follows the first that uses it."""
        from_the_top = [ref.symbol for ref in (*self._branches.roots, *self._branches.used[::-1])]
        symbols = [each for each in dict.fromkeys(from_the_top) if each in self._variants]
        numbers = {symbol: number for symbol in symbols if (number := self._lowest_number(symbol))}
        ordered: dict[str, None] = {}

        def place(symbol: str) -> None:
            ordered[symbol] = None
            for term in self._terms(symbol):
                if term in self._variants and term not in numbers and term not in ordered:
                    place(term)

        headline = [each for each in symbols if each in self._methodology.headline]
        opening = [] if numbers.keys() & headline else headline
        for symbol in (*opening, *sorted(numbers, key=numbers.__getitem__), *symbols):
            if symbol not in ordered:
                place(symbol)
        return list(ordered)

    def printed(self) -> list[PrintedEquation]:
        return [
            self._printed(symbol, variant)
            for symbol in self.in_order()
            for variant in self._variants[symbol]
        ]

    def void_terms(self) -> list[VoidTerm]:
        """Return the terms of the printed equations that this plant does not have."""
        equations = self._methodology.equations
        true_ups = {each.true_up for each in equations.values()}
        terms = (term for symbol in self.in_order() for term in self._terms(symbol))
        return [
            VoidTerm(symbol_of(self._methodology, term), equations[term])
            for term in dict.fromkeys(terms)
            if term in equations and term not in self._variants and term not in true_ups
        ]

    def _printed(self, symbol: str, variant: _Variant) -> PrintedEquation:
        kinds = (self._methodology.asset_kinds[kind].label.lower() for kind in variant.case.assets)
        has_rivals = len(self._variants[symbol]) > 1
        pollutants = [ref.pollutant for ref in variant.spans if ref.pollutant and has_rivals]
        worked = self._worked(variant)
        is_a_number = worked and isinstance(variant.tree, Constant)
        return PrintedEquation(
            self._methodology.equations[symbol],
            self._number(symbol, variant),
            variant.case.label or capfirst(", ".join(kinds)),
            "" if is_a_number else equation_math(self._methodology, Ref(symbol), variant.tree),
            list(dict.fromkeys(pollutants)),
            worked,
        )

    def _worked(self, variant: _Variant) -> list[Worked]:
        places = [ref for ref, spans in variant.spans.items() if spans]
        if any(ref.pollutant for ref in places):
            places = self._examples(places)
        return [
            line
            for ref in places[:MOST_WORKED_ASSETS]
            for line in self._lines(ref, variant.spans[ref])
        ]

    def _examples(self, places: list[Ref]) -> list[Ref]:
        """Of the pollutants that have the same terms, the first serves as the example."""
        examples: dict[frozenset[str], Ref] = {}
        for ref in places:
            examples.setdefault(frozenset(term.symbol for term in self._branches.terms(ref)), ref)
        return list(examples.values())

    def _lines(self, ref: Ref, own: list[Span]) -> list[Worked]:
        """Work the whole period if its totals give the figure, else each year, else one month."""
        branches = self._branches
        if branches.is_yearly:
            choices = [own[-1:]]
        elif own[0].grain >= Grain.YEAR and branches.plan.timeline.count(Grain.YEAR) > 1:
            choices = [own]
        else:
            choices = [[max(own, key=lambda span: abs(branches.value(ref, span)))]]
            if len(branches.variants(ref)) == 1:
                choices = [[WHOLE_PERIOD], branches.spans(Grain.YEAR), *choices]
        for spans in choices:
            lines = [worked_line(branches, ref, span, self._place(ref, span)) for span in spans]
            if None not in lines:
                return [line for line in lines if line]
        return []

    def _place(self, ref: Ref, span: Span) -> str:
        time = "" if span == WHOLE_PERIOD else span_name(self._branches, span)
        return ", ".join(filter(None, (whose(self._branches, ref), time)))


def _sortable(number: str) -> list[tuple[int, str]]:
    """So that 9 comes before 9a, and 9a before 10."""
    parts = re.findall(r"(\d+)|([^\W\d]+)", number)
    return [(int(digits or 0), letters) for digits, letters in parts]

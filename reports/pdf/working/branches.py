"""Formulas cut down to the branches that applied, and what the results then rest on."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from calculations.engine.calculation import Calculation
from calculations.engine.formulas.arithmetic import compute
from calculations.engine.formulas.timeline import Grain
from calculations.engine.formulas.to_date import is_true_up
from monitoring.arrays import Mask
from projects.methodologies.tree import (
    TRUE,
    ZERO,
    Apply,
    Blank,
    Constant,
    Node,
    Over,
    Ref,
    Scaled,
    children,
    refs,
    walk,
)

IN_SERVICE = "in_service"


class Span(NamedTuple):
    grain: Grain
    number: int


WHOLE_PERIOD = Span(Grain.PERIOD, 0)


class Decision(NamedTuple):
    condition: Node
    holds: bool


class Applied(NamedTuple):
    tree: Node
    decisions: list[Decision]  # that chose its branch


def unscaled(node: Node) -> Node:
    return unscaled(node.body) if isinstance(node, Scaled) else node


def while_in_service(node: Node) -> Node:
    """Return a fitted formula without the test of whether its asset is in service."""
    match node:
        case Apply("if", [Ref(symbol), then, _]) if symbol == IN_SERVICE:
            return then
    return node


class Branches:
    def __init__(self, calculation: Calculation) -> None:
        self.calculation, self.evaluation = calculation, calculation.evaluation
        self.plan = self.evaluation.plan
        self.model, self.methodology = self.plan.model, self.plan.methodology
        self._conditions: dict[tuple[Node, Grain], Mask] = {}
        self._variants: dict[Ref, dict[Node, list[Span]]] = {}

    @property
    def is_yearly(self) -> bool:
        return self.plan.grid.step == "1 year"

    def spans(self, grain: Grain) -> list[Span]:
        return [Span(grain, number) for number in range(self.plan.timeline.count(grain))]

    def value(self, ref: Ref, span: Span) -> float:
        return float(self.evaluation.values(ref, span.grain)[span.number])

    def is_known(self, ref: Ref, span: Span) -> bool:
        return bool(self.holds(Apply("known", (ref,)), span.grain)[span.number])

    def holds(self, condition: Node, grain: Grain) -> Mask:
        if (condition, grain) not in self._conditions:
            found = self.evaluation.formula(condition, grain)
            self._conditions[condition, grain] = np.asarray(found, bool)
        return self._conditions[condition, grain]

    @cached_property
    def roots(self) -> list[Ref]:
        """The results, the headline first, without their split by asset."""
        equations, headline = self.methodology.equations, self.methodology.headline
        whole = [ref for ref in self.model.results if not equations[ref.symbol].part_of]
        true_ups = [ref for ref in map(self.plan.true_up, whole) if ref]
        first = [ref for ref in whole if ref.symbol in headline]
        rest = [ref for ref in whole if ref not in true_ups]
        return list(dict.fromkeys([*first, *rest, *filter(self._is_due, true_ups)]))

    def _is_due(self, true_up: Ref) -> bool:
        return any(is_true_up(self.value(true_up, year)) for year in self.spans(Grain.YEAR))

    @cached_property
    def used(self) -> list[Ref]:
        """All that the results rest on in the branches that applied, each after its own terms."""
        found: dict[Ref, None] = {}

        def visit(ref: Ref) -> None:
            if ref not in found and ref.symbol != IN_SERVICE:
                for term in self.terms(ref):
                    visit(term)
                found[ref] = None

        for root in self.roots:
            visit(root)
        return list(found)

    def terms(self, ref: Ref) -> list[Ref]:
        if not self.model.is_equation(ref):
            return []
        tree = self.plan.tree(ref)
        if self.plan.grain(ref) == Grain.INTERVAL:
            return refs(tree)
        spans = (span for own in self.variants(ref).values() for span in own)
        return list(dict.fromkeys(term for span in spans for term in self._read(tree, span)))

    def _read(self, node: Node, span: Span) -> Iterator[Ref]:
        """Yield the terms of the branches that applied, and of the conditions that chose them."""
        match node:
            case Ref():
                yield node
            case Apply("if", [condition, then, otherwise]):
                decision = self._decide(condition, span)
                yield from refs(decision.condition)
                yield from self._read(then if decision.holds else otherwise, span)
            case _:
                for child in children(node):
                    yield from self._read(child, span)

    def changes_within(self, ref: Ref, span: Span) -> bool:
        """Whether a parameter or factor has several values in a span."""
        grain = self.plan.grain(ref)
        if self.plan.kind(ref) != "level" or not Grain.INTERVAL < grain < span.grain:
            return False
        rows = self.plan.timeline.within(grain, *span)
        values = self.evaluation.values(ref, grain)[rows.start : rows.stop]
        return bool(values.min() != values.max())

    def is_void(self, ref: Ref) -> bool:
        """Whether an equation is zero whatever is read, as where the plant has no such asset."""
        is_settled = all(map(self.model.is_equation, self.plan.rests_on(ref)))
        return is_settled and not self.evaluation.values(ref, self.plan.grain(ref)).any()

    def is_copy(self, ref: Ref) -> bool:
        """Whether an equation only ever repeats one other symbol."""
        if not self.model.is_equation(ref):
            return False
        tree = while_in_service(self.plan.tree(ref))
        if self.plan.grain(ref) == Grain.INTERVAL:
            return isinstance(tree, Ref)
        spans = (span for own in self.variants(ref).values() for span in own)
        return all(isinstance(self.applied(tree, span).tree, Ref) for span in spans)

    def variants(self, ref: Ref) -> dict[Node, list[Span]]:
        """Return each form that an equation took, in symbols, with the spans that took it.

        An equation of the interval keeps its branches, as most intervals differ.
        """
        if ref not in self._variants:
            written, grain = self.model.fitted(ref).form.tree, self.plan.grain(ref)
            found: dict[Node, list[Span]] = defaultdict(list)
            if grain == Grain.INTERVAL:
                found[self._in_symbols(written, ref, None)] = []
            else:
                has_value = ~np.isnan(self.evaluation.values(ref, grain))
                for number in np.flatnonzero(has_value & self.plan.in_service(ref.asset, grain)):
                    span = Span(grain, int(number))
                    found[self._in_symbols(written, ref, span)].append(span)
            self._variants[ref] = dict(found)
        return self._variants[ref]

    def _in_symbols(self, node: Node, place: Ref, span: Span | None) -> Node:
        match node:
            case Apply("if", [condition, then, otherwise]):
                fitted = self.model.fit(condition, place)
                if isinstance(fitted, Constant):
                    return self._in_symbols(then if fitted.value else otherwise, place, span)
                if span:
                    holds = self.holds(fitted, span.grain)[span.number]
                    return self._in_symbols(then if holds else otherwise, place, span)
            case Apply(op, args):
                return Apply(op, tuple(self._in_symbols(arg, place, span) for arg in args))
            case Scaled(body):
                return self._in_symbols(body, place, span)
            case Over():
                return _without_blanks(node)
        return node

    def applied(self, tree: Node, span: Span) -> Applied:
        """Return a fitted formula as it ran in one span, without the terms that had no value."""
        decisions: list[Decision] = []
        return Applied(self._cut(tree, span, decisions), decisions)

    def _cut(self, node: Node, span: Span, decisions: list[Decision]) -> Node:
        match node:
            case Apply("if", [condition, then, otherwise]):
                decision = self._decide(condition, span)
                decisions.append(decision)
                return self._cut(then if decision.holds else otherwise, span, decisions)
            case Scaled(body, factor):
                inner = self._cut(body, span, decisions)
                return ZERO if inner == ZERO else Scaled(inner, factor)
            case Apply("+", args):
                # What decides one term of a sum is no reason for the whole.
                terms = [self._cut(arg, span, []) for arg in args]
                kept = [term for term in terms if term != ZERO and not self._is_blank(term, span)]
                return Apply("+", tuple(kept)) if len(kept) > 1 else kept[0] if kept else ZERO
            case Apply(op, args):
                terms = [self._cut(arg, span, decisions) for arg in args]
                if op == "*" and any(self._counts_as_zero(term, span) for term in terms):
                    return ZERO
                return Apply(op, tuple(terms))
        return node

    def _decide(self, condition: Node, span: Span) -> Decision:
        """Of conditions joined by "and" or "or", return the one that settled it."""
        holds = bool(self.holds(condition, span.grain)[span.number])
        if isinstance(condition, Apply) and condition.op in ("and", "or"):
            parts = [self._decide(arg, span) for arg in condition.args]
            agreeing = [part for part in parts if part.holds == holds]
            return agreeing[-1] if len(agreeing) == len(parts) else agreeing[0]
        return Decision(condition, holds)

    def _is_blank(self, node: Node, span: Span) -> bool:
        return bool(np.isnan(self.result(node, span)))

    def _counts_as_zero(self, node: Node, span: Span) -> bool:
        """The engine takes a parameter that the plant does not need as zero."""
        node = unscaled(node)
        if isinstance(node, Ref) and node.symbol in self.methodology.parameters:
            return self.value(node, span) == 0 and not self.is_known(node, span)
        return node == ZERO

    def result(self, tree: Node, span: Span) -> float:
        """Return what a formula gives when the span's own figures are put in."""
        found = compute(
            tree,
            lambda ref: np.float64(self.value(ref, span)),
            lambda ref: self.is_known(ref, span),
        )
        return float(found)


def _without_blanks(over: Over) -> Over:
    """It goes without saying that a sum passes over the members that have no value."""
    body, condition = unscaled(over.body), over.condition
    match body:
        case Apply("if", [_, then, Blank()]):
            body = then
    if isinstance(condition, Apply) and condition.op == "known":
        is_own_term = condition.args[0] in walk(body)
        condition = TRUE if is_own_term else condition
    return replace(over, body=body, condition=condition)

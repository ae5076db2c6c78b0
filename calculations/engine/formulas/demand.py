"""Finds the days on which a parameter is needed and has no value.

A factor is needed only while what it multiplies can be other than zero, and a branch only while
it can be taken. Readings play no part, so the answer is known before there are any.
"""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

import numpy as np

from calculations.engine.errors import CalculationError
from calculations.engine.formulas.arithmetic import compute
from calculations.engine.formulas.binding import Binding
from calculations.engine.formulas.timeline import Grain
from calculations.engine.inputs import Days
from monitoring.arrays import Mask
from projects.methodologies.tree import ZERO, Apply, Blank, Node, Ref, Scaled, children, refs


class MissingParameter(NamedTuple):
    symbol: str
    asset: str
    pollutant: str
    days: list[Days]


class Demand:
    def __init__(self, binding: Binding) -> None:
        self._binding = binding
        self._always = np.ones(binding.timeline.count(Grain.PART), bool)
        self._active: dict[Ref, Mask] = {}

    def missing(
        self, used: Iterable[Ref], conditions: Iterable[Node] = ()
    ) -> list[MissingParameter]:
        """Of the parameters in these equations and conditions."""
        binding = self._binding
        needed: dict[Ref, Mask] = {}
        for tree in (*(binding.tree(r) for r in used if binding.model.is_equation(r)), *conditions):
            if any(map(self._has_holes, refs(tree))):
                self._note(tree, self._always, needed)
        found: dict[Ref, MissingParameter] = {}
        for ref, parts in needed.items():
            if days := binding.parameters.days_without(ref, parts):
                symbol = binding.methodology.parameters[ref.symbol].variant_of or ref.symbol
                found[ref._replace(slot=0)] = MissingParameter(
                    symbol, ref.asset, ref.pollutant, days
                )
        return list(found.values())

    def _has_holes(self, ref: Ref) -> bool:
        binding = self._binding
        if ref.symbol not in binding.methodology.parameters or binding.model.blank_key(ref):
            return False
        return bool(np.isnan(binding.parameters[ref].values).any())

    def _note(self, node: Node, live: Mask, needed: dict[Ref, Mask]) -> None:
        match node:
            case Ref() if self._has_holes(node):
                needed[node] = needed.get(node, live) | live
            case Apply("known", _):
                pass
            case Apply("*", [left, right]):
                self._note(left, live & self._can_count(right), needed)
                self._note(right, live & self._can_count(left), needed)
            case Apply("/", [left, right]):
                self._note(left, live, needed)
                self._note(right, live & self._can_count(left), needed)
            case Apply("and" | "or" as op, args):
                for arg in args:
                    self._note(arg, live, needed)
                    live = live & self._outcomes(arg)[op == "or"]
            case Apply("if", [condition, *branches]):
                self._note(condition, live, needed)
                for branch, taken in zip(branches, self._outcomes(condition), strict=True):
                    self._note(branch, live & taken, needed)
            case _:
                for child in children(node):
                    self._note(child, live, needed)

    def _can_count(self, node: Node) -> Mask:
        """The parts in which a term can be other than zero."""
        binding = self._binding
        match node:
            case Ref() if binding.model.is_equation(node):
                if node not in self._active:
                    grain = max(binding.grain(node), Grain.PART)
                    own = self._can_count(binding.tree(node))
                    own = binding.timeline.regrain_mask(own, Grain.PART, grain)
                    self._active[node] = binding.timeline.regrain_mask(own, grain, Grain.PART)
                return self._active[node]
            case Scaled(body) | Apply("/" | "neg", [body, *_]):
                return self._can_count(body)
            case Apply("*", args):
                return reduce(np.logical_and, map(self._can_count, args))
            case Apply("+" | "-", args):
                return reduce(np.logical_or, map(self._can_count, args))
            case Apply("if", [condition, then, otherwise]):
                holds, fails = self._outcomes(condition)
                return holds & self._can_count(then) | fails & self._can_count(otherwise)
        return ~self._always if node == ZERO or isinstance(node, Blank) else self._always

    def _outcomes(self, condition: Node) -> tuple[Mask, Mask]:
        """The parts in which a condition can hold, and those in which it can fail."""
        binding = self._binding
        if not all(
            ref.symbol == "in_service" or ref.symbol in binding.methodology.parameters
            for ref in refs(condition)
        ):
            return self._always, self._always
        holds = compute(condition, self._settled, lambda ref: ~np.isnan(self._settled(ref)))
        return self._always & holds, self._always & ~holds

    def _settled(self, ref: Ref) -> np.ndarray:
        if ref.symbol == "in_service":
            return self._binding.in_service(ref.asset, Grain.PART)
        return self._binding.parameters[ref].values


def refuse_missing(missing: list[MissingParameter]) -> None:
    lines = []
    for symbol, asset, pollutant, days in missing:
        whose = (
            " of " + " and ".join(filter(None, (asset, pollutant))) if asset or pollutant else ""
        )
        when = ", ".join(f"from {span.first} to {span.last}" for span in days)
        lines.append(f"{symbol}{whose} is needed and has no value {when}.")
    if lines:
        raise CalculationError(
            " ".join([*lines, "Enter it for those days: under Parameters, or in project.toml."])
        )


def refuse_mixed_baselines(binding: Binding) -> None:
    """Baseline values that meet in one formula must be of the same years."""
    for ref in filter(binding.model.is_equation, binding.model.used):
        first: dict[int, Ref] = {}
        for term in (term for term in refs(binding.tree(ref)) if term.slot):
            other = first.setdefault(term.slot, term)
            ours, theirs = (_years_by_day(binding, name) for name in (term, other))
            if ((ours != theirs) & (ours > 0) & (theirs > 0)).any():
                raise CalculationError(
                    f"{other.symbol} and {term.symbol} are given for different years. "
                    "Give both for the same baseline years."
                )


def _years_by_day(binding: Binding, ref: Ref) -> np.ndarray:
    resolved = binding.parameters[ref]
    return np.array([entry.year for entry in resolved.entries])[resolved.by_day]

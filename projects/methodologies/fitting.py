"""Fits the formulas to one plant: cases are chosen, sums written out, and names given owners.

Evaluation, traces and spreadsheet formulas all walk the trees that come out of here.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from projects.methodologies.declarations import Case, Check, Equation, Input, Parameter
from projects.methodologies.folding import fold, leading_key
from projects.methodologies.loading import message_symbols
from projects.methodologies.methodology import Form
from projects.methodologies.plant_setup import PlantSetup
from projects.methodologies.tree import (
    FALSE,
    TRUE,
    ZERO,
    Apply,
    Blank,
    Constant,
    Node,
    Over,
    Ref,
    Scaled,
    parse_formula,
    refs,
)

_NO_FORM = Form(Case(formula="None"), TRUE, Blank())


class Fitted(NamedTuple):
    """One equation for one asset and pollutant."""

    form: Form
    tree: Node


class FittedCheck(NamedTuple):
    check: Check
    place: Ref  # only its asset and pollutant
    condition: Node
    at_stake: Node | None
    shown: dict[str, Node]  # in the message


class Model:
    """The formulas of one plant. `given_always` takes the project's values to cover all days."""

    def __init__(self, plant: PlantSetup, *, given_always: bool = False) -> None:
        self._given_always = given_always
        self.plant = plant
        self.methodology = plant.methodology
        self._symbols = plant.methodology.symbols
        self._fitted: dict[Ref, Fitted] = {}
        self._blank_keys: dict[Ref, str | None] = {}

    @cached_property
    def results(self) -> list[Ref]:
        """What is reported: every result, for every asset and pollutant that has it."""
        equations = (self.methodology.equations[symbol] for symbol in self.methodology.results)
        every = (
            ref for e in equations for ref in self._places(e.symbol, e.assets, e.per_pollutant)
        )
        return [ref for ref in every if self.fitted(ref).tree != Blank()]

    @cached_property
    def checks(self) -> list[FittedCheck]:
        """Those that can be raised at this plant."""
        fitted = []
        for check, condition, at_stake in self.methodology.rules:
            for place in self._places("", check.assets, check.per_pollutant):
                if (tree := self._in_service(self.fit(condition, place), place, FALSE)) != FALSE:
                    stake = self.fit(at_stake, place) if at_stake else None
                    shown = {name: self.fit(Ref(name), place) for name in message_symbols(check)}
                    fitted.append(FittedCheck(check, place, tree, stake, shown))
        return fitted

    @cached_property
    def used(self) -> list[Ref]:
        """Everything that the results and checks rest on, each after its own terms."""
        trees = (tree for check in self.checks for tree in (check.condition, *check.shown.values()))
        return self.below([*self.results, *(ref for tree in trees for ref in refs(tree))])

    def below(self, roots: Iterable[Ref]) -> list[Ref]:
        """The roots and all that they rest on, each after its own terms."""
        found: dict[Ref, None] = {}

        def visit(ref: Ref) -> None:
            if ref not in found:
                for term in refs(self.fitted(ref).tree) if self.is_equation(ref) else ():
                    visit(term)
                found[ref] = None

        for root in roots:
            visit(root)
        return list(found)

    def is_equation(self, ref: Ref) -> bool:
        return ref.symbol in self.methodology.equations

    def fitted(self, ref: Ref) -> Fitted:
        if ref not in self._fitted:
            kind = self.plant.assets[ref.asset].kind if ref.asset else ""
            forms = (
                form
                for form in self.methodology.forms[ref.symbol]
                if kind in (form.case.assets or [kind]) and self.fit(form.when, ref) == TRUE
            )
            form = next(forms, _NO_FORM)
            tree = self.fit(form.tree, ref)
            tree = blank if isinstance(blank := self._outcome(tree), Blank) else tree
            adds_up = self.methodology.equations[ref.symbol].kind == "amount"
            idle = ZERO if adds_up and self.blank_key(tree) is None else Blank()
            self._fitted[ref] = Fitted(form, self._in_service(tree, ref, idle))
        return self._fitted[ref]

    def holds(self, when: str, asset: str = "") -> bool:
        """Whether a declaration's `when` is true of this plant."""
        return self.fit(parse_formula(when), Ref("", asset)) == TRUE

    def blank_key(self, node: Node) -> str | None:
        """What stands in place of the number where there is none; None if there always is one."""
        match node:
            case Blank(key):
                return key
            case Scaled(body):
                return self.blank_key(body)
            case Ref():
                if node not in self._blank_keys:
                    self._blank_keys[node] = self._symbol_blank_key(node)
                return self._blank_keys[node]
            case Apply(op, args):
                keys = [self.blank_key(arg) for arg in (args[1:] if op == "if" else args)]
                found = [key for key in keys if key is not None]
                return leading_key(found) if found and (op != "+" or None not in keys) else None
        return None

    def fit(self, node: Node, place: Ref) -> Node:
        """`place` carries the asset, pollutant and baseline year that the formula stands in."""
        match node:
            case Ref(name):
                return self._name(name, place)
            case Scaled(body, factor):
                fitted = self.fit(body, place)
                settled = fitted == ZERO or isinstance(fitted, Blank)
                return fitted if settled else Scaled(fitted, factor)
            case Over():
                return self._written_out(node, place)
            case Apply("has" | "known" as op, [Ref(name)]):
                return self._presence(op, self._owned(name, place))
            case Apply("total" | "mean", [Ref(name)]):
                return self._name(name, place)
            case Apply("if", [condition, then, otherwise]):
                fitted = self.fit(condition, place)
                if isinstance(fitted, Constant):
                    return self.fit(then if fitted.value else otherwise, place)
                return Apply("if", (fitted, self.fit(then, place), self.fit(otherwise, place)))
            case Apply("and", [first, *_]) if self.fit(first, place) == FALSE:
                return FALSE
            case Apply(op, args):
                return self._fold(op, [self.fit(arg, place) for arg in args])
        return node

    def _fold(self, op: str, args: list[Node]) -> Node:
        if op == "+" and any(self.blank_key(arg) is not None for arg in args):
            # A sum over no assets must not turn a notation key into zero.
            args = [arg for arg in args if self._outcome(arg) != ZERO]
        return fold(op, args, self._outcome)

    def _outcome(self, node: Node) -> Node:
        match node:
            case Ref() if self.is_equation(node):
                inner = self._outcome(self.fitted(node).tree)
                return inner if inner == ZERO or isinstance(inner, Blank) else node
            case Apply("+", args) if all(self._outcome(arg) == ZERO for arg in args):
                return ZERO
        return node

    def _owned(self, name: str, place: Ref) -> Ref:
        declared = self.methodology.symbol(name)
        return Ref(
            name,
            place.asset if self.methodology.kinds_of(name) else "",
            place.pollutant if declared.per_pollutant else "",
            place.slot if isinstance(declared, Parameter) and declared.by_year else 0,
        )

    def _name(self, name: str, place: Ref) -> Node:
        own = self.plant.assets[place.asset].options if place.asset else {}
        if name not in self._symbols:
            return Constant({"pollutant": place.pollutant, **self.plant.options, **own}[name])
        ref, declared = self._owned(name, place), self.methodology.symbol(name)
        if isinstance(declared, Input) and (channel := self.plant.channel(ref)) and channel.gauge:
            return Apply("+", (ref, self._owned(declared.gauge_adds, place)))
        if isinstance(declared, Parameter) and not self.plant.gives(ref):
            default, _ = self.plant.default(ref)
            return Blank(default) if isinstance(default, str) else ref
        return ref

    def _presence(self, op: str, ref: Ref) -> Node:
        declared = self.methodology.symbol(ref.symbol)
        if isinstance(declared, Input):
            # An input that must be there stays in the tree, so that its absence is reported.
            required = op == "known" and declared.gap != "ignored"
            exists = required or self.plant.channel(ref) is not None
        elif isinstance(declared, Parameter):
            if isinstance(self.plant.default(ref)[0], float):
                return TRUE
            exists = self.plant.gives(ref)
            op = "has" if self._given_always else op
        else:
            exists = not isinstance(self._outcome(ref), Blank)
        return Apply("known", (ref,)) if exists and op == "known" else Constant(exists)

    def _written_out(self, node: Over, place: Ref) -> Node:
        terms: list[Node] = []
        idle = FALSE if node.op == "any" else ZERO
        for member in self._members(node, place):
            condition = self.fit(node.condition, member)
            if condition == FALSE:
                continue
            term = self.fit(node.body, member)
            if condition != TRUE:
                term = Apply("if", (condition, term, idle))
            guarded = node.index != "asset" or node.op not in ("sum", "any")
            guarded = guarded or (isinstance(term, Ref) and term.symbol not in self._parameters)
            terms.append(term if guarded else self._in_service(term, member, idle))
        if node.op in ("sum", "any"):
            return self._fold("+" if node.op == "sum" else "or", terms)
        if len(terms) < 2:
            return terms[0] if terms else Blank()
        return self._fold("average" if node.op == "mean" else node.op, terms)

    @property
    def _parameters(self) -> dict[str, Parameter]:
        return self.methodology.parameters

    def _members(self, node: Over, place: Ref) -> list[Ref]:
        if node.index == "year":
            used = (self._parameters.get(ref.symbol) for ref in refs(node.body))
            years = max((parameter.by_year for parameter in used if parameter), default=1)
            return [place._replace(slot=slot + 1) for slot in range(years)]
        if node.index == "pollutant":
            every = node.members == ("pollutants",)
            pollutants = self.methodology.pollutants if every else node.members
            return [place._replace(pollutant=pollutant) for pollutant in pollutants]
        assets = self.plant.of_kinds(node.members)
        return [place._replace(asset=key) for key in assets if self._belongs(key, place.asset)]

    def _belongs(self, key: str, parent: str) -> bool:
        """Within an asset's formula, assets that name a parent of its kind must name that asset."""
        asset, kinds = self.plant.assets[key], self.methodology.asset_kinds
        parent_kind = self.plant.assets[parent].kind if parent else None
        links = (o for o in kinds[asset.kind].options.values() if o.asset_kind == parent_kind)
        return all(asset.options[link.key] == parent for link in links)

    def _in_service(self, node: Node, place: Ref, idle: Node) -> Node:
        always = not place.asset or self.plant.assets[place.asset].always_in_service
        if always or node == idle or isinstance(node, Blank):
            return node
        return Apply("if", (Ref("in_service", place.asset), node, idle))

    def _places(self, symbol: str, kinds: tuple[str, ...], per_pollutant: bool) -> Iterator[Ref]:
        for asset in self.plant.of_kinds(kinds) if kinds else [""]:
            for pollutant in self.methodology.pollutants if per_pollutant else [""]:
                yield Ref(symbol, asset, pollutant)

    def _symbol_blank_key(self, ref: Ref) -> str | None:
        declared = self.methodology.symbol(ref.symbol)
        if isinstance(declared, Parameter):
            default, _ = self.plant.default(ref)
            return default if isinstance(default, str) else None
        if isinstance(declared, Equation) and self.is_equation(ref) and declared.per != "interval":
            return self.blank_key(self.fitted(ref).tree)
        return None

"""The first walk: checks a formula's names and dimensions, and puts in the changes of unit."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, NamedTuple, get_args

from projects.errors import unknown
from projects.methodologies.declarations import Equation, Input, Option, Parameter, Per
from projects.methodologies.errors import FormulaError
from projects.methodologies.methodology import MethodologyFile
from projects.methodologies.tree import COMPARISONS, Apply, Blank, Constant, Node, Over, Ref, Scaled
from projects.methodologies.units import Measure, measure

PURE = Measure()
_PERS = get_args(Per)


class Typed(NamedTuple):
    node: Node
    type: Measure | Literal["condition", "text", "any"]  # zero and blanks fit any unit


@dataclass(frozen=True)
class Checker:
    """Knows where a formula stands: how often it is worked out, and for whom."""

    file: MethodologyFile
    per: Per
    kinds: tuple[str, ...] = ()
    per_pollutant: bool = False
    per_baseline_year: bool = False

    def quantity(self, node: Node, unit: str) -> Node:
        found, wanted = self._number(node), measure(unit)
        if isinstance(found.type, Measure) and not _alike(found.type, wanted):
            raise FormulaError(
                f"Wrong dimensions: the formula gives {found.type}, but {unit} is {wanted}."
            )
        return _scaled(found, wanted)

    def condition(self, node: Node) -> Node:
        found = self._typed(node)
        if found.type != "condition":
            raise FormulaError("A condition is needed here, such as “x > 0” or “has(x)”.")
        return found.node

    def _number(self, node: Node) -> Typed:
        found = self._typed(node)
        if found.type in ("condition", "text"):
            raise FormulaError(f"A number is needed where there is a {found.type}.")
        return found

    def _typed(self, node: Node) -> Typed:
        match node:
            case Constant(bool()):
                return Typed(node, "condition")
            case Constant(str()):
                return Typed(node, "text")
            case Constant(0) | Blank():
                return Typed(node, "any")
            case Ref(name):
                return self._option(node) or Typed(node, self._measure(name))
            case Over():
                return self._over(node)
            case Apply():
                return self._apply(node)
        return Typed(node, PURE)

    def _options(self) -> dict[str, Option]:
        own = [self.file.asset_kinds[kind].options for kind in self.kinds]
        shared = {k: v for k, v in own[0].items() if all(k in o for o in own)} if own else {}
        return {**self.file.options, **shared}

    def _option(self, ref: Ref) -> Typed | None:
        option = self._options().get(ref.symbol)
        if not option or ref.symbol in self.file.symbols:
            return None
        if option.type == "boolean":
            return Typed(ref, "condition")
        numbered = option.choices and all(isinstance(c.value, int) for c in option.choices)
        return Typed(ref, PURE if numbered else "text")

    def _measure(self, name: str, through: str = "") -> Measure:
        """`through` is the function that the name stands in, if any."""
        if name not in self.file.symbols:
            raise FormulaError(unknown("symbol", name, [*self.file.symbols, *self._options()]))
        declared = self.file.symbol(name)
        if kinds := self.file.kinds_of(name):
            if not self.kinds:
                raise FormulaError(f"{name} is an asset's: write sum(… for asset in {kinds[0]}).")
            if lacking := [kind for kind in self.kinds if kind not in kinds]:
                raise FormulaError(f"An asset of kind {lacking[0]} has no {name}.")
        if declared.per_pollutant and not self.per_pollutant:
            raise FormulaError(f"{name} is a pollutant's: set per_pollutant, or sum over them.")
        if isinstance(declared, Parameter):
            if declared.by_year and not self.per_baseline_year and through != "has":
                raise FormulaError(f"{name} is by year: write mean({name} for year in baseline).")
        elif through not in ("has", "known"):
            self._require_timing(name, declared, through)
        return measure(declared.unit)

    def _require_timing(self, name: str, declared: Input | Equation, through: str) -> None:
        per = declared.per if isinstance(declared, Equation) else "interval"
        gather = {"amount": "total", "level": "mean", "ratio": ""}[declared.kind]
        if through not in ("", gather):
            raise FormulaError(f"{name} is of kind {declared.kind}: {through}() does not fit it.")
        if gather and not through and _PERS.index(per) < _PERS.index(self.per):
            raise FormulaError(f"{name} has a value for each {per}: write {gather}({name}).")

    def _over(self, node: Over) -> Typed:
        inner = self._within(node)
        condition = inner.condition(node.condition)
        if node.op == "any":
            body = Typed(inner.condition(node.body), "condition")
        else:
            body = inner._number(node.body)
        return Typed(replace(node, body=body.node, condition=condition), body.type)

    def _within(self, node: Over) -> "Checker":
        known = {
            "asset": list(self.file.asset_kinds),
            "pollutant": [*self.file.pollutants, "pollutants"],
            "year": ["baseline"],
        }[node.index]
        for member in node.members:
            if member not in known:
                raise FormulaError(unknown(f"range of {node.index}s", member, known))
        if node.index == "asset":
            return replace(self, kinds=node.members)
        if node.index == "pollutant":
            return replace(self, per_pollutant=True)
        return replace(self, per_baseline_year=True)

    def _apply(self, node: Apply) -> Typed:
        match node.op, node.args:
            case "has" | "known" | "total" | "mean", [Ref(name)]:
                unit = self._measure(name, node.op)
                return Typed(node, "condition" if node.op in ("has", "known") else unit)
            case "and" | "or" | "not", args:
                return Typed(Apply(node.op, tuple(map(self.condition, args))), "condition")
            case "if", [condition, *branches]:
                chosen, unit_of = self._aligned(branches, "choose between")
                return Typed(Apply("if", (self.condition(condition), *chosen)), unit_of)
            case "==" | "!=", [Ref("pollutant"), Constant(str() as key)] if self.per_pollutant:
                if key not in self.file.pollutants:
                    raise FormulaError(unknown("pollutant", key, self.file.pollutants))
                return Typed(node, "condition")
            case "==" | "!=", [Ref(name) as ref, Constant(value)] if self._option(ref):
                choices = [choice.value for choice in self._options()[name].choices]
                if value not in choices:
                    raise FormulaError(unknown(f"choice of {name}", value, choices))
                return Typed(node, "condition")
            case op, args if op in COMPARISONS:
                return Typed(Apply(op, self._aligned(args, "compare")[0]), "condition")
            case "*" | "/", [left, right]:
                first, second = self._factor(left), self._factor(right)
                unit = first[1] * second[1] if node.op == "*" else first[1] / second[1]
                return Typed(Apply(node.op, (first[0], second[0])), unit)
            case "normal", [volume]:
                # The one way from m3 to Nm3: the author vouches for the correction inside it.
                return Typed(self.quantity(volume, "m3"), measure("Nm3"))
            case "sqrt" | "**", _:
                return self._power(node)
        if node.op in ("+", "-"):
            for arg in node.args:
                self._factor(arg)
        args, unit_of = self._aligned(node.args, "combine")
        return Typed(Apply(node.op, args), unit_of)

    def _factor(self, node: Node) -> tuple[Node, Measure]:
        found = self._number(node)
        unit = found.type if isinstance(found.type, Measure) else PURE
        if unit.zero:
            raise FormulaError("Degrees can only be compared. Declare the temperature in K.")
        return found.node, unit

    def _power(self, node: Apply) -> Typed:
        match node.args[1:]:
            case []:
                exponent = Fraction(1, 2)
            case [Constant(float() as number)] if number <= 10:
                exponent = Fraction(str(number))
            case _:
                raise FormulaError("An exponent must be a plain number from 0 to 10.")
        base, unit = self._factor(node.args[0])
        plain = replace(unit, size=Fraction(1))
        args = (_scaled(Typed(base, unit), plain), *node.args[1:])
        return Typed(Apply(node.op, args), plain**exponent)

    def _aligned(
        self, nodes: tuple[Node, ...] | list[Node], verb: str
    ) -> tuple[tuple[Node, ...], Measure | Literal["any"]]:
        """Brings terms to one unit."""
        terms = [self._number(node) for node in nodes]
        found = [term.type for term in terms if isinstance(term.type, Measure)]
        if not found:
            return tuple(term.node for term in terms), "any"
        common = PURE if PURE in found else found[0]
        for unit in found:
            if not _alike(unit, common):
                raise FormulaError(f"Wrong dimensions: cannot {verb} {_told_apart(common, unit)}.")
        return tuple(_scaled(term, common) for term in terms), common


def _alike(unit: Measure, other: Measure) -> bool:
    return unit.dimensions == other.dimensions and unit.zero == other.zero


def _told_apart(unit: Measure, other: Measure) -> str:
    same = unit.dimensions == other.dimensions
    return "temperatures on different scales" if same else f"{unit} and {other}"


def _scaled(term: Typed, unit: Measure) -> Node:
    if not isinstance(term.type, Measure) or term.type.size == unit.size:
        return term.node
    return Scaled(term.node, term.type.size / unit.size)

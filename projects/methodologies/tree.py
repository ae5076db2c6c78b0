"""The formula tree. Formulas are parsed with `ast`, and never run as Python."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from projects.errors import unknown
from projects.methodologies.errors import FormulaError


@dataclass(frozen=True)
class Constant:
    value: float | bool | str


@dataclass(frozen=True)
class Blank:
    """No number: a notation key such as NE, or with no key a figure that does not exist."""

    key: str = ""


class Ref(NamedTuple):
    """A name. Fitting the formula to a plant says whose value is meant."""

    symbol: str
    asset: str = ""
    pollutant: str = ""
    slot: int = 0  # which baseline year, counted from 1

    @property
    def key(self) -> str:
        """The `key` of X[key]."""
        return ",".join(filter(None, (self.asset, self.pollutant)))


@dataclass(frozen=True)
class Apply:
    """An operator or function. "if" takes a condition and two branches."""

    op: str
    args: tuple["Node", ...]


@dataclass(frozen=True)
class Over:
    """A sum, mean, min, max or any, ranging over assets, pollutants or baseline years."""

    op: str
    body: "Node"
    index: str
    members: tuple[str, ...]
    condition: "Node"


@dataclass(frozen=True)
class Scaled:
    """A change of unit, put in by the dimension check."""

    body: "Node"
    factor: Fraction


Node = Constant | Blank | Ref | Apply | Over | Scaled

ZERO, TRUE, FALSE = Constant(0.0), Constant(True), Constant(False)
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
ON_A_NAME = ("total", "mean", "has", "known")
_ON_ONE = (*ON_A_NAME, "sqrt", "abs", "normal")
_RANGING = ("sum", "mean", "min", "max", "any")
_INDEXES = ("asset", "pollutant", "year")
_OPERATORS: dict[type[ast.AST], str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "**",
    ast.USub: "neg",
    ast.And: "and",
    ast.Or: "or",
    ast.Not: "not",
    **dict(zip((ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq), COMPARISONS, strict=True)),
}


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Apply(_, args):
            return args
        case Over(body=body, condition=condition):
            return body, condition
        case Scaled(body):
            return (body,)
    return ()


def walk(node: Node) -> Iterator[Node]:
    yield node
    for child in children(node):
        yield from walk(child)


def refs(node: Node) -> list[Ref]:
    """Each name once, in the order written."""
    return list(dict.fromkeys(found for found in walk(node) if isinstance(found, Ref)))


@lru_cache(maxsize=1024)
def parse_formula(formula: str) -> Node:
    """An empty formula is a condition that always holds."""
    if not formula.strip():
        return TRUE
    try:
        return _node(ast.parse(f"({formula}\n)", mode="eval").body)
    except (SyntaxError, RecursionError) as error:
        raise FormulaError(f"“{formula}” cannot be read: {error.args[0]}.") from error


def _node(source: ast.expr) -> Node:
    match source:
        case ast.Constant(value=None):
            return Blank()
        case ast.Constant(value=bool() | str() as value):
            return Constant(value)
        case ast.Constant(value=int() | float() as number):
            return Constant(float(number))
        case ast.Name(id=name):
            return Blank(name) if name in ("NE", "NA") else Ref(name)
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            return Apply(_OPERATORS[type(op)], (_node(left), _node(right)))
        case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
            return Apply(_OPERATORS[type(op)], (_node(operand),))
        case ast.BoolOp(op, values):
            return Apply(_OPERATORS[type(op)], tuple(map(_node, values)))
        case ast.Compare(left, [op], [right]) if type(op) in _OPERATORS:
            return Apply(_OPERATORS[type(op)], (_node(left), _node(right)))
        case ast.IfExp(test, body, orelse):
            return Apply("if", (_node(test), _node(body), _node(orelse)))
        case ast.Call(ast.Name(id=name), [ast.GeneratorExp(body, [loop])], []) if name in _RANGING:
            return _over(name, body, loop)
        case ast.Call(ast.Name(id=name), args, []):
            return _call(name, tuple(map(_node, args)))
    raise FormulaError(f"“{ast.unparse(source)}” is not allowed in a formula.")


def _call(name: str, args: tuple[Node, ...]) -> Node:
    if name not in (functions := (*_ON_ONE, *_RANGING)):
        raise FormulaError(unknown("function", name, functions))
    if name in ("sum", "any"):
        raise FormulaError(f"Write {name}(x for asset in kind).")
    if name in _ON_ONE and len(args) != 1:
        raise FormulaError(f"{name}() takes one argument.")
    if name in ON_A_NAME and not isinstance(args[0], Ref):
        raise FormulaError(f"{name}() takes one symbol. Give the expression its own equation.")
    if name in ("min", "max") and len(args) < 2:
        raise FormulaError(f"{name}() takes two or more arguments.")
    return Apply(name, args)


def _over(op: str, body: ast.expr, loop: ast.comprehension) -> Over:
    index = ast.unparse(loop.target)
    if index not in _INDEXES:
        raise FormulaError(unknown("index", index, _INDEXES))
    listed = loop.iter.elts if isinstance(loop.iter, ast.Tuple) else [loop.iter]
    members = tuple(ast.unparse(member).strip("'") for member in listed)
    if len(loop.ifs) > 1 or (loop.ifs and op not in ("sum", "any")):
        raise FormulaError("Only sum() and any() take an “if”, and only one.")
    return Over(op, _node(body), index, members, _node(loop.ifs[0]) if loop.ifs else TRUE)

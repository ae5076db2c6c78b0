"""A formula with its changes of unit as plain factors, so that a calculator gives its result.

The reader keys in each number as it is printed, and a percentage as hundredths.
"""

from fractions import Fraction
from typing import NamedTuple

from projects.methodologies import Methodology
from projects.methodologies.tree import ZERO, Apply, Constant, Node, Ref, Scaled

ONE = Fraction(1)


class _Keyed(NamedTuple):
    node: Node
    lacks: Fraction  # the factor from what a calculator gives for the node to the engine's value


def with_unit_factors(methodology: Methodology, tree: Node, result: Ref) -> Node:
    """`tree` is the formula of `result`, cut down to the branch that applied."""
    return _converted(_keyed(methodology, tree), _keyed(methodology, result).lacks)


def _keyed(methodology: Methodology, node: Node) -> _Keyed:
    match node:
        case Ref(symbol):
            return _Keyed(node, Fraction(100) if methodology.symbol(symbol).unit == "%" else ONE)
        case Scaled(body, factor):
            inner = _keyed(methodology, body)
            return _Keyed(inner.node, inner.lacks * factor)
        case Apply(op, args):
            return _applied(op, [_keyed(methodology, arg) for arg in args])
    return _Keyed(node, ONE)


def _applied(op: str, terms: list[_Keyed]) -> _Keyed:
    if op in ("*", "/"):
        left, right = terms
        lacks = left.lacks * right.lacks if op == "*" else left.lacks / right.lacks
        return _Keyed(Apply(op, (left.node, right.node)), lacks)
    # Terms that lack the same factor get it once, after they are added up or compared.
    lacking = {term.lacks for term in terms if term.node != ZERO}
    common = ONE if op in ("sqrt", "**") else max(lacking, default=ONE)
    return _Keyed(Apply(op, tuple(_converted(term, common) for term in terms)), common)


def _converted(term: _Keyed, left_lacking: Fraction) -> Node:
    node, factor = term.node, term.lacks / left_lacking
    if node == ZERO:
        return node
    if factor.numerator != 1:
        node = Apply("*", (node, Constant(float(factor.numerator))))
    if factor.denominator != 1:
        node = Apply("/", (node, Constant(float(factor.denominator))))
    return node

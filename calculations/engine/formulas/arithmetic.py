"""The second walk: a fitted formula evaluated on whole columns."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from projects.methodologies.tree import Apply, Blank, Constant, Node, Ref, Scaled

# Numbers this close count as equal, so that rounding never moves a value off a threshold.
TOLERANCE = 1e-12


def _above(left: Any, right: Any) -> Any:
    return left - right > TOLERANCE * np.abs(right)


def is_above(value: float, threshold: float) -> bool:
    """Compare two numbers as a formula would."""
    return bool(_above(value, threshold))


def _at_least(left: Any, right: Any) -> Any:
    return left - right >= -TOLERANCE * np.abs(right)


def _add(left: Any, right: Any) -> Any:
    """Skips blanks, unless there is nothing else."""
    total = left + right
    blank = np.isnan(total)
    return np.where(blank, np.fmax(left, right), total) if blank.any() else total


_UNARY: dict[str, Callable[[Any], Any]] = {
    "neg": np.negative,
    "abs": np.abs,
    "sqrt": np.sqrt,
    "not": np.logical_not,
}
_BINARY: dict[str, Callable[[Any, Any], Any]] = {
    "+": _add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "**": np.power,
    "min": np.minimum,
    "max": np.maximum,
    "and": np.logical_and,
    "or": np.logical_or,
    ">": _above,
    ">=": _at_least,
    "<": lambda left, right: _above(right, left),
    "<=": lambda left, right: _at_least(right, left),
    "==": lambda left, right: _at_least(left, right) & _at_least(right, left),
    "!=": lambda left, right: _above(left, right) | _above(right, left),
}


def compute(node: Node, values: Callable[[Ref], Any], known: Callable[[Ref], Any]) -> Any:
    """A column, or one number where nothing in the formula varies. A blank is NaN."""

    def walk(node: Node) -> Any:
        match node:
            case Ref():
                return values(node)
            case Constant(value):
                return np.asarray(value)
            case Blank():
                return np.float64("nan")
            case Scaled(body, factor):
                scaled = walk(body) if factor.numerator == 1 else walk(body) * factor.numerator
                return scaled if factor.denominator == 1 else scaled / factor.denominator
            case Apply("known", [Ref() as ref]):
                return known(ref)
            case Apply("if", [condition, then, otherwise]):
                return np.where(walk(condition), walk(then), walk(otherwise))
            case Apply("average", args):
                return reduce(np.add, map(walk, args)) / len(args)
            case Apply(op, [only]):
                return _UNARY[op](walk(only))
            case Apply(op, args):
                return reduce(_BINARY[op], map(walk, args))
        raise TypeError(f"{node} has not been fitted to a plant.")

    # A branch that is not taken may well divide by zero. The caller checks what is kept.
    with np.errstate(all="ignore"):
        return walk(node)

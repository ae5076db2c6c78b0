"""Simplifies a formula by what the plant's set-up has already decided."""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from projects.methodologies.tree import FALSE, TRUE, ZERO, Apply, Blank, Constant, Node

_COMPARE: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_KEYS_BY_RANK = ("NE", "NA", "")


def leading_key(keys: Sequence[str]) -> str:
    """Something not estimated outweighs something not applicable."""
    return min(keys, key=_KEYS_BY_RANK.index)


def fold(op: str, args: Sequence[Node], outcome: Callable[[Node], Node]) -> Node:
    """`outcome` gives the zero or blank that a symbol is bound to be, else the node itself."""
    outcomes = [outcome(arg) for arg in args]
    keys = [found.key for found in outcomes if isinstance(found, Blank)]
    if op in ("and", "or"):
        return _logical(op, args)
    if op == "+":
        return _sum(args, outcomes, keys)
    if op in _COMPARE:
        match outcomes:
            case [Constant(left), Constant(right)]:
                return Constant(_COMPARE[op](left, right))
        return FALSE if keys else Apply(op, tuple(args))
    if op == "not" and isinstance(args[0], Constant):
        return Constant(not args[0].value)
    if keys:
        return Blank(leading_key(keys))
    if (op == "*" and ZERO in outcomes) or (op == "/" and outcomes[0] == ZERO):
        return ZERO
    return Apply(op, tuple(args))


def _logical(op: str, args: Sequence[Node]) -> Node:
    decisive, idle = (FALSE, TRUE) if op == "and" else (TRUE, FALSE)
    if decisive in args:
        return decisive
    rest = tuple(arg for arg in args if arg != idle)
    return Apply(op, rest) if len(rest) > 1 else rest[0] if rest else idle


def _sum(args: Sequence[Node], outcomes: Sequence[Node], keys: Sequence[str]) -> Node:
    """Blanks are skipped. A symbol that is zero stays, so that the equation reads as published."""
    if all(found == ZERO or isinstance(found, Blank) for found in outcomes) and keys:
        return Blank(leading_key(keys))
    pairs = zip(args, outcomes, strict=True)
    terms = tuple(arg for arg, found in pairs if arg != ZERO and not isinstance(found, Blank))
    return Apply("+", terms) if len(terms) > 1 else terms[0] if terms else ZERO

"""The fourth walk: a fitted formula as a spreadsheet's. A blank is a text, such as NE."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from projects.methodologies.tree import (
    COMPARISONS,
    Apply,
    Blank,
    Constant,
    Node,
    Ref,
    Scaled,
    children,
)
from reports.workbook.styles import MISSING

_SIGNS = {"==": "=", "!=": "<>", "**": "^"}
_RANK = {"+": 1, "-": 1, "*": 2, "/": 2, "**": 3}
_FUNCTIONS = {
    "min": "MIN",
    "max": "MAX",
    "average": "AVERAGE",
    "sqrt": "SQRT",
    "abs": "ABS",
    "and": "AND",
    "or": "OR",
    "not": "NOT",
}
_OVER_A_RANGE = {"+": "SUM"} | {op: _FUNCTIONS[op] for op in ("min", "max", "average", "and", "or")}
# More terms than this get a cell each, so that no formula grows with the number of assets.
MOST_TERMS = 8


@dataclass(frozen=True)
class Expressions:
    cell: Callable[[Ref], str]
    known: Callable[[Ref], str]
    may_be_blank: Callable[[Ref], bool]
    # Puts terms, each with its formula, into adjacent cells, and returns their range.
    spread: Callable[[Sequence[tuple[Node, str]]], str] | None = None

    def formula(self, tree: Node, blank: str) -> str:
        """Reckoning with a text is an error, which the outermost call turns into the blank."""
        if isinstance(tree, Blank):
            return f'"{blank}"'
        return f'IFERROR({self.of(tree)},"{blank}")' if self._is_open(tree) else self.of(tree)

    def of(self, node: Node, within: int = 0) -> str:
        match node:
            case Ref():
                return f"({self.cell(node)}+0)" if self.may_be_blank(node) else self.cell(node)
            case Constant(value):
                return str(value).upper() if isinstance(value, bool) else number_text(float(value))
            case Scaled(body, factor):
                text = self.of(body, _RANK["*"]) + f"*{factor.numerator}" * (factor.numerator != 1)
                text += f"/{factor.denominator}" * (factor.denominator != 1)
                return f"({text})" if within > _RANK["*"] else text
            case Apply("known", [Ref() as ref]):
                return self.known(ref)
            case Apply(op, args):
                return self._applied(op, args, within)
        return "NA()"

    def _applied(self, op: str, args: Sequence[Node], within: int) -> str:
        if self.spread and op in _OVER_A_RANGE and len(args) > MOST_TERMS:
            cells = self.spread([(arg, self.formula(arg, MISSING)) for arg in args])
            return self._over_range(op, args, cells)
        if op in _FUNCTIONS or op == "if":
            return f"{_FUNCTIONS.get(op, 'IF')}({','.join(map(self.of, args))})"
        if op == "neg":
            return f"(0-{self.of(args[0], _RANK['*'])})"
        is_open = any(map(self._is_open, args))
        if op in COMPARISONS:
            text = _SIGNS.get(op, op).join(map(self.of, args))
            return f"IFERROR({text},FALSE)" if is_open else text
        if op == "+" and is_open:
            return self._sum_of_those_given(args)
        ranks = [
            _RANK[op] + (op == "**"),
            *[_RANK[op] + (op in ("-", "/", "**"))] * (len(args) - 1),
        ]
        text = _SIGNS.get(op, op).join(map(self.of, args, ranks))
        return f"({text})" if _RANK[op] < within else text

    def _over_range(self, op: str, args: Sequence[Node], cells: str) -> str:
        """A spreadsheet skips texts in a range, but only a sum may skip blanks."""
        text = f"{_OVER_A_RANGE[op]}({cells})"
        if op == "+" and all(map(self._is_open, args)):
            return f"IF(COUNT({cells})>0,{text},NA())"
        if op in ("min", "max", "average") and any(map(self._is_open, args)):
            return f"IF(COUNT({cells})={len(args)},{text},NA())"
        return text

    def _sum_of_those_given(self, args: Sequence[Node]) -> str:
        total = "+".join(
            f"IFERROR({self.of(a)},0)" if self._is_open(a) else self.of(a, 1) for a in args
        )
        if not all(map(self._is_open, args)):
            return f"({total})"
        return f"IF(OR({','.join(f'ISNUMBER({self.of(arg)})' for arg in args)}),{total},NA())"

    def _is_open(self, node: Node) -> bool:
        """Whether it can come to a blank."""
        match node:
            case Ref():
                return self.may_be_blank(node)
            case Apply("if", [_, *branches]):
                return any(map(self._is_open, branches))
            case Apply("+", args):
                return all(map(self._is_open, args))
        return isinstance(node, Blank) or any(map(self._is_open, children(node)))


def number_text(value: float) -> str:
    return repr(value).removesuffix(".0").upper()

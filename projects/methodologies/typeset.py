"""The third walk: a formula as MathML, for the screen and the PDF alike."""

import re
from collections.abc import Callable
from functools import partial
from html import escape

from projects.methodologies.declarations import Equation
from projects.methodologies.methodology import Methodology
from projects.methodologies.tree import (
    COMPARISONS,
    TRUE,
    Apply,
    Blank,
    Constant,
    Node,
    Over,
    Ref,
    Scaled,
)
from projects.notation import significant, unit_text

Leaf = Callable[[Ref], str]

GREEK = {"rho": "ρ", "eta": "η"}
_SIGNS = {"-": "−", "*": "×", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_RANK = {
    "if": 0,
    "or": 1,
    "and": 2,
    "not": 3,
    **dict.fromkeys(COMPARISONS, 4),
    "+": 5,
    "-": 5,
    "*": 6,
    "neg": 6,
}
_TIGHTEST = 9


def math(*parts: str) -> str:
    row = "<mo>=</mo>".join(parts)
    return f'<math display="block">{row}</math>'


def symbol_math(methodology: Methodology, ref: Ref) -> str:
    declared = methodology.symbols.get(ref.symbol)
    name: str = getattr(declared, "written", "") or getattr(declared, "part_of", "") or ref.symbol
    letter, *indices = name.split("_")
    indices.extend(filter(None, (ref.key, str(ref.slot or ""))))
    if isinstance(declared, Equation) and declared.part_of and not ref.key:
        indices.append("i")
    stem = f'<mi mathvariant="normal">{escape(GREEK.get(letter, letter))}</mi>'
    return f"<msub>{stem}<mtext>{escape(','.join(indices))}</mtext></msub>" if indices else stem


def quantity_math(value: float | str, unit: str = "") -> str:
    if isinstance(value, str) or value != value:
        return _text(value if isinstance(value, str) else "missing")
    shown = unit_text(unit)
    row = _text(f"{significant(value)} {shown}".strip())
    return _fenced(row) if value < 0 else row


def equation_math(methodology: Methodology, ref: Ref, tree: Node) -> str:
    leaf = partial(symbol_math, methodology)
    return math(leaf(ref), typeset(tree, leaf))


def typeset(node: Node, leaf: Leaf, within: int = 0) -> str:
    """`within` is how tightly the surroundings bind. Changes of unit go without saying."""
    match node:
        case Ref():
            return leaf(node)
        case Constant(value):
            return quantity_math(str(value).lower() if isinstance(value, bool) else value)
        case Blank(key):
            return _text(key or "none")
        case Scaled(body) | Apply("normal", [body]):
            return typeset(body, leaf, within)
        case Over():
            return _fenced(_over(node, leaf)) if within >= _RANK["*"] else _over(node, leaf)
    row = _applied(node, leaf)
    return _fenced(row) if _RANK.get(node.op, _TIGHTEST) < within else row


def _applied(node: Apply, leaf: Leaf) -> str:
    op, args = node.op, node.args
    if op == "if":
        return _cases(node, leaf)
    if op in _RANK and len(args) > 1:
        sign = _text(f" {op} ") if op.isalpha() else f"<mo>{escape(_SIGNS.get(op, op))}</mo>"
        ranks = [_RANK[op], *[_RANK[op] + (op == "-")] * (len(args) - 1)]
        return sign.join(typeset(arg, leaf, rank) for arg, rank in zip(args, ranks, strict=True))
    parts = [typeset(arg, leaf) for arg in args]
    match op:
        case "/":
            return f"<mfrac>{''.join(map(_group, parts))}</mfrac>"
        case "**":
            return f"<msup>{_group(_fenced(parts[0]))}{_group(parts[1])}</msup>"
        case "sqrt":
            return f"<msqrt>{parts[0]}</msqrt>"
        case "abs":
            return _fenced(parts[0], "||")
        case "neg" | "not":
            return _text("−" if op == "neg" else "not ") + typeset(args[0], leaf, _TIGHTEST)
        case "total":
            return f"<munder><mo>∑</mo><mi>t</mi></munder>{parts[0]}"
        case "known" | "has":
            return parts[0] + _text(" has a value")
    return _text("mean" if op == "average" else op) + _fenced("<mo>,</mo>".join(parts))


def _cases(node: Node, leaf: Leaf) -> str:
    rows = []
    while isinstance(node, Apply) and node.op == "if":
        condition, then, node = node.args
        rows.append((typeset(then, leaf), _text(" if ") + typeset(condition, leaf)))
        node = node.body if isinstance(node, Scaled) else node
    rows.append((typeset(node, leaf), _text(" otherwise")))
    cell = '<mtd columnalign="left">{}</mtd>'
    table = "".join(f"<mtr>{''.join(map(cell.format, row))}</mtr>" for row in rows)
    return _group(f'<mo>{{</mo><mtable columnalign="left">{table}</mtable>')


def _over(node: Over, leaf: Leaf) -> str:
    sign = "<mo>∑</mo>" if node.op == "sum" else _text(node.op)
    members = ", ".join(node.members).replace("_", " ")
    condition = "" if node.condition == TRUE else _text(" where ") + typeset(node.condition, leaf)
    body = node.body
    if node.op == "sum" and isinstance(body, Apply) and body.op == "total":
        members, body = members + ", t", body.args[0]
    return f"<munder>{sign}{_text(members)}</munder>{typeset(body, leaf, _RANK['*'])}{condition}"


def _text(text: str) -> str:
    return f"<mtext>{escape(text).replace(' ', chr(160))}</mtext>"


def _group(inner: str) -> str:
    return f"<mrow>{inner}</mrow>"


def _fenced(inner: str, fences: str = "()") -> str:
    """Grouped only where the fences must grow: ziamath lays a row out anew at each depth."""
    if re.search("<mfrac>|<munder>|<mtable", inner):
        return _group(f"<mo>{fences[0]}</mo>{inner}<mo>{fences[1]}</mo>")
    return _text(fences[0]) + inner + _text(fences[1])

"""Formulas with their numbers as running text, so that a reader can search and copy them."""

from collections.abc import Callable

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from calculations.engine.formulas.timeline import Grain
from calculations.services.presentation import month_name
from projects import formatting, notation
from projects.methodologies import Methodology
from projects.methodologies.declarations import Equation
from projects.methodologies.tree import COMPARISONS, Apply, Constant, Node, Ref, Scaled
from projects.templatetags.ui import symbol
from reports.pdf.working.branches import Branches, Decision, Span, unscaled

Leaf = Callable[[Ref], str]  # gives HTML

_SIGNS = {"-": "−", "*": "×", "/": "÷", "**": "^", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
_RANKS = {"or": 1, "and": 2, **dict.fromkeys(COMPARISONS, 3)}
_RANKS |= {"+": 4, "-": 4, "/": 5, "*": 6, "**": 7}
_TIGHTEST = 9


def symbol_of(methodology: Methodology, name: str) -> SafeString:
    """Return the symbol as the equations print it."""
    declared = methodology.symbol(name)
    if isinstance(declared, Equation) and declared.part_of:
        return symbol(f"{declared.written or declared.part_of}_i")
    return symbol(declared.written or name)


def amount_of(branches: Branches, ref: Ref, span: Span) -> SafeString:
    text = notation.quantity(
        branches.value(ref, span), branches.methodology.symbol(ref.symbol).unit
    )
    return format_html('<span class="quantity">{}</span>', text)


def whose(branches: Branches, ref: Ref) -> str:
    names = {asset.key: asset.name or asset.key for asset in branches.plan.inputs.assets}
    return ", ".join(filter(None, (names.get(ref.asset), notation.chemical(ref.pollutant))))


def span_name(branches: Branches, span: Span) -> str:
    timeline = branches.plan.timeline
    if span.grain == Grain.PERIOD:
        return _("Whole period")
    if span.grain == Grain.YEAR or branches.is_yearly:
        return timeline.label(Grain.YEAR, timeline.around(*span, Grain.YEAR))
    month = timeline.around(*span, Grain.MONTH)
    if timeline.days(*span) == timeline.days(Grain.MONTH, month):
        return month_name(timeline.label(Grain.MONTH, month))
    return formatting.day_span(*timeline.days(*span))


def with_numbers(branches: Branches, tree: Node, span: Span) -> SafeString:
    def leaf(ref: Ref) -> str:
        amount = amount_of(branches, ref, span)
        is_negative_term = branches.value(ref, span) < 0 and ref != tree
        return f"({amount})" if is_negative_term else amount

    return as_text(tree, leaf)


def decision_text(decision: Decision, leaf: Leaf) -> SafeString:
    """Return a condition as it turned out: one that failed is written as its opposite."""
    condition = decision.condition
    if decision.holds:
        return as_text(condition, leaf)
    if isinstance(condition, Apply) and condition.op in _OPPOSITES:
        return as_text(Apply(_OPPOSITES[condition.op], condition.args), leaf)
    return as_text(Apply("not", (condition,)), leaf)


def as_text(tree: Node, leaf: Leaf) -> SafeString:
    return mark_safe(_written(tree, leaf, 0))


def _written(node: Node, leaf: Leaf, within: int) -> str:
    """`within` is how tightly the surroundings bind. A change of unit is not written here."""
    match node:
        case Ref():
            return leaf(node)
        case Constant(float() as number):
            return notation.significant(number)
        case Scaled(body) | Apply("normal", [body]):
            return _written(body, leaf, within)
        case Apply("known", [Ref() as ref]):
            return format_html(_("{symbol} has a value"), symbol=leaf(ref))
        case Apply("not", [Apply("known", [Ref() as ref])]):
            return format_html(_("{symbol} has no value"), symbol=leaf(ref))
        case Apply("neg", [body]):
            return f"−{_written(body, leaf, _TIGHTEST)}"
        case Apply(op, args) if op in _RANKS:
            text = f" {escape(_SIGNS.get(op, op))} ".join(_operands(node, leaf))
            return f"({text})" if _RANKS[op] < within else text
        case Apply(op, args):
            name = {"average": "mean", "sqrt": "√"}.get(op, op)
            return f"{name}({'; '.join(_written(arg, leaf, 0) for arg in args)})"
    return notation.MISSING


def _operands(node: Apply, leaf: Leaf) -> list[str]:
    rank = _RANKS[node.op]
    later = {"-": rank + 1, "/": _TIGHTEST, "**": _TIGHTEST}.get(node.op, rank)
    first = _TIGHTEST if node.op == "**" else rank
    return [
        _written(unscaled(arg), leaf, later if number else first)
        for number, arg in enumerate(node.args)
    ]

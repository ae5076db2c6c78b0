"""The sheet that gives each term of a long sum a row, so that the sum is over a range."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from projects.methodologies.tree import Node, refs
from projects.web.tables import write_text
from reports.workbook.styles import MISSING, Styles

TERMS = "Terms"


class Term(NamedTuple):
    owner: str  # the asset or pollutant that it is about
    formula: str
    value: float | str


class TermSheet:
    def __init__(self) -> None:
        self.rows: list[tuple[str, str, Term]] = []
        self._ranges: dict[tuple[str, ...], str] = {}

    def add(self, symbol: str, span: str, terms: Sequence[Term]) -> str:
        """Return the range of the terms' cells. The same terms get their rows only once."""
        formulas = tuple(term.formula for term in terms)
        if formulas not in self._ranges:
            first = len(self.rows) + 2
            self.rows += [(symbol, span, term) for term in terms]
            self._ranges[formulas] = f"{TERMS}!D{first}:D{len(self.rows) + 1}"
        return self._ranges[formulas]

    def write(self, sheet: Any, styles: Styles) -> None:
        styles.header(sheet, ["Part of", "Span", "For", "Term"], [3])
        sheet.set_column(0, 2, 26)
        sheet.set_column(3, 3, 18, styles.figure)
        sheet.freeze_panes(1, 0)
        for row, (symbol, span, term) in enumerate(self.rows, 1):
            write_text(sheet, row, 0, symbol, styles.bold)
            write_text(sheet, row, 1, span)
            write_text(sheet, row, 2, term.owner)
            sheet.write_formula(row, 3, term.formula, None, term.value)


def owner_of(node: Node) -> str:
    """Return the asset that a term is about, or else its pollutant."""
    names = refs(node)
    owners = [*(ref.asset for ref in names), *(ref.pollutant for ref in names)]
    return next(filter(None, owners), "")


def cached_value(value: float) -> float | str:
    return value if math.isfinite(value) else MISSING

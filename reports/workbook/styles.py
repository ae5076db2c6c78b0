from collections.abc import Container, Sequence
from typing import Any

from django.utils.translation import gettext as _
from xlsxwriter.worksheet import Worksheet

from projects.errors import Refusal
from projects.web.tables import write_text

MISSING = "missing"
MOST_FORMULA_LENGTH = 8192  # Excel does not open a file with a longer one


class PlainSheet(Worksheet):  # type: ignore[misc]
    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """XlsxWriter searches each formula for dozens of newer functions. Ours use none."""
        if len(formula) >= MOST_FORMULA_LENGTH:
            message = _(
                "A formula on the sheet %(sheet)s is too long for Excel. Export fewer days, or "
                "split the methodology’s longest equation into several."
            )
            raise Refusal(message % {"sheet": self.name})
        return formula


class Styles:
    def __init__(self, book: Any) -> None:
        head = {"bold": True, "bg_color": "#0c6570", "font_color": "#ffffff", "valign": "top"}
        self.head = book.add_format(head | {"text_wrap": True})
        self.head_right = book.add_format(head | {"text_wrap": True, "align": "right"})
        self.note = book.add_format(
            {
                "font_color": "#556367",
                "text_wrap": True,
                "valign": "top",
                "align": "right",
                "font_size": 9,
            }
        )
        self.prose = book.add_format({"text_wrap": True, "valign": "top"})
        self.bold = book.add_format({"bold": True, "valign": "top"})
        self.given = book.add_format({"font_color": "#1f4fbf", "align": "right"})
        self.figure = book.add_format({"num_format": "#,##0.000", "align": "right"})
        self.whole = book.add_format({"num_format": "#,##0", "bold": True})
        self.moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm", "align": "left"})

    def header(self, sheet: Any, texts: Sequence[str], numbers: Container[int] = ()) -> None:
        for column, text in enumerate(texts):
            write_text(sheet, 0, column, text, self.head_right if column in numbers else self.head)

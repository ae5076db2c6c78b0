from typing import Any

from django.utils.safestring import mark_safe

from projects.methodologies import Methodology
from projects.methodologies.declarations import Equation
from projects.methodologies.line_breaks import wrapping
from projects.methodologies.tree import Ref
from projects.methodologies.typeset import equation_math
from projects.web.pages import ProjectPage


class MethodologyPage(ProjectPage):
    section = "methodology"
    template_name = "projects/methodology.html"

    def context(self) -> dict[str, Any]:
        methodology = self.project.methodology
        # From the result down to the readings, which is the order in which people ask.
        equations = [
            (
                each,
                [
                    (
                        form.case,
                        mark_safe(wrapping(equation_math(methodology, Ref(symbol), form.tree))),
                    )
                    for form in methodology.forms[symbol]
                ],
            )
            for symbol, each in _from_the_top(methodology)
        ]
        tables = [
            (table, [(row, cells) for row, cells in table.rows.items() if isinstance(cells, tuple)])
            for table in methodology.tables.values()
        ]
        return {
            "title": methodology.title,
            "methodology": methodology,
            "equations": equations,
            "tables": tables,
        }


def _from_the_top(methodology: Methodology) -> list[tuple[str, Equation]]:
    order = dict.fromkeys([*methodology.results, *methodology.equations])
    return [(symbol, methodology.equations[symbol]) for symbol in order]

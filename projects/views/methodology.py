from typing import Any

from django.utils.safestring import mark_safe

from projects import methodologies
from projects.messages import Message
from projects.methodologies import Methodology
from projects.methodologies.declarations import Equation, Parameter
from projects.methodologies.line_breaks import wrapping
from projects.methodologies.parameter_doubts import range_in_words
from projects.methodologies.parameter_ranges import possible_range, usual_range
from projects.methodologies.tree import Ref
from projects.methodologies.typeset import equation_math
from projects.services.versions import VersionName
from projects.web.pages import ProjectPage


class MethodologyPage(ProjectPage):
    section = "methodology"
    template_name = "projects/methodology.html"

    def context(self) -> dict[str, Any]:
        methodology = self._asked()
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
            "limits": _limits(methodology),
            "newer": methodologies.later_versions(methodology)[-1:],
        }

    def _asked(self) -> Methodology:
        """Return the version in the query, or else the project's own."""
        if not (version := self.request.GET.get("version")):
            return self.project.methodology
        return VersionName(self.project.methodology_key, version).load()


def _limits(methodology: Methodology) -> list[tuple[Parameter, list[Message | None]]]:
    """Return the parameters that have ranges, each with its possible and its usual one."""
    rows = []
    for parameter in methodology.parameters.values():
        ranges = possible_range(parameter), usual_range(parameter)
        if any(ranges):
            words = [range_in_words(each, parameter.unit) if each else None for each in ranges]
            rows.append((parameter, words))
    return rows


def _from_the_top(methodology: Methodology) -> list[tuple[str, Equation]]:
    order = dict.fromkeys([*methodology.results, *methodology.equations])
    return [(symbol, methodology.equations[symbol]) for symbol in order]

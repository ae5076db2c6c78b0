from typing import Any

from django.utils.translation import gettext_lazy as _

from monitoring.services.parameter_cover import parameter_covers
from projects.models import Role
from projects.services.parameters import doubtful_values
from projects.web.pages import ProjectPage


class Parameters(ProjectPage):
    """It lives here because the channels decide which parameters are needed."""

    title = _("Parameters")
    section = "parameters"
    template_name = "monitoring/parameters.html"

    def context(self) -> dict[str, Any]:
        covers = parameter_covers(self.project)
        own = [each for each in covers if each.values or each.lacking]
        rest = [each for each in covers if not (each.values or each.lacking)]
        tables = [
            (_("The project’s values"), own),
            (_("The methodology’s defaults"), [c for c in rest if isinstance(c.default, float)]),
            (
                _("Optional"),
                [c for c in rest if c.default is None and not c.declared.per_pollutant],
            ),
        ]
        by_pollutant = [p for p in self.project.methodology.parameters.values() if p.per_pollutant]
        return {
            "tables": [each for each in tables if each[1]],
            "by_pollutant": by_pollutant,
            "doubts": doubtful_values(self.project),
            "may_edit": self.holds(Role.PROJECT_MANAGER),
        }

from datetime import timedelta
from typing import Any

from django.utils.translation import gettext_lazy as _

from monitoring.models.substitutions import APPLIED, STANDING, UNDECIDED, Substitution
from monitoring.services.explorer import Exploration
from projects import charts
from projects.models import Role
from projects.web.pages import ProjectPage


def may_settle_outages(page: ProjectPage) -> bool:
    return page.holds(Role.PLANT_MANAGER) and page.project.methodology.has_meters


class Substitutions(ProjectPage):
    title = _("Substitutions")
    section = "substitutions"
    template_name = "monitoring/substitutions/list.html"

    def context(self) -> dict[str, Any]:
        rows = Substitution.objects.filter(project=self.project).reverse()
        related = ("project", "asset", "target__asset", "target__project", "outage__project")
        return {
            "page_obj": self.paged(rows.select_related(*related)),
            "may_settle": may_settle_outages(self),
        }


class SubstitutionPage(ProjectPage):
    section = "substitutions"
    model = Substitution
    template_name = "monitoring/substitutions/substitution.html"

    def context(self) -> dict[str, Any]:
        record = self.record
        channels = [record.target] if record.target else list(record.asset.channels.all())
        channels = list(dict.fromkeys(filter(None, [*channels, record.channel])))
        around = timedelta(hours=72)
        shown = Exploration(self.project, channels, record.start - around, record.end + around)
        undecided, manages = record.state in UNDECIDED, self.holds(Role.PROJECT_MANAGER)
        may_take_back = manages or (record.state not in APPLIED and self.holds(Role.PLANT_MANAGER))
        return self.back_to(_("Substitutions")) | {
            "title": record.get_rule_display(),
            "figures": shown.figures([charts.span(record.start, record.end, tone="info")]),
            "may_decide": undecided and manages and not record.outage_id,
            "may_withdraw": record.state in STANDING and may_take_back and not record.outage_id,
        }

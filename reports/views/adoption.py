from typing import Any

from django.utils.translation import gettext_lazy as _

from calculations.services.recalculation import editions_compared
from monitoring.models.periods import MonitoringPeriod
from projects.errors import Refusal
from projects.methodologies.editions import other_editions
from projects.models import Role
from projects.models.adoptions import Adoption
from projects.services.versions import VersionName, adopted_for, shown_versions
from projects.web.pages import FormPage, ProjectPage
from reports.forms.adoption import AdoptionForm, effect_asked
from reports.services.kept_versions import reports_to_restate, verified_versions


class VersionsPage(ProjectPage):
    title = _("Versions of the methodology")
    section = "methodology"
    template_name = "reports/versions/versions.html"

    def context(self) -> dict[str, Any]:
        project = self.project
        offered = shown_versions(project.methodology_key)
        editions = other_editions(project.methodology)
        adoptions = list(Adoption.objects.filter(project=project).select_related("created_by"))
        kept = verified_versions(project)
        to_restate = {each.report.period_id: each for each in reports_to_restate(project)}
        periods = []
        for period in MonitoringPeriod.objects.filter(project=project).select_related("project"):
            name = kept.get(period.pk) or adopted_for(project, adoptions, period.last_day)
            periods.append((period, name.load(), to_restate.get(period.pk)))
        return self.back_to(_("Methodology")) | {
            "offered": offered[::-1],
            "own": project.methodology,
            "periods": periods[::-1],
            "adoptions": [
                (each, VersionName(each.methodology_key, each.methodology_version).load())
                for each in reversed(adoptions)
            ],
            "may_adopt": self.holds(Role.PROJECT_MANAGER) and len(offered) + len(editions) > 1,
            "editions": editions,
            "has_recalculation": editions_compared(project.methodology) is not None,
        }


class AdoptionPage(FormPage):
    section = "methodology"
    form_class = AdoptionForm
    template_name = "reports/versions/adopt.html"

    def context(self) -> dict[str, Any]:
        return self.back_to(_("Versions"), self.project.url("methodology-versions"))


class VersionEffectPanel(ProjectPage):
    """The fragment that says what a version would change. It calculates, so it loads apart."""

    template_name = "reports/versions/effect.html"

    def context(self) -> dict[str, Any]:
        try:
            return {"effect": effect_asked(self.project, self.request.GET)}
        except Refusal as refusal:
            return {"refusal": refusal}

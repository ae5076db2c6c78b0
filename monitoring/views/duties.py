from functools import cached_property
from typing import Any

from django.http import Http404
from django.utils.translation import gettext_lazy as _

from monitoring.forms.duties import ScheduleDutyForm
from monitoring.models.duties import DutyRecord
from monitoring.services.duties import Duty, doers_of, duties_of, duty_named
from monitoring.services.hand_readings import grid_channels
from projects.models import Project
from projects.models.members import DATA_ENTRY
from projects.web.pages import FormPage, ProjectPage


def duty_or_404(project: Project, slug: str) -> Duty:
    if duty := duty_named(project, slug):
        return duty
    raise Http404


class Duties(ProjectPage):
    title = _("Duties")
    section = "duties"
    template_name = "monitoring/duties.html"

    def context(self) -> dict[str, Any]:
        records = DutyRecord.objects.filter(project=self.project)
        return {
            "duties": [(duty, self.holds(*doers_of(duty))) for duty in duties_of(self.project)],
            "may_adjust": self.holds(*ScheduleDutyForm.roles),
            "page_obj": self.paged(records.select_related("created_by", "evidence__project"), 20),
        }


class DutyFormPage(FormPage):
    section = "duties"
    template_name = "monitoring/duty_form.html"

    def context(self) -> dict[str, Any]:
        """A duty that comes each month or year is often to enter that span's figures."""
        terms = getattr(self.record, "terms", None)
        unit = {1: "month", 12: "year"}.get(terms.months) if terms else None
        enters = unit and terms and terms.role in DATA_ENTRY and self.holds(*DATA_ENTRY)
        return {"grid_unit": unit if unit and enters and grid_channels(self.project, unit) else ""}

    @cached_property
    def record(self) -> Any:
        return duty_or_404(self.project, self.kwargs["duty"]) if "duty" in self.kwargs else None

from functools import cached_property
from typing import Any

from django.http import Http404
from django.utils.translation import gettext_lazy as _

from monitoring.forms.duties import ScheduleDutyForm
from monitoring.models.duties import DutyRecord
from monitoring.services.duties import Duty, doers_of, duties_of, duty_named
from projects.models import Project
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

    @cached_property
    def record(self) -> Any:
        return duty_or_404(self.project, self.kwargs["duty"]) if "duty" in self.kwargs else None

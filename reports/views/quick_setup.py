from typing import Any

from django.utils.translation import gettext_lazy as _

from calculations.services.runs import is_stale
from monitoring.forms.imports import UploadForm
from monitoring.forms.meter_import import ImportMetersForm
from monitoring.services.uploads import waiting_uploads
from projects.models import Role
from projects.models.members import DATA_ENTRY
from projects.web.pages import FormPage
from reports.forms.first_report import FirstReportForm, RecordsForm
from reports.forms.first_result import FirstResultForm
from reports.services.quick_setup import QuickSetUp

ROLES_BY_PAGE = {
    "set-up-result": FirstResultForm.roles,
    "meter-import": ImportMetersForm.roles,
    "set-up-records": RecordsForm.roles,
    "set-up-report": FirstReportForm.roles,
}


class QuickSetUpPage(FormPage):
    title = _("Quick set-up")
    section = "set-up"
    form_class = UploadForm
    template_name = "reports/set_up/steps.html"

    def needed_roles(self) -> tuple[Role, ...]:
        return DATA_ENTRY if self.request.method == "POST" else ()

    def context(self) -> dict[str, Any]:
        set_up = QuickSetUp(self.project)
        steps = []
        for step in set_up.steps():
            may_open = step.is_ready and self.holds(*ROLES_BY_PAGE.get(step.page, ()))
            steps.append((step, f"{self.project.url(step.page)}?set-up" if may_open else ""))
        return {
            "steps": steps,
            "next_step": next((step for step, url in steps if url and not step.is_done), None),
            "unserved": set_up.unserved_inputs() if set_up.channels else [],
            "report": set_up.report,
            "period": set_up.period,
            "may_drop": self.holds(*DATA_ENTRY) and self.holds(Role.PROJECT_MANAGER),
            "waiting": waiting_uploads(self.project),
        }

    def success_url(self) -> str:
        upload = self.form.result[0]
        if not self.holds(Role.PROJECT_MANAGER):
            return str(upload.get_absolute_url())
        return self.project.url("set-up-columns", upload.pk)


class StepPage(FormPage):
    section = "set-up"

    def context(self) -> dict[str, Any]:
        return self.back_to(_("Quick set-up"))


class FirstReportPage(StepPage):
    form_class = FirstReportForm
    template_name = "reports/set_up/report.html"

    def context(self) -> dict[str, Any]:
        assert isinstance(self.form, FirstReportForm)
        run = self.form.run
        facts = {"run": run, "is_stale": is_stale(run)}
        return super().context() | facts

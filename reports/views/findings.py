from typing import Any

from django.utils.translation import gettext_lazy as _

from projects.models import Role
from projects.web.pages import FormPage, ProjectPage
from reports.forms.findings import AnswerFindingForm, AssessFindingForm, RaiseFindingForm
from reports.models.findings import Finding
from reports.services.findings import ANSWERERS
from reports.services.subjects import subject_url


class FindingList(ProjectPage):
    title = _("Findings")
    section = "findings"
    template_name = "reports/findings/list.html"

    def context(self) -> dict[str, Any]:
        findings = Finding.objects.filter(project=self.project).select_related("period", "project")
        show_all = self.request.GET.get("show") == "all"
        shown = findings if show_all else findings.exclude(state=Finding.State.CLOSED)
        return {"page_obj": self.paged(shown.order_by("-id")), "show_all": show_all}


class RaiseFindingPage(FormPage):
    section = "findings"
    form_class = RaiseFindingForm
    template_name = "reports/findings/raise.html"


class FindingPage(FormPage):
    """The thread, with the form for whichever side the reader is on."""

    section = "findings"
    model = Finding
    template_name = "reports/findings/thread.html"

    def needed_roles(self) -> tuple[Role, ...]:
        self.form_class = AssessFindingForm if self.holds(Role.VERIFIER) else AnswerFindingForm
        return self.form_class.roles if self.request.method == "POST" else ()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        finding = self.record
        may_answer = self.holds(*ANSWERERS) and finding.state != Finding.State.CLOSED
        thread = finding.messages.select_related("created_by")
        return super().get_context_data() | {
            "title": f"{finding}: {finding.title}",
            "back_url": self.project.url("findings"),
            "back_label": _("Findings"),
            "thread": thread.prefetch_related("attachments__file__project"),
            "subject_url": subject_url(finding),
            "may_write": may_answer or self.holds(Role.VERIFIER),
        }

from typing import Any

from django.http import FileResponse, HttpRequest
from django.utils.translation import gettext_lazy as _

from projects.web.downloads import download
from projects.web.pages import ProjectPage
from reports.models.routine import RoutineReport
from reports.pdf.rendering import render_pdf
from reports.services.routine_now import RoutineFacts
from reports.views.reports import REPORT_TABS


class RoutineReports(ProjectPage):
    title = _("Reports")
    section = "reports"
    template_name = "reports/routine/list.html"
    tabs = REPORT_TABS

    def context(self) -> dict[str, Any]:
        reports = RoutineReport.objects.filter(project=self.project).defer("content")
        return {"page_obj": self.paged(reports.select_related("project", "issued_by"))}


class RoutineReportPage(ProjectPage):
    section = "reports"
    model = RoutineReport
    template_name = "reports/routine/report.html"

    def context(self) -> dict[str, Any]:
        content = RoutineFacts(self.project).content_of(self.record)
        back = self.back_to(_("Reports"), self.project.url("routine-reports"))
        return {"title": str(self.record), "content": content} | back


class RoutinePdf(RoutineReportPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return routine_download(self.record)


def routine_download(report: RoutineReport) -> FileResponse:
    context = {"record": report, "content": RoutineFacts(report.project).content_of(report)}
    pdf = render_pdf("reports/pdf/routine.html", context, report.project)
    return download(f"{report.project.slug}_{report.kind}_{report.first_day}.pdf", pdf)

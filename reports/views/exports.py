from django.http import FileResponse, HttpResponse
from rest_framework.request import Request
from rest_framework.views import APIView

from projects.web.site import SiteFormPage
from projects.web.visit import enter_project
from reports.forms.exports import CheckPdfForm
from reports.services.exports import exported


class ExportDownload(APIView):
    """A job's result_url, which a browser's session and an API token both open."""

    schema = None

    def get(self, request: Request, project: str, token: str, name: str) -> FileResponse:
        return exported(enter_project(request, project).project, token, name)


class CheckPdf(SiteFormPage):
    form_class = CheckPdfForm
    template_name = "reports/exports/check_pdf.html"
    back = "portfolio"

    def saved(self) -> HttpResponse:
        return self.render_to_response(self.context() | {"verdict": self.form.result})

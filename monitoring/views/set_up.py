from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from monitoring.forms.column_setup import ColumnSetUpPageForm
from monitoring.forms.meter_import import ImportMetersForm
from monitoring.forms.starting import CopyProjectForm, FolderProjectForm, TemplateProjectForm
from monitoring.models.mappings import Upload
from monitoring.services.meter_template import meter_template
from monitoring.views.imports import ReadsAFile
from projects.views.project import NewProject
from projects.web.downloads import download
from projects.web.pages import FormPage, ProjectPage


class PreparedProject(NewProject):
    def saved(self) -> HttpResponse:
        messages.success(self.request, self.form.done_message)
        job = getattr(self.form, "job", None)
        return redirect(job or self.form.result.url("set-up"))


class FromTemplate(PreparedProject):
    form_class = TemplateProjectForm


class FromCopy(PreparedProject):
    form_class = CopyProjectForm


class FromFolder(PreparedProject):
    form_class = FolderProjectForm  # type: ignore[assignment]


class ColumnsPage(ReadsAFile, FormPage):
    """Posting with `preview` shows the fields that the choices call for, and stores nothing."""

    section = "set-up"
    model = Upload
    form_class = ColumnSetUpPageForm
    template_name = "monitoring/set_up/columns.html"

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "preview" in request.POST:
            self.form = self.form_class(
                user=self.user,
                project=self.project,
                record=self.record,
                initial=request.POST.dict(),
            )
            return self.render_to_response(self.get_context_data())
        self.form.done_message = _(
            "The assets and channels are created. Check the file here before it is imported."
        )
        return super().post(request, *args, **kwargs)

    def context(self) -> dict[str, Any]:
        return self.back_to(_("Quick set-up"))


class ImportMetersPage(FormPage):
    section = "meters"
    form_class = ImportMetersForm
    template_name = "monitoring/set_up/meters.html"

    def success_url(self) -> str:
        return self.project.url("set-up" if "set-up" in self.request.GET else "meters")


class MeterTemplate(ProjectPage):
    section = "meters"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        return download(f"{self.project.slug}-meters.xlsx", meter_template(self.project))

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from monitoring.forms.explorer import ExplorerForm
from projects.web.pages import ProjectPage
from projects.web.tables import table_download


class Explorer(ProjectPage):
    title = _("Explorer")
    section = "explorer"
    template_name = "monitoring/explorer.html"

    def context(self) -> dict[str, Any]:
        form = ExplorerForm.asked_in(self.request.GET, self.project)
        if not form.is_valid():
            return {"form": form}
        shown = form.exploration()
        return {
            "form": form,
            "count": sum(map(len, shown.readings.values())),
            "estimated_count": shown.estimated_count,
            "figures": shown.figures(),
            "calendar": shown.calendar(),
        }


class ExplorerExport(ProjectPage):
    section = "explorer"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        shown = ExplorerForm.asked_in(request.GET, self.project).exploration()
        extension = request.GET.get("as", "csv")
        return table_download(f"{self.project.slug}-readings", extension, *shown.table())

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from calculations.services.recalculation import recalculation_of
from projects.errors import Refusal
from projects.models import Role
from projects.web.pages import ProjectPage
from projects.web.tables import table_download


class RecalculationPage(ProjectPage):
    title = _("Recalculation between editions")
    section = "periods"
    template_name = "calculations/recalculation.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if extension := request.GET.get("as"):
            table = recalculation_of(self.project).table()
            return table_download(f"{self.project.slug}-recalculation", extension, *table)
        return super().get(request, *args, **kwargs)

    def context(self) -> dict[str, Any]:
        try:
            found = recalculation_of(self.project)
        except Refusal as refusal:
            return self.back_to(_("Periods")) | {"refusal": refusal}
        is_behind = found.later.key != self.project.methodology_key
        return self.back_to(_("Periods")) | {
            "recalculation": found,
            "may_move": is_behind and self.holds(Role.PROJECT_MANAGER),
        }

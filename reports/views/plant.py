from typing import Any

from django.utils.translation import gettext_lazy as _

from projects.web.pages import ProjectPage
from reports.today.board import board_of


class PlantPanel(ProjectPage):
    """The part of Today and of the wall display that fetches itself again each minute."""

    section = "project-home"
    template_name = "reports/today/panel.html"

    def context(self) -> dict[str, Any]:
        return {"board": board_of(self.project)}


class Wall(PlantPanel):
    title = _("Wall display")
    template_name = "reports/today/wall.html"

"""The panel on a run's uncertainty. It is loaded after the page, as it can take a second."""

from typing import Any

from django.utils.translation import gettext as _

from calculations.models.runs import Run
from calculations.services.uncertainty import MeterRow, uncertainty_of_run
from monitoring.models.meters import Meter
from projects import charts
from projects.errors import Refusal
from projects.web.pages import ProjectPage

BAR_HEIGHT = 28


class UncertaintyPanel(ProjectPage):
    model = Run
    template_name = "calculations/uncertainty/panel.html"

    def context(self) -> dict[str, Any]:
        try:
            uncertainty = uncertainty_of_run(self.record)
        except Refusal as refusal:
            return {"refusal": refusal}
        meters = Meter.objects.filter(project=self.project).select_related("project")
        links = {meter.label: meter.get_absolute_url() for meter in meters}
        largest = uncertainty.largest
        return {
            "uncertainty": uncertainty,
            "best": largest[0] if largest else None,
            "shares_chart": _shares_chart(largest, links) if largest else None,
        }


def _shares_chart(rows: list[MeterRow], links: dict[str, str]) -> charts.Figure:
    bars = charts.bars(
        _("Share of the uncertainty"),
        [row.share_percent for row in rows],
        [row.meter for row in rows],
        links=[links.get(row.meter) for row in rows],
        orientation="h",
        texttemplate="%{x:.1f} %",
        textposition="outside",
        cliponaxis=False,
        hovertemplate="%{y}: %{x:.1f} %<extra></extra>",
    )
    return charts.figure(
        bars,
        height=30 + BAR_HEIGHT * len(rows),
        xaxis={"visible": False, "range": [0, 1.25 * rows[0].share_percent]},
        yaxis={"type": "category", "autorange": "reversed", "ticksuffix": "  ", "showgrid": False},
    )

from collections.abc import Collection
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from calculations.models.runs import Run
from calculations.models.waivers import Waiver
from calculations.services.check_cures import CureLinks
from calculations.services.check_items import check_items
from calculations.services.explanations import unexplained_checks
from calculations.services.inventory import Inventory, inventory_of
from calculations.services.presentation import Presentation
from calculations.services.runs import (
    CALCULATORS,
    CAUSE_LABELS,
    changed_causes,
    latest_run,
    latest_runs,
)
from calculations.views import charts
from monitoring.models.periods import MonitoringPeriod
from projects.web.pages import ProjectPage
from projects.web.tables import table_download

PERIOD_TABS = [(_("Results"), "period"), (_("Checks"), "checks")]


class Periods(ProjectPage):
    title = _("Periods")
    section = "periods"
    template_name = "calculations/periods.html"

    def context(self) -> dict[str, Any]:
        runs, methodology = latest_runs(self.project), self.project.methodology
        periods = MonitoringPeriod.objects.filter(project=self.project).select_related("project")
        context = {
            "periods": [(period, runs.get(period.pk)) for period in periods.reverse()],
            "waivers": Waiver.objects.filter(project=self.project).select_related(
                "evidence__project"
            ),
            "methodology": methodology,
        }
        inventory = Inventory(methodology, list(runs.values()))
        if not (estimated := inventory.estimated):
            return context
        asked = self.request.GET.get("pollutant")
        pollutant, estimates = next((row for row in estimated if row[0].key == asked), estimated[0])
        series = charts.series_chart(estimates, inventory.unit)
        return context | {"inventory": inventory, "pollutant": pollutant, "series": series}


class NfrExport(ProjectPage):
    section = "periods"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        table = inventory_of(self.project).nfr_table()
        return table_download(f"{self.project.slug}-nfr", request.GET.get("as", "xlsx"), *table)


def results_context(run: Run) -> dict[str, Any]:
    shown = Presentation(run)
    if run.methodology.is_inventory:
        inventory = Inventory(run.methodology, [run])
        implied = charts.implied_chart(run, inventory.implied)
        return {"run": run, "shown": shown, "inventory": inventory, "implied_chart": implied}
    return {
        "run": run,
        "shown": shown,
        "claim_chart": charts.claim_chart(shown),
        "losses_chart": charts.losses_chart(shown),
        "ratios_chart": charts.ratios_chart(shown),
    }


def period_frame(page: ProjectPage, run: Run | None) -> dict[str, Any]:
    return page.back_to(_("Periods")) | {
        "title": str(page.record),
        "run": run,
        "changed": [CAUSE_LABELS[cause] for cause in changed_causes(run)] if run else [],
        "may_calculate": page.holds(*CALCULATORS),
    }


def check_table(run: Run, roles: Collection[str]) -> dict[str, Any]:
    """Return the context of calculations/check_table.html."""
    items, cures = check_items(run), CureLinks(run, roles)
    return {"items": items, "rows": [(item, cures.of(item.check)) for item in items]}


class PeriodPage(ProjectPage):
    section = "periods"
    model = MonitoringPeriod
    template_name = "calculations/period.html"
    tabs = PERIOD_TABS

    def context(self) -> dict[str, Any]:
        if not (run := latest_run(self.record)):
            return period_frame(self, None)
        open_checks = {"unexplained": len(unexplained_checks(run))}
        return period_frame(self, run) | results_context(run) | open_checks


class RunPage(ProjectPage):
    """One calculation, as it was, whatever has changed since."""

    section = "periods"
    model = Run
    template_name = "calculations/run.html"

    def context(self) -> dict[str, Any]:
        run = self.record
        return {
            "title": _("Calculation of %s") % run.period,
            **check_table(run, self.held_roles),
            **self.back_to(_("The period as it is today"), run.period.get_absolute_url()),
            **results_context(run),
        }

from collections.abc import Collection
from datetime import date
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from calculations.models.runs import Run
from calculations.models.waivers import Waiver
from calculations.services.check_cures import CureLinks
from calculations.services.check_items import check_items
from calculations.services.claims import RunClaim, claim_of_run, claims_of_runs
from calculations.services.explanations import unexplained_checks
from calculations.services.inventory import Inventory, inventory_of
from calculations.services.metered import metered_years
from calculations.services.presentation import Presentation
from calculations.services.recalculation import editions_compared
from calculations.services.runs import (
    CALCULATORS,
    CAUSE_LABELS,
    changed_causes,
    latest_run,
    latest_runs,
)
from calculations.views import charts
from monitoring.models.periods import MonitoringPeriod
from monitoring.services.crediting import unreported_days_before
from monitoring.services.elsewhere import reported_elsewhere_before
from monitoring.services.periods import held_period_ids
from projects.models import Role
from projects.web.pages import ProjectPage
from projects.web.tables import table_download

PERIOD_TABS = [(_("Results"), "period"), (_("Checks"), "checks")]


class PeriodRow(NamedTuple):
    period: MonitoringPeriod
    run: Run | None
    claim: RunClaim | None
    may_move: bool

    @property
    def emitted(self) -> float | str | None:
        return self.run.results.total.get(self.run.methodology.main_symbol) if self.run else None


class Periods(ProjectPage):
    title = _("Periods")
    section = "periods"
    template_name = "calculations/periods.html"

    def context(self) -> dict[str, Any]:
        runs, methodology = latest_runs(self.project), self.project.methodology
        periods = MonitoringPeriod.objects.filter(project=self.project).select_related("project")
        newest_first = list(periods.reverse())
        context = {
            "rows": self._rows(newest_first, runs),
            "may_plan": self.holds(Role.PROJECT_MANAGER),
            "unreported_days": unreported_days_before(self.project, newest_first[0].first_day)
            if newest_first
            else [],
            "reported_elsewhere": reported_elsewhere_before(self.project, date.max),
            "waivers": Waiver.objects.filter(project=self.project).select_related(
                "evidence__project"
            ),
            "methodology": methodology,
            "has_other_edition": editions_compared(methodology) is not None,
        }
        inventory = Inventory(methodology, list(runs.values()))
        if not (estimated := inventory.estimated):
            return context
        asked = self.request.GET.get("pollutant")
        pollutant, estimates = next((row for row in estimated if row[0].key == asked), estimated[0])
        series = charts.series_chart(estimates, inventory.unit_of(pollutant))
        return context | {"inventory": inventory, "pollutant": pollutant, "series": series}

    def _rows(self, periods: list[MonitoringPeriod], runs: dict[int, Run]) -> list[PeriodRow]:
        claims = claims_of_runs(self.project, runs.values())
        held = held_period_ids(self.project)
        rows = []
        for period in periods:
            run = runs.get(period.pk)
            may_move = self.holds(Role.PROJECT_MANAGER) and period.pk not in held
            rows.append(PeriodRow(period, run, claims.get(run.pk) if run else None, may_move))
        return rows


class NfrExport(ProjectPage):
    section = "periods"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        table = inventory_of(self.project).nfr_table()
        return table_download(f"{self.project.slug}-nfr", request.GET.get("as", "xlsx"), *table)


def results_context(run: Run) -> dict[str, Any]:
    shown = Presentation(run)
    if years := metered_years(run):
        charted = [(year, charts.sources_chart(year)) for year in years]
        return {"run": run, "shown": shown, "metered_years": charted}
    if not run.methodology.claims_credits:
        inventory = Inventory(run.methodology, [run])
        implied = charts.implied_chart(run, inventory.implied)
        return {"run": run, "shown": shown, "inventory": inventory, "implied_chart": implied}
    return {
        "run": run,
        "shown": shown,
        "claim": claim_of_run(run),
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

from collections import defaultdict
from operator import attrgetter
from typing import Any

from django.utils.translation import gettext_lazy as _

from calculations.models.runs import Run
from calculations.services.inventory import Inventory
from calculations.services.metered import metered_years
from calculations.services.presentation import month_name
from calculations.services.runs import latest_runs
from monitoring.models.journal import READING_KINDS, JournalEntry
from monitoring.services.releases import releases_of
from monitoring.services.rounds import round_status
from projects import charts
from projects.charts import Figure
from projects.errors import Refusal
from projects.models import Membership
from projects.models.members import DATA_ENTRY, SIGNERS
from projects.services.projects import may_create_projects
from projects.web.pages import ProjectPage
from projects.web.site import SitePage
from reports.services.agenda import agenda
from reports.services.first_steps import first_steps
from reports.services.progress import progress_of
from reports.today.board import board_of

MONTHS_SHOWN = 24
INVENTORY_PERIODS_SHOWN = 5


class Portfolio(SitePage):
    template_name = "reports/home/portfolio.html"

    def context(self) -> dict[str, Any]:
        memberships = (
            Membership.objects.filter(user=self.user)
            .select_related("project")
            .order_by("project__name")
        )
        portfolio, agendas, faults = [], [], []
        for each in memberships:
            try:
                progress = progress_of(each.project)
            except Refusal as refusal:  # one project's fault must not hide the others
                faults.append(refusal)
                continue
            portfolio.append(progress)
            agendas.append(
                (each.project, agenda(self.user, each.project, each.roles, progress.due))
            )
        return {
            "title": _("Projects"),
            "agendas": [(project, tasks) for project, tasks in agendas if tasks],
            "portfolio": portfolio,
            "faults": faults,
            "may_create": may_create_projects(self.user),
        }


class Today(ProjectPage):
    title = _("Today")
    section = "project-home"
    template_name = "reports/home/today.html"

    def context(self) -> dict[str, Any]:
        project, progress = self.project, progress_of(self.project)
        entries = (
            JournalEntry.objects.filter(project=project).in_force().exclude(kind__in=READING_KINDS)
        )
        runs = sorted(latest_runs(project).values(), key=attrgetter("first_day"))[-MONTHS_SHOWN:]
        inventory = Inventory(project.methodology, runs[-INVENTORY_PERIODS_SHOWN:])
        rounds = round_status(project)
        return {
            "board": board_of(project),
            "year": metered_years(runs[-1])[-1] if runs and project.methodology.metered else None,
            "releases": [each for each in releases_of(project) if each.is_open],
            "inventory": inventory if inventory.estimated else None,
            "steps": first_steps(project),
            "tasks": agenda(self.user, project, self.held_roles, progress.due),
            "progress": progress,
            "events": entries.select_related("project")[:5],
            "may_enter": self.holds(*DATA_ENTRY),
            "signs": self.holds(*SIGNERS),
            "has_round": rounds is not None,
            "rounds": rounds,
            "figure": _months(runs) if runs and project.methodology.claim else None,
        }


def _months(runs: list[Run]) -> Figure:
    tonnes: dict[str, float] = defaultdict(float)
    links = {}
    for run in runs:
        if (runs[-1].last_day - run.last_day).days > 31 * MONTHS_SHOWN:
            continue
        for month, figures in run.results.months.items():
            tonnes[month] += float(figures[run.project.methodology.claim])
            links[month] = run.period.get_absolute_url()
    months = list(tonnes)[-MONTHS_SHOWN:]
    bars = charts.bars(
        _("Emission reductions"),
        map(month_name, months),
        map(tonnes.get, months),
        links=map(links.get, months),
    )
    return charts.figure(bars, unit="t CO2e", height=240, xaxis={"type": "category"})

"""Runs the checks on every period that has begun, and tells the plant manager what is new."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from calculations.engine.results import Check
from calculations.services.runs import calculate_period, latest_run
from monitoring.models.periods import MonitoringPeriod
from projects.errors import Refusal
from projects.models import Project, Role
from projects.services.access import SCHEDULER, holders_of
from projects.services.notices import notify


def check_project(project: Project) -> None:
    managers = holders_of(project, Role.PLANT_MANAGER)
    for period in MonitoringPeriod.objects.filter(project=project, first_day__lt=project.today()):
        url, before = project.url("checks", period.pk), latest_run(period)
        try:
            run = calculate_period(SCHEDULER, period)
        except Refusal as refusal:
            subject = _("%s cannot be calculated") % period
            key = f"refused-{period.pk}-{project.today():%G-%V}"
            notify(project, managers, subject, str(refusal), period.get_absolute_url(), key)
            continue
        known = set(map(_matter, before.results.checks if before else ()))
        if new := [check for check in run.results.checks if _matter(check) not in known]:
            subject = ngettext(
                "%(count)d new check in %(period)s", "%(count)d new checks in %(period)s", len(new)
            )
            body = "\n".join(check.message for check in new)
            notify(
                project,
                managers,
                subject % {"count": len(new), "period": period},
                body,
                url,
                f"checks-{run.pk}",
            )


def _matter(check: Check) -> tuple[object, ...]:
    """An outage that has grown by a day is the same outage."""
    return check.code, check.channels, check.meter, check.spans[0][0] if check.spans else None

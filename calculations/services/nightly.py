"""Runs the checks on every period that has begun, and tells the plant manager what is new."""

from calculations.engine.results import Check
from calculations.services.check_texts import CheckWriter
from calculations.services.runs import calculate_period, latest_run
from monitoring.models.periods import MonitoringPeriod
from projects.errors import Refusal
from projects.messages import message_template, plural_template, sentences, with_names
from projects.models import Project, Role
from projects.services.access import SCHEDULER, holders_of
from projects.services.notices import notify

_REFUSED = message_template("nightly.refused", "{period} cannot be calculated")
_NEW_CHECKS = plural_template(
    "nightly.new_checks", "{count} new check in {period}", "{count} new checks in {period}"
)
_TEXT = message_template("nightly.text", "{text}")


def check_project(project: Project) -> None:
    managers = holders_of(project, Role.PLANT_MANAGER)
    for period in MonitoringPeriod.objects.filter(project=project, first_day__lt=project.today()):
        url, before = project.url("checks", period.pk), latest_run(period)
        try:
            run = calculate_period(SCHEDULER, period)
        except Refusal as refusal:
            subject = _REFUSED(period=period)
            key = f"refused-{period.pk}-{project.today():%G-%V}"
            notify(project, managers, subject, str(refusal), period.get_absolute_url(), key)
            continue
        known = set(map(_matter, before.results.checks if before else ()))
        if new := [check for check in run.results.checks if _matter(check) not in known]:
            names = CheckWriter(run.inputs, run.methodology, run.project).names
            lines = (with_names(each.what or _TEXT(text=each.message), names) for each in new)
            subject = _NEW_CHECKS(count=len(new), period=period)
            body = sentences(*lines, separator="\n")
            notify(project, managers, subject, body, url, f"checks-{run.pk}")


def _matter(check: Check) -> tuple[object, ...]:
    """An outage that has grown by a day is the same outage."""
    return check.code, check.channels, check.meter, check.spans[0][0] if check.spans else None

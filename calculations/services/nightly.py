"""Runs the checks on every period that has begun, and tells the managers what is new."""

from django.utils import timezone

from calculations.engine.results import Check
from calculations.live.told import Told
from calculations.models.runs import Run
from calculations.models.watch import PlantWatch
from calculations.services.awaited import awaited_on, due_days
from calculations.services.check_texts import CheckWriter
from calculations.services.runs import calculate_period, latest_run
from monitoring.models.periods import MonitoringPeriod
from projects.errors import Refusal
from projects.messages import Message, message_template, plural_template, sentences, with_names
from projects.models import Project, Role
from projects.services.access import SCHEDULER, holders_of
from projects.services.notices import notify

_REFUSED = message_template("nightly.refused", "{period} cannot be calculated")
_NEW_CHECKS = plural_template(
    "nightly.new_checks", "{count} new check in {period}", "{count} new checks in {period}"
)
_BLOCKED = plural_template(
    "nightly.blocked", "{count} new check blocks {period}", "{count} new checks block {period}"
)
_TEXT = message_template("nightly.text", "{text}")


def check_project(project: Project) -> None:
    for period in MonitoringPeriod.objects.filter(project=project, first_day__lt=project.today()):
        check_period(period)


def check_period(period: MonitoringPeriod) -> None:
    """The project manager hears too of what keeps the period from being reported."""
    project, before = period.project, latest_run(period)
    try:
        run = calculate_period(SCHEDULER, period)
    except Refusal as refusal:
        managers = holders_of(project, Role.PLANT_MANAGER, Role.PROJECT_MANAGER)
        key = f"refused-{period.pk}-{project.today():%G-%V}"
        subject = _REFUSED(period=period)
        notify(project, managers, subject, str(refusal), period.get_absolute_url(), key)
        return
    known, due = _known_from(before), due_days(run)
    new = [check for check in run.results.checks if _matter(check) not in known]
    # Figures become overdue without a new run, so their notice has a key of its own.
    if overdue := [each for each in new if each.key in due and due[each.key] < project.today()]:
        subject = _BLOCKED(count=len(overdue), period=period)
        _tell(run, subject, overdue, "overdue", Role.PLANT_MANAGER, Role.PROJECT_MANAGER)
    new = [check for check in new if check.key not in due]
    if blocking := [check for check in new if check.severity == "blocking"]:
        subject = _BLOCKED(count=len(blocking), period=period)
        _tell(run, subject, blocking, "blocked", Role.PLANT_MANAGER, Role.PROJECT_MANAGER)
    watch = PlantWatch.objects.filter(project=project).first()
    told = watch.told if watch else Told()
    if warnings := [each for each in new if each not in blocking and not told.covers(each)]:
        subject = _NEW_CHECKS(count=len(warnings), period=period)
        _tell(run, subject, warnings, "checks", Role.PLANT_MANAGER)


def _known_from(run: Run | None) -> set[tuple[object, ...]]:
    """Nobody was told of figures that were still awaited when the run was made."""
    if run is None:
        return set()
    awaited = awaited_on(run, timezone.localdate(run.created_at, run.project.zone))
    return {_matter(check) for check in run.results.checks if check.key not in awaited}


def _tell(run: Run, subject: Message, checks: list[Check], key: str, *roles: Role) -> None:
    names = CheckWriter(run.inputs, run.methodology, run.project).names
    lines = (with_names(each.what or _TEXT(text=each.message), names) for each in checks)
    body, url = sentences(*lines, separator="\n"), run.project.url("checks", run.period_id)
    notify(run.project, holders_of(run.project, *roles), subject, body, url, f"{key}-{run.pk}")


def _matter(check: Check) -> tuple[object, ...]:
    """An outage that has grown by a day is the same outage."""
    return check.code, check.channels, check.meter, check.spans[0][0] if check.spans else None

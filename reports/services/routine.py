"""Routine reports are drafted on schedule. The project manager reviews months and years."""

from datetime import date, timedelta

from dateutil.relativedelta import relativedelta
from django.utils.translation import gettext as _

from monitoring.services.store import stored_span
from projects.day_spans import ONE_DAY, DaySpan, shared
from projects.errors import Conflict, Refusal
from projects.models import CreditingPeriod, Project, Role, User
from projects.services.access import SCHEDULER, Actor, holders_of
from projects.services.change import Change, changing
from projects.services.notices import notify
from reports.models.routine import RoutineReport
from reports.services.routine_content import routine_content

Kind, State = RoutineReport.Kind, RoutineReport.State


def days_of(kind: str, day: date) -> tuple[date, date]:
    """The week from Monday, the month or the year that holds the day."""
    if kind == Kind.WEEK:
        monday = day - timedelta(days=day.weekday())
        return monday, monday + timedelta(days=6)
    first = day.replace(day=1, month=day.month if kind == Kind.MONTH else 1)
    return first, first + relativedelta(months=1 if kind == Kind.MONTH else 12, days=-1)


def draft_routine_report(actor: Actor, project: Project, kind: str, day: date) -> RoutineReport:
    """Asking twice gives the same report."""
    first_day, last_day = days_of(kind, day)
    with changing(actor, project, Role.PLANT_MANAGER) as change:
        if last_day >= project.today():
            raise Refusal(_("That week, month or year has not ended."), "day")
        if report := RoutineReport.objects.filter(
            project=project, kind=kind, first_day=first_day
        ).first():
            return report
        content = routine_content(project, first_day, last_day)
        report = change.add(
            RoutineReport(kind=kind, first_day=first_day, last_day=last_day, content=content)
        )
        _tell(change, report, Role.PLANT_MANAGER, _("Drafted for you: %s"))
        return report


def draft_those_due(project: Project) -> None:
    """For the last week, month and year in which the project was credited and had readings."""
    crediting = CreditingPeriod.objects.filter(project=project).values_list("first_day", "last_day")
    if not (stored := stored_span(project)):
        return
    since: list[DaySpan] = [(stored[0].date(), None)]
    active = since if project.methodology.metered else shared(crediting, since)
    for kind in Kind:
        day = days_of(kind, project.today())[0] - ONE_DAY
        if shared(active, [days_of(kind, day)]):
            draft_routine_report(SCHEDULER, project, kind, day)


def issue_routine_report(user: User, report: RoutineReport, remarks: str) -> RoutineReport:
    with changing(user, report.project, Role.PLANT_MANAGER) as change:
        _require_state(report, State.DRAFT)
        state = State.FINAL if report.kind == Kind.WEEK else State.ISSUED
        content = routine_content(report.project, report.first_day, report.last_day)
        values = {"state": state, "content": content, "remarks": remarks, "issued_by": user}
        change.update(report, values, f"Issued: {report}")
        subject = _("Issued: %s") if state == State.FINAL else _("Awaits your review: %s")
        _tell(change, report, Role.PROJECT_MANAGER, subject)
        return report


def review_routine_report(
    user: User, report: RoutineReport, accepted: bool, review: str
) -> RoutineReport:
    with changing(user, report.project, Role.PROJECT_MANAGER) as change:
        _require_state(report, State.ISSUED)
        if not (accepted or review.strip()):
            raise Refusal(_("Say what is to be mended."), "review")
        values = {
            "state": State.FINAL if accepted else State.DRAFT,
            "review": review,
            "reviewed_by": user,
        }
        change.update(report, values, f"{'Accepted' if accepted else 'Returned'}: {report}", review)
        _tell(
            change, report, Role.PLANT_MANAGER, _("Accepted: %s") if accepted else _("Returned: %s")
        )
        return report


def _require_state(report: RoutineReport, state: str) -> None:
    report.refresh_from_db()
    if report.state != state:
        raise Conflict(
            _("This cannot be done now: its state is “%s”.") % report.get_state_display()
        )


def _tell(change: Change, report: RoutineReport, role: Role, subject: str) -> None:
    told = [user for user in holders_of(change.project, role) if user != change.actor]
    notify(change.project, told, subject % report, url=report.get_absolute_url())

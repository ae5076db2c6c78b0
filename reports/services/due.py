"""Duties and calibrations that are overdue, or about to fall due."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from monitoring.services.duties import Duty, duties_of
from monitoring.services.register import DUE_SOON, LAPSED, NEVER_CALIBRATED, RegisterEntry, register
from monitoring.services.releases import releases_of
from monitoring.services.store import stored_span
from projects import formatting
from projects.models import Project, Role
from reports.services.ledger import verified_reports


class Task(NamedTuple):
    text: str
    url: str
    icon: str
    tone: str = "info"


class Due(NamedTuple):
    what: str
    role: str  # whose work it is
    task: Task


def due_work(project: Project) -> list[Due]:
    """What is overdue comes first."""
    due = [_duty(project, each) for each in duties_of(project) if each.is_pressing]
    due += [*_yearly_report(project), *_notices(project)]
    pressing = (NEVER_CALIBRATED, LAPSED, DUE_SOON)
    due += [_calibration(each) for each in register(project) if each.status in pressing]
    return sorted(due, key=lambda each: each.task.tone != "bad")


def _yearly_report(project: Project) -> Iterator[Due]:
    """Last year's report is due until a verified one reaches the end of that year."""
    metered, today = project.methodology.metered, project.today()
    if not (metered and metered.report_due):
        return
    year_end, stored = date(today.year - 1, 12, 31), stored_span(project)
    if not stored or timezone.localdate(stored[0], project.zone) > year_end:
        return
    verified = verified_reports(project)
    if verified.filter(period__first_day__lte=year_end, period__last_day__gte=year_end).exists():
        return
    day = metered.report_due.day_for(year_end.year)
    what = _("The verified report for %(year)d") % {"year": year_end.year}
    text = _("%(duty)s, due %(day)s") % {"duty": what, "day": formatting.day(day)}
    task = Task(text, project.url("reports"), "file", "bad" if day < today else "info")
    yield Due(what, Role.PROJECT_MANAGER, task)


def _notices(project: Project) -> Iterator[Due]:
    if unsent := [each for each in releases_of(project) if not each.sent]:
        what = ngettext(
            "Notify the authority of %d event", "Notify the authority of %d events", len(unsent)
        ) % len(unsent)
        tone = "bad" if any(each.is_late for each in unsent) else "warn"
        task = Task(what, unsent[0].entry.get_absolute_url(), "alert", tone)
        yield Due(what, Role.PLANT_MANAGER, task)


def _duty(project: Project, duty: Duty) -> Due:
    text = _("%(duty)s, due %(day)s") % {"duty": duty, "day": formatting.day(duty.due)}
    tone = "bad" if duty.is_overdue else "info"
    task = Task(text, project.url("duty-record", duty.slug), "calendar", tone)
    return Due(str(duty), duty.terms.role, task)


def _calibration(entry: RegisterEntry) -> Due:
    text = (
        _("Calibrate %(meter)s, due %(day)s")
        if entry.next_due
        else _("Record the first calibration of %(meter)s")
    )
    text %= {"meter": entry.meter, "day": formatting.day(entry.next_due)}
    task = Task(text, entry.meter.get_absolute_url(), "gauge", entry.status.tone)
    return Due(_("Calibration of %s") % entry.meter, Role.ADMINISTRATOR, task)

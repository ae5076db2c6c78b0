"""Duties and calibrations that are overdue, or about to fall due."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from monitoring.services.duties import Duty, duties_of
from monitoring.services.register import DUE_SOON, LAPSED, NEVER_CALIBRATED, RegisterEntry, register
from projects import formatting
from projects.models import Project, Role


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
    pressing = (NEVER_CALIBRATED, LAPSED, DUE_SOON)
    due += [_calibration(each) for each in register(project) if each.status in pressing]
    return sorted(due, key=lambda each: each.task.tone != "bad")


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

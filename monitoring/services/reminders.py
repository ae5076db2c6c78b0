"""One notice when something is about to fall due, and one more when it is overdue."""

from datetime import date

from django.utils.translation import gettext as _

from monitoring.services.duties import duties_of
from monitoring.services.register import DUE_SOON, LAPSED, register
from projects import formatting
from projects.models import Project, Role
from projects.services.access import holders_of
from projects.services.notices import notify


def send_reminders(project: Project) -> None:
    for duty in duties_of(project):
        if duty.is_pressing and duty.due:
            _remind(project, Role(duty.terms.role), str(duty), duty.due, "duties", duty.slug)
    for entry in register(project):
        if entry.status in (DUE_SOON, LAPSED) and entry.next_due:
            what = _("Calibration of meter %s") % entry.meter
            _remind(
                project,
                Role.ADMINISTRATOR,
                what,
                entry.next_due,
                "meters",
                f"meter-{entry.meter.pk}",
            )


def _remind(project: Project, role: Role, what: str, due: date, page: str, key: str) -> None:
    overdue = due < project.today()
    subject = _("Overdue since %(day)s: %(what)s") if overdue else _("Due on %(day)s: %(what)s")
    told = holders_of(project, role, *[Role.PROJECT_MANAGER] * overdue)
    subject %= {"day": formatting.day(due), "what": what}
    notify(project, told, subject, url=project.url(page), once_key=f"due-{key}-{due}-{overdue}")

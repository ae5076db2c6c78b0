from datetime import date

from django.utils.translation import gettext as _

from calculations.models.waivers import Waiver
from projects.errors import Refusal
from projects.methodologies import Methodology
from projects.models import Project, Role, StoredFile
from projects.services.access import Actor
from projects.services.change import changing


def approvals_allowed(methodology: Methodology) -> dict[str, str]:
    """By check code: the approval that lifts its block."""
    return {check.code: check.waiver for check in methodology.checks if check.waiver}


def record_waiver(
    actor: Actor,
    project: Project,
    *,
    code: str,
    first_day: date,
    last_day: date,
    reference: str,
    evidence: StoredFile,
) -> Waiver:
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        if code not in approvals_allowed(project.methodology):
            message = _("The methodology lets no approval lift “%(code)s”. Mend its cause.")
            raise Refusal(message % {"code": code}, "code")
        waiver = Waiver(
            code=code,
            first_day=first_day,
            last_day=last_day,
            reference=reference,
            evidence=evidence,
        )
        return change.add(waiver, f"Recorded an approval that lifts {waiver}")


def withdraw_waiver(actor: Actor, waiver: Waiver, reason: str) -> None:
    with changing(actor, waiver.project, Role.PROJECT_MANAGER) as change:
        change.remove(waiver, reason, f"Withdrew the approval that lifted {waiver}")

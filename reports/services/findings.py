"""A finding goes back and forth between the verifier and the project until it is closed."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from monitoring.models.periods import MonitoringPeriod
from projects.errors import Conflict
from projects.messages import message_template
from projects.models import Project, Role, StoredFile, User
from projects.services.access import holders_of
from projects.services.change import Change, changing
from projects.services.notices import notify
from reports.models.findings import Finding, FindingAttachment, FindingMessage
from reports.services.subjects import require_known_subject

Action = FindingMessage.Action
ANSWERERS = (Role.PLANT_MANAGER, Role.PROJECT_MANAGER)

_ANSWERED = message_template("finding.answered", "Answered {finding}")
_CLOSED = message_template("finding.closed", "Closed: {finding}")
_ASKED_AGAIN = message_template("finding.asked_again", "Asked again: {finding}")
_NOTICES = {
    Action.RAISE: message_template("finding.notice.raised", "{finding}: raised: {title}"),
    Action.ANSWER: message_template("finding.notice.answered", "{finding}: answered: {title}"),
    Action.ASK_AGAIN: message_template(
        "finding.notice.asked_again", "{finding}: asked again: {title}"
    ),
    Action.CLOSE: message_template("finding.notice.closed", "{finding}: closed: {title}"),
}


def findings_of(period: MonitoringPeriod) -> QuerySet[Finding]:
    """Its own, the forward actions of the period before, and older ones that are still open."""
    earlier = MonitoringPeriod.objects.filter(
        project=period.project_id, last_day__lt=period.first_day
    )
    still_due = Q(period=earlier.last()) | ~Q(state=Finding.State.CLOSED)
    carried = Q(kind=Finding.Kind.FORWARD, period__in=earlier) & still_due
    return Finding.objects.filter(Q(period=period) | carried).select_related("period", "project")


def blocking_findings(period: MonitoringPeriod) -> QuerySet[Finding]:
    unclosed = Finding.objects.filter(period=period).exclude(state=Finding.State.CLOSED)
    return unclosed.exclude(kind=Finding.Kind.FORWARD)


def raise_finding(
    user: User,
    project: Project,
    values: Mapping[str, Any],
    text: str,
    files: Sequence[StoredFile] = (),
) -> Finding:
    with changing(user, project, Role.VERIFIER) as change:
        number = Finding.with_removed.filter(project=project, kind=values["kind"]).count() + 1
        finding = change.add(Finding(number=number, **values))
        require_known_subject(project, finding)
        _post(change, finding, Action.RAISE, text, files)
        return finding


def answer_finding(
    user: User, finding: Finding, text: str, files: Sequence[StoredFile] = ()
) -> Finding:
    with changing(user, finding.project, *ANSWERERS) as change:
        _require_not_closed(finding)
        change.update(finding, {"state": Finding.State.ANSWERED}, _ANSWERED(finding=finding))
        _post(change, finding, Action.ANSWER, text, files)
        return finding


def assess_finding(
    user: User,
    finding: Finding,
    close: bool,
    text: str,
    effect_t: float | None,
    files: Sequence[StoredFile] = (),
) -> Finding:
    """Closes it, or asks again. Asking after an answer, or after closing, begins a new round."""
    with changing(user, finding.project, Role.VERIFIER) as change:
        finding.refresh_from_db()
        values: dict[str, Any] = {"effect_t": effect_t, "state": Finding.State.OPEN}
        if close:
            _require_not_closed(finding)
            values["state"] = Finding.State.CLOSED
        elif finding.state != Finding.State.OPEN:
            values["round"] = finding.round + 1
        action = Action.CLOSE if close else Action.ASK_AGAIN
        summary = _CLOSED if close else _ASKED_AGAIN
        change.update(finding, values, summary(finding=finding))
        _post(change, finding, action, text, files)
        return finding


def _require_not_closed(finding: Finding) -> None:
    finding.refresh_from_db()
    if finding.state == Finding.State.CLOSED:
        raise Conflict(_("%(finding)s is closed already.") % {"finding": finding})


def _post(
    change: Change, finding: Finding, action: Action, text: str, files: Sequence[StoredFile]
) -> None:
    message = FindingMessage(finding=finding, action=action, round=finding.round, text=text)
    change.add(message)
    for file in files:
        change.add(FindingAttachment(message=message, file=file))
    roles = (Role.VERIFIER,) if action == Action.ANSWER else ANSWERERS
    subject = _NOTICES[action](finding=finding, title=finding.title)
    told = holders_of(change.project, *roles)
    notify(change.project, told, subject, text, finding.get_absolute_url())

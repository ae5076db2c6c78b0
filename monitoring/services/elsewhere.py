"""Recording days that were reported outside this project, such as before it moved here."""

from datetime import date

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from monitoring.models.elsewhere import SpanReportedElsewhere
from monitoring.models.periods import MonitoringPeriod
from monitoring.services.periods import require_creditable
from projects.errors import Refusal
from projects.messages import message_template
from projects.models import Project, Role, StoredFile
from projects.services.access import Actor
from projects.services.change import changing

RECORDED = message_template(
    "elsewhere.recorded", "Recorded {first_day} to {last_day} as reported elsewhere"
)
WITHDRAWN = message_template(
    "elsewhere.withdrawn",
    "Withdrew the record that {first_day} to {last_day} is reported elsewhere",
)


def record_reported_elsewhere(
    actor: Actor,
    project: Project,
    *,
    first_day: date,
    last_day: date,
    reference: str,
    evidence: StoredFile,
) -> SpanReportedElsewhere:
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        if not project.methodology.claim:
            raise Refusal(_("This project claims no credits, so its reports may leave days out."))
        require_creditable(project, first_day, last_day)
        if last_day >= project.today():
            message = _("Only days that are over can have been reported. Choose an earlier day.")
            raise Refusal(message, "last_day")
        periods = MonitoringPeriod.objects.filter(project=project)
        if period := periods.filter(first_day__lte=last_day, last_day__gte=first_day).first():
            message = _(
                "Some of these days lie in the period %(period)s. No day is claimed twice, so "
                "leave them out, or remove that period."
            )
            raise Refusal(message % {"period": period})
        span = SpanReportedElsewhere(
            first_day=first_day, last_day=last_day, reference=reference, evidence=evidence
        )
        return change.add(span, RECORDED(first_day=first_day, last_day=last_day))


def withdraw_reported_elsewhere(actor: Actor, span: SpanReportedElsewhere, reason: str) -> None:
    with changing(actor, span.project, Role.PROJECT_MANAGER) as change:
        change.remove(span, reason, WITHDRAWN(first_day=span.first_day, last_day=span.last_day))


def reported_elsewhere_before(project: Project, day: date) -> QuerySet[SpanReportedElsewhere]:
    spans = SpanReportedElsewhere.objects.filter(project=project, first_day__lt=day)
    return spans.select_related("evidence__project")

"""A report before it is submitted."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from monitoring.models.periods import MonitoringPeriod
from projects.errors import Refusal
from projects.messages import message_template
from projects.models import Role
from projects.services.access import Actor
from projects.services.change import changing
from reports.models.reports import Report
from reports.narratives import SECTIONS
from reports.services.ledger import verified_reports
from reports.services.naming import report_name

TEXT_EDITED = message_template("report.text_edited", "Edited the text of report {report}")
FORGONE = message_template("report.forgone", "Forwent the claim of report {report}")
CLAIMED_AGAIN = message_template(
    "report.claimed_again", "Took up again the claim of report {report}"
)


def current_report(period: MonitoringPeriod) -> Report | None:
    return Report.objects.filter(period=period).select_related("submission").last()


def start_report(actor: Actor, period: MonitoringPeriod) -> Report:
    """Starting twice gives the same report."""
    with changing(actor, period.project, Role.PLANT_MANAGER) as change:
        if report := current_report(period):
            return report
        earlier = Report.objects.filter(
            project=period.project, period__first_day__lt=period.first_day
        ).last()
        texts = earlier.narratives if earlier else {}
        carried = {key: text for key, text in texts.items() if SECTIONS[key].carries_over}
        return change.add(Report(period=period, narratives=carried))


def start_restatement(actor: Actor, report: Report, reason: str) -> Report:
    with changing(actor, report.project, Role.PLANT_MANAGER) as change:
        latest = verified_reports(report.project).filter(period=report.period).last()
        if latest is None:
            raise Refusal(_("Only a verified report is restated. Return this one and mend it."))
        restatement = Report(
            period=latest.period,
            restatement=latest.restatement + 1,
            restatement_reason=reason,
            narratives=latest.narratives,
            forgone_reason=latest.forgone_reason,
        )
        return change.add(restatement, reason=reason)


def write_narratives(
    actor: Actor, report: Report, texts: Mapping[str, str], revision: int | None = None
) -> Report:
    with changing(actor, report.project, Role.PLANT_MANAGER, Role.PROJECT_MANAGER) as change:
        require_editable(report)
        narratives = {key: text for key, text in (report.narratives | dict(texts)).items() if text}
        summary = TEXT_EDITED(report=report_name(report))
        return change.update(report, {"narratives": narratives}, summary, revision=revision)


def set_forgone(actor: Actor, report: Report, reason: str) -> Report:
    """With a reason the report claims nothing; with none it claims again."""
    with changing(actor, report.project, Role.PROJECT_MANAGER) as change:
        require_editable(report)
        if not report.project.methodology.claims_credits:
            raise Refusal(_("This methodology claims nothing, so there is nothing to forgo."))
        summary = (FORGONE if reason else CLAIMED_AGAIN)(report=report_name(report))
        return change.update(report, {"forgone_reason": reason}, summary, reason)


def discard_report(actor: Actor, report: Report, reason: str) -> None:
    with changing(actor, report.project, Role.PLANT_MANAGER) as change:
        require_editable(report)
        if report.submission_id and not report.restatement:
            raise Refusal(_("This report has been in review, so it stays. Mend and resubmit it."))
        change.remove(report, reason)


def require_editable(report: Report) -> None:
    report.refresh_from_db()
    if report.removed:
        raise Refusal(_("This draft was discarded. Start a new one from the period’s page."))
    if report.state == Report.State.VERIFIED:
        raise Refusal(_("A verified report never changes. Start a restatement instead."))
    if not report.is_editable:
        raise Refusal(_("This report is in review. It can change only after it is returned."))

from typing import Any

from django.utils.translation import gettext_lazy as _

from calculations.services.meter_changes import changes_lifting
from calculations.services.metered import metered_years
from calculations.services.runs import is_stale
from monitoring.models.periods import MonitoringPeriod
from projects.errors import Refusal
from projects.models import Role
from projects.services.independence import require_fit_to_verify
from projects.services.versions import methodology_on
from projects.web.pages import FormPage, ProjectPage
from reports.forms.review import SignatureForm
from reports.models.documents import IssuedDocument
from reports.models.reports import Report
from reports.narratives import sections_of
from reports.services import ledger
from reports.services.drafts import current_report
from reports.services.findings import findings_of
from reports.services.materiality import materiality_of
from reports.services.outdated import outdated_reports
from reports.services.review import MAY_RETURN, STAGES, signed_another_step
from reports.services.sample_records import recorded_samples
from reports.services.standing import standing_of
from reports.services.versions import describe_changes

REPORT_TABS = [
    (_("Monitoring reports"), "reports"),
    (_("Weekly, monthly and yearly"), "routine-reports"),
]


class ReportList(ProjectPage):
    title = _("Reports")
    section = "reports"
    template_name = "reports/review/list.html"
    tabs = REPORT_TABS

    def context(self) -> dict[str, Any]:
        rows = Report.objects.filter(project=self.project)
        reports = list(rows.select_related("project", "period", "submission"))
        verified = [each.submission for each in reports if each.state == Report.State.VERIFIED]
        periods = MonitoringPeriod.objects.filter(project=self.project)
        return {
            "reports": reports,
            "unreported": periods.exclude(pk__in=rows.values("period")).select_related("project"),
            "verified_t": sum(version.claim_t or 0 for version in verified if version),
            "owed_t": -ledger.outstanding_t(self.project),
            "claims": self.project.methodology.claims_credits,
        }


class ReportPage(ProjectPage):
    section = "reports"
    model = Report
    template_name = "reports/review/report.html"

    def context(self) -> dict[str, Any]:
        report = self.record
        standing = standing_of(report, self.user)
        stage = standing.stage
        is_turn = stage is not None and self.holds(stage.role)
        sections = sections_of(self.project.methodology)
        return {
            "title": _("Report for %(report)s") % {"report": report},
            "metered_years": metered_years(standing.run) if standing.run else [],
            "back_url": self.project.url("reports"),
            "back_label": _("Reports"),
            "report": report,
            "standing": standing,
            "methodology": standing.run.methodology
            if standing.run
            else methodology_on(self.project, report.period.last_day),
            "may_restate": self.holds(Role.PLANT_MANAGER)
            and (standing.restatement_due or standing.restatement_version),
            "steps": self._steps(report),
            "is_turn": is_turn,
            "sign_url": stage and self.project.url(f"report-{stage.step}", report.pk),
            "signed_before": stage and is_turn and signed_another_step(self.user, report, stage),
            "may_return": self.holds(*MAY_RETURN.get(report.state, ())),
            "may_edit": report.is_editable and self.holds(Role.PLANT_MANAGER, Role.PROJECT_MANAGER),
            "sections": [(each, report.narratives.get(key)) for key, each in sections.items()],
            "findings": findings_of(report.period),
            "materiality": materiality_of(report.period, standing.run),
            "versions": self._versions(report),
            "meter_changes": changes_lifting(standing.run) if standing.run else [],
            "documents": IssuedDocument.objects.filter(
                submission=report.signed_version
            ).select_related("file__project", "statement__project"),
            "samples": recorded_samples(report),
        }

    def _steps(self, report: Report) -> list[tuple[Any, Any]]:
        version = report.signed_version
        signed = {each.step: each for each in version.signatures.all()} if version else {}
        return [(stage, signed.get(stage.step)) for stage in STAGES]

    def _versions(self, report: Report) -> list[tuple[Any, Any]]:
        versions = report.submissions.select_related("run", "previous__run", "returned__created_by")
        newest_first = versions.prefetch_related("signatures").order_by("-version")
        return [(version, describe_changes(version)) for version in newest_first]


class SigningPage(FormPage):
    section = "reports"
    model = Report
    template_name = "reports/review/sign.html"

    def context(self) -> dict[str, Any]:
        assert isinstance(self.form, SignatureForm)
        standing = standing_of(self.record, self.user)
        materiality = materiality_of(self.record.period, standing.run)
        return {
            "standing": standing,
            "stage": self.form.stage,
            "samples": recorded_samples(self.record),
            "materiality": materiality,
            "unfit": self._why_unfit() if self.form.stage.role == Role.VERIFIER else "",
        }

    def _why_unfit(self) -> str:
        try:
            require_fit_to_verify(self.project, self.user)
        except Refusal as refusal:
            return str(refusal)
        return ""


class PeriodReportPanel(ProjectPage):
    """The fragment on a period's page that says where its report stands."""

    model = MonitoringPeriod
    template_name = "reports/review/period_panel.html"

    def context(self) -> dict[str, Any]:
        report = current_report(self.record)
        version = report.signed_version if report else None
        return {"report": report, "stale": version is not None and is_stale(version.run)}


class OutdatedPanel(ProjectPage):
    """The fragment that warns of stale reports and of restatements that are due."""

    template_name = "reports/review/outdated.html"

    def context(self) -> dict[str, Any]:
        return {"outdated": outdated_reports(self.project)}

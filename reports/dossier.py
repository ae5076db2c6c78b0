"""All that a PDF, a workbook or an evidence pack is made from."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Self, cast

from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext as _

from calculations.engine.calculation import Calculation
from calculations.models.explanations import Explanation
from calculations.models.runs import Run
from calculations.services.check_items import CheckItem, check_items
from calculations.services.differences import same_calculation
from calculations.services.reopening import EngineChanged, calculation_of, reopen
from calculations.services.runs import latest_run, unstored_run
from monitoring.models.elsewhere import SpanReportedElsewhere
from monitoring.models.periods import MonitoringPeriod
from monitoring.readings import Readings
from monitoring.services.register import MeterInPeriod, meters_in
from projects.errors import Refusal
from projects.models import Project
from projects.services.audit import chain_head
from reports.claims import Claim, YearShare
from reports.models.findings import Finding
from reports.models.reports import Report, Submission
from reports.models.signatures import Signature, Step
from reports.services import ledger
from reports.services.as_signed import meters_as_signed
from reports.services.drafts import current_report
from reports.services.findings import findings_of


@dataclass(frozen=True)
class Dossier:
    """For days that are no monitoring period, the run is not a stored one."""

    run: Run
    calculation: Calculation
    report: Report | None = None
    version: Submission | None = None
    step: Step | None = None  # the last signature that it shows
    statement_sha256: str = ""  # of the verification statement that is sealed with its PDF

    @classmethod
    def of_version(cls, version: Submission, step: Step | None = None) -> Self:
        step = step or Step(version.signatures.latest("id").step)
        # Worked out when first needed: a sealed PDF is there even if the engine has changed since.
        calculation = cast(Calculation, SimpleLazyObject(lambda: calculation_of(version.run)))
        return cls(version.run, calculation, version.report, version, step)

    @classmethod
    def of_report(cls, report: Report) -> Self:
        version = report.signed_version
        return cls.of_version(version) if version else cls.of_period(report.period, report)

    @classmethod
    def of_period(cls, period: MonitoringPeriod, report: Report | None = None) -> Self:
        """The latest calculation: a draft, unless that is the very one that was signed."""
        if not (run := latest_run(period)):
            raise Refusal(_("Calculate the period first."))
        report = report or current_report(period)
        version = report.signed_version if report else None
        if version and same_calculation(version.run, run):
            return cls.of_version(version)
        return cls(run, calculation_of(run), report)

    @classmethod
    def of_days(cls, project: Project, first_day: date, last_day: date) -> Self:
        """The approved or verified report of just these days, else a draft from today's data."""
        period = MonitoringPeriod.objects.filter(
            project=project, first_day=first_day, last_day=last_day
        ).first()
        report = current_report(period) if period else None
        if report and report.state in (Report.State.APPROVED, Report.State.VERIFIED):
            return cls.of_report(report)
        run, calculation = unstored_run(project, first_day, last_day)
        if period:
            run.period = period
        return cls(run, calculation, report)

    @property
    def project(self) -> Project:
        return self.run.project

    @property
    def readings(self) -> Mapping[str, Readings]:
        """Those that the run pinned. They are the same whichever engine calculates."""
        try:
            return self.calculation.readings
        except EngineChanged:
            return reopen(self.run).readings

    @property
    def is_draft(self) -> bool:
        return self.step not in (Step.APPROVE, Step.VERIFY)

    @property
    def status(self) -> str:
        return "draft" if self.is_draft else "verified" if self.step == Step.VERIFY else "approved"

    def file_name(self, extension: str) -> str:
        number = self.report.restatement if self.report else 0
        parts = [
            self.project.slug,
            self.run.first_day,
            self.run.last_day,
            *[f"restatement-{number}"] * bool(number),
            self.status,
        ]
        return f"{'_'.join(map(str, parts))}.{extension}"

    @cached_property
    def signatures(self) -> list[Signature]:
        signed = list(self.version.signatures.all()) if self.version else []
        return signed[: list(Step).index(self.step) + 1] if self.step else []

    @cached_property
    def audit_head(self) -> tuple[int, str]:
        last = self.signatures[-1] if self.signatures else None
        return (last.audit_sequence, last.audit_hash) if last else chain_head(self.project)

    @property
    def narratives(self) -> dict[str, str]:
        source = self.version or self.report
        return dict(source.narratives) if source else {}

    @property
    def forgone_reason(self) -> str:
        source = self.version or self.report
        return source.forgone_reason if source else ""

    @cached_property
    def _claiming_report(self) -> Report:
        if self.report is None:
            return Report(project=self.project)
        return self.report if self.version else ledger.report_to_come(self.report)

    @cached_property
    def entry(self) -> Submission | ledger.Entry:
        return self.version or ledger.entry_for(self._claiming_report, self.run.results)

    @cached_property
    def claim(self) -> Claim | None:
        return ledger.claim_for(self._claiming_report, self.run, self.entry)

    @cached_property
    def year_shares(self) -> list[YearShare]:
        return ledger.shares_of_several_years(self.run)

    @cached_property
    def reported_elsewhere(self) -> list[SpanReportedElsewhere]:
        return ledger.listed_elsewhere(self.project, self.run.first_day, self.version)

    @cached_property
    def check_items(self) -> list[CheckItem]:
        """With the explanations that were signed, or for a draft those that apply today."""
        return check_items(self.run, among=self.version.explanation_ids if self.version else None)

    @cached_property
    def explanations(self) -> dict[str, Explanation]:
        """The latest explanation of each check that is explained, by the check's key."""
        return {item.check.key: item.explanation for item in self.check_items if item.explanation}

    @cached_property
    def applying_explanations(self) -> list[Explanation]:
        shown = (each.explanation for item in self.check_items for each in item.applying)
        return list(dict.fromkeys(shown))

    @cached_property
    def findings(self) -> list[Finding]:
        return list(findings_of(self.run.period)) if self.run.period_id else []

    @cached_property
    def meters(self) -> list[MeterInPeriod]:
        days = self.run.first_day, self.run.last_day
        if self.version:
            return meters_as_signed(self.project, *days, self.audit_head[0])
        return meters_in(self.project, *days)

"""What stands in the way of the next signature. Leaving things out must not pay."""

from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from calculations.engine.wording import listed
from calculations.models.runs import Run
from calculations.services.differences import ENGINE, same_calculation
from calculations.services.explanations import unexplained_checks
from calculations.services.runs import changed_causes, is_stale
from monitoring.services.periods import require_creditable
from monitoring.services.register import calibrations_lacking_certificate
from monitoring.services.substitutions import unconfirmed_substitutions
from projects.errors import Refusal
from projects.services.eligibility import open_eligibility_points
from projects.services.plan import unaccounted_sources
from projects.services.renewal import open_renewals
from reports.models.reports import Report
from reports.models.signatures import Step
from reports.services import ledger
from reports.services.estimate import estimate_t
from reports.services.findings import blocking_findings


class Obstacle(NamedTuple):
    code: str
    text: str
    url: str = ""


def obstacles_to(step: Step, report: Report, run: Run | None) -> list[Obstacle]:
    period = report.period
    if run is None:
        return [
            Obstacle("no_run", _("The period has not been calculated."), period.get_absolute_url())
        ]
    if step == Step.SUBMIT:
        return [*_of_calculation(report, run), *_of_evidence(report, run), *_of_plan(report, run)]
    return [
        *_of_signed_version(report, run),
        *(_of_verification(report) if step == Step.VERIFY else ()),
    ]


def _of_calculation(report: Report, run: Run) -> Iterator[Obstacle]:
    project, period = report.project, report.period
    checks_url = project.url("checks", period.pk)
    if period.last_day >= project.today():
        yield Obstacle("period_open", _("The period has not ended."))
    if stale := is_stale(run):
        text = _("The inputs have changed since the last calculation. Calculate again.")
        if changed_causes(run) == [ENGINE]:
            text = _("The calculation engine now gives other figures. Calculate again.")
        yield Obstacle("stale", text, period.get_absolute_url())
    for check in () if report.forgone_reason else run.results.checks:
        if check.severity == "blocking":
            yield Obstacle("blocking_check", check.message, project.url("check", run.pk, check.key))
    if count := len(unexplained_checks(run)):
        text = ngettext("%d warning has no explanation.", "%d warnings have no explanation.", count)
        yield Obstacle("unexplained_warning", text % count, checks_url)
    restated = None if stale else ledger.restated_version(report)
    if (
        restated
        and restated.forgone_reason == report.forgone_reason
        and same_calculation(restated.run, run)
    ):
        yield Obstacle("nothing_restated", _("Nothing differs from the verified report."))


def _of_evidence(report: Report, run: Run) -> Iterator[Obstacle]:
    project, days = report.project, (run.first_day, run.last_day)
    checks = run.results.checks
    if unmetered := [key for c in checks if c.code == "meter_missing" for key in c.channels]:
        text = _("These channels need a meter, or a stated other source: %s.")
        yield Obstacle("meter_missing", text % listed(unmetered), project.url("meters"))
    used = {each.channel for each in run.results.completeness}
    used |= {each.channel for each in run.inputs.substitutions}
    counters = (each for each in run.inputs.channels if each.reading == "counter")
    if unguarded := [each.key for each in counters if each.key in used and each.max_rate is None]:
        text = _("These counters need their greatest rise per hour: %s.")
        yield Obstacle("max_rate_missing", text % listed(unguarded), project.url("channels"))
    if lacking := calibrations_lacking_certificate(project, *days):
        text = _("No certificate is filed for the calibration %s.")
        yield Obstacle("certificate_missing", text % listed(lacking), lacking[0].get_absolute_url())
    for each in unconfirmed_substitutions(project, *days):
        text = _("The project manager has not confirmed the substitution for %s.") % each
        yield Obstacle("substitution_unconfirmed", text, each.get_absolute_url())


def _of_plan(report: Report, run: Run) -> Iterator[Obstacle]:
    project, days = report.project, (run.first_day, run.last_day)
    if sources := unaccounted_sources(project, *days):
        text = _("These emission sources are neither present nor declared absent: %s.")
        yield Obstacle(
            "source_unaccounted", text % listed(s.label for s in sources), project.url("assets")
        )
    if count := len(open_eligibility_points(project)):
        text = ngettext(
            "%d point of the eligibility record is open.",
            "%d points of the eligibility record are open.",
            count,
        )
        yield Obstacle("eligibility_open", text % count, project.url("eligibility"))
    if open_renewals(project, *days):
        text = _("The renewal of the crediting period has not been confirmed.")
        yield Obstacle("renewal_open", text, project.url("project-details"))
    try:
        require_creditable(project, *days)
    except Refusal as refusal:
        yield Obstacle("not_creditable", str(refusal), project.url("project-details"))
    estimate = estimate_t(project, *days)
    exceeds = estimate is not None and (run.reductions_t or 0) > estimate
    if exceeds and not report.narratives.get("estimate"):
        text = _(
            "The reductions exceed the design document’s estimate. Say why in the report’s text."
        )
        yield Obstacle("above_estimate", text, project.url("report-text", report.pk))


def _of_signed_version(report: Report, run: Run) -> Iterator[Obstacle]:
    version = report.signed_version
    if is_stale(run):
        text = _("The inputs changed after it was submitted. Return it, to be submitted anew.")
        if changed_causes(run) == [ENGINE]:
            text = _("The calculation engine now gives other figures. Return the report.")
        yield Obstacle("stale", text, report.period.get_absolute_url())
    elif version and ledger.entry_for(report, run.results).balance_in_t != version.balance_in_t:
        text = _("The balance has moved since it was submitted. Return it, to be submitted anew.")
        yield Obstacle("balance_moved", text, report.project.url("reports"))


def _of_verification(report: Report) -> Iterator[Obstacle]:
    project = report.project
    earlier = ledger.unverified_periods(project).filter(last_day__lt=report.period.first_day)
    if not report.restatement and (period := earlier.first()):
        text = _("Periods are verified in order, and %s comes first.") % period
        yield Obstacle("out_of_order", text, period.get_absolute_url())
    for finding in blocking_findings(report.period):
        text = _("%(finding)s is not closed: %(title)s") % {
            "finding": finding,
            "title": finding.title,
        }
        yield Obstacle("finding_open", text, finding.get_absolute_url())

"""What each verified report claimed, and what the project still owes.

Verified reports form a ledger in the order of their verification. Each entry takes the balance
that the one before left (zero or negative), claims what is left above zero, and passes on the rest.
A period's *standing* is its whole claim, or its negative balance. A restatement enters only the
change in standing, so an over-claim is owed once and a second restatement repeats nothing.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Q, QuerySet

from calculations.engine.results import Results
from calculations.models.runs import BULKY, Run
from calculations.services.differences import same_calculation
from monitoring.models.elsewhere import SpanReportedElsewhere
from monitoring.models.periods import MonitoringPeriod
from monitoring.services.crediting import crediting_spans
from monitoring.services.elsewhere import reported_elsewhere_before
from projects.day_spans import closed
from projects.models import Project
from reports.claims import Claim, ClaimTerms, YearShare, claim_of, year_shares
from reports.models.reports import Report, Submission
from reports.models.signatures import Signature, Step


@dataclass(frozen=True)
class Entry:
    claim_t: int | None = None
    claim_by_year: dict[str, int] = field(default_factory=dict)
    standing_t: float = 0.0
    balance_in_t: float = 0.0
    balance_out_t: float = 0.0


def verified_reports(project: Project) -> QuerySet[Report]:
    return Report.objects.filter(project=project, state=Report.State.VERIFIED)


def unverified_periods(project: Project) -> QuerySet[MonitoringPeriod]:
    """A period with no creditable day left needs no report, and takes no balance."""
    verified = verified_reports(project).values("period")
    periods = MonitoringPeriod.objects.filter(project=project).exclude(pk__in=verified)
    if not project.methodology.claim:
        return periods
    creditable = Q(pk__in=[])
    for first_day, last_day in map(closed, crediting_spans(project)):
        creditable |= Q(first_day__lte=last_day, last_day__gte=first_day)
    return periods.filter(creditable)


def outstanding_t(project: Project) -> float:
    verifications = Signature.objects.filter(project=project, step=Step.VERIFY).order_by("-id")
    return verifications.values_list("submission__balance_out_t", flat=True).first() or 0.0


def carried_balance(project: Project, first_day: date) -> float:
    """The balance for a calculation from this day on.

    A verified period keeps the balance that it was verified with. What is outstanding falls on the
    next period alone; whatever that cannot bear moves on when it is verified.
    """
    originals = verified_reports(project).filter(restatement=0)
    if not originals.exists():
        return 0.0
    holding = originals.filter(period__first_day__lte=first_day, period__last_day__gte=first_day)
    if (balance := holding.values_list("submission__balance_in_t", flat=True).first()) is not None:
        return float(balance)
    next_period = unverified_periods(project).first()
    if next_period is not None and next_period.first_day <= first_day:
        is_next = first_day <= next_period.last_day
    else:
        is_next = not originals.filter(period__first_day__gt=first_day).exists()
    return outstanding_t(project) if is_next else 0.0


def restated_version(report: Report) -> Submission | None:
    if not report.restatement:
        return None
    earlier = verified_reports(report.project).filter(
        period=report.period_id, restatement__lt=report.restatement
    )
    restated = earlier.select_related("submission").last()
    return restated.submission if restated else None


def entry_for(report: Report, results: Results) -> Entry:
    if results.claimable is None:
        return Entry()
    restated = restated_version(report)
    terms = ClaimTerms(
        forgone=bool(report.forgone_reason),
        restated_standing_t=restated.standing_t if restated else None,
        owed_t=outstanding_t(report.project) if restated else 0.0,
    )
    claim = claim_of(results, float(results.total[report.project.methodology.claim]), terms)
    by_year = dict.fromkeys(results.claim_by_year, 0) if terms.forgone else results.claim_by_year
    if restated:
        by_year = _years_that_gained(claim.claimed, by_year, _claimed_by_year(report))
    balance_in_t = terms.owed_t if restated else results.balance_in_t
    return Entry(claim.claimed, by_year, claim.standing_t, balance_in_t, claim.balance_out_t)


def claim_for(report: Report, run: Run, entry: Submission | Entry) -> Claim | None:
    """Return how an entry's claim follows from what is claimable. An inventory has none."""
    if run.reductions_t is None:
        return None
    restated = restated_version(report)
    forgone_reason = (
        entry.forgone_reason if isinstance(entry, Submission) else report.forgone_reason
    )
    terms = ClaimTerms(
        forgone=bool(forgone_reason),
        restated_standing_t=restated.standing_t if restated else None,
        owed_t=entry.balance_in_t if restated else 0.0,
    )
    return claim_of(run.results, run.reductions_t, terms)


def shares_of_several_years(run: Run) -> list[YearShare]:
    """Return none where there is one year, or nothing to share out."""
    if len(run.results.years) < 2 or not run.claimable_t:
        return []
    return year_shares(run.results, run.methodology.claim)


def listed_elsewhere(
    project: Project, first_day: date, version: Submission | None
) -> list[SpanReportedElsewhere]:
    """Return the spans reported elsewhere that a report lists: once it is signed, as they were."""
    if version is None:
        return list(reported_elsewhere_before(project, first_day))
    spans = SpanReportedElsewhere.with_removed.filter(pk__in=version.elsewhere_ids)
    return list(spans.select_related("evidence__project"))


def report_to_come(report: Report) -> Report:
    """Return the report that would hold a new calculation: an unsaved restatement, if verified."""
    if report.state != Report.State.VERIFIED:
        return report
    return Report(
        project=report.project,
        period=report.period,
        restatement=report.restatement + 1,
        forgone_reason=report.forgone_reason,
    )


def claims_of_runs(project: Project, runs: Iterable[Run]) -> dict[int, Claim]:
    """Return, by the run's id, what it added to the ledger, or would add if it were reported."""
    reports: dict[int, list[Report]] = defaultdict(list)
    rows = Report.objects.filter(project=project).select_related("submission__run")
    for report in rows.defer(*(f"submission__run__{name}" for name in BULKY)):
        reports[report.period_id].append(report)
    owed_t = outstanding_t(project)
    return {
        run.pk: claim_of(run.results, run.reductions_t, _terms(run, reports[run.period_id], owed_t))
        for run in runs
        if run.reductions_t is not None
    }


def _terms(run: Run, reports: list[Report], owed_t: float) -> ClaimTerms:
    """`reports` are those of the run's period, oldest first."""
    signed: ClaimTerms | None = None
    forgone, standing_t = False, None
    for report in reports:
        forgone, version = bool(report.forgone_reason), report.signed_version
        if version and _is_signed_run(version, run):
            then_owed_t = version.balance_in_t if report.restatement else 0.0
            signed = ClaimTerms(forgone=forgone, restated_standing_t=standing_t, owed_t=then_owed_t)
        elif signed and version is None and forgone != signed.forgone:
            signed = None  # a draft restatement forgoes this very calculation, or claims it again
        if version and report.state == Report.State.VERIFIED:
            standing_t = version.standing_t
    owed_t = 0.0 if standing_t is None else owed_t
    return signed or ClaimTerms(forgone=forgone, restated_standing_t=standing_t, owed_t=owed_t)


def _is_signed_run(version: Submission, run: Run) -> bool:
    """A run that was only made again, such as after an upgrade, counts as the signed one."""
    if version.run_id == run.pk:
        return True
    return version.run.claimable_t == run.claimable_t and same_calculation(version.run, run)


def _claimed_by_year(report: Report) -> dict[str, int]:
    claimed: dict[str, int] = {}
    earlier = verified_reports(report.project).filter(period=report.period_id)
    for by_year in earlier.values_list("submission__claim_by_year", flat=True):
        for year, tonnes in by_year.items():
            claimed[year] = claimed.get(year, 0) + tonnes
    return claimed


def _years_that_gained(
    claim_t: int, whole: dict[str, int], claimed: dict[str, int]
) -> dict[str, int]:
    """Gives a restatement's tonnes to the years that gained, in order; the last takes the rest."""
    shares, left_t = {}, claim_t
    for year, tonnes in whole.items():
        shares[year] = min(left_t, max(0, tonnes - claimed.get(year, 0)))
        left_t -= shares[year]
    if shares:
        shares[max(shares)] += left_t
    return shares

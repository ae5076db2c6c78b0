"""What each verified report claimed, and what the project still owes.

Verified reports form a ledger in the order of their verification. Each entry takes the balance
that the one before left (zero or negative), claims what is left above zero, and passes on the rest.
A period's *standing* is its whole claim, or its negative balance. A restatement enters only the
change in standing, so an over-claim is owed once and a second restatement repeats nothing.
"""

import math
from dataclasses import dataclass, field
from datetime import date

from django.db.models import QuerySet

from calculations.engine.results import Results
from monitoring.models.periods import MonitoringPeriod
from projects.models import Project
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
    verified = verified_reports(project).values("period")
    return MonitoringPeriod.objects.filter(project=project).exclude(pk__in=verified)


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
    entry = _whole_period(report, results)
    restated = restated_version(report)
    if restated is None:
        return entry
    balance_t = outstanding_t(report.project)
    due_t = balance_t + entry.standing_t - restated.standing_t
    claim_t = max(0, math.floor(round(due_t, 9)))
    by_year = _years_that_gained(claim_t, entry.claim_by_year, _claimed_by_year(report))
    return Entry(claim_t, by_year, entry.standing_t, balance_t, min(0.0, due_t))


def _whole_period(report: Report, results: Results) -> Entry:
    if report.forgone_reason:
        # Tonnes that are forgone pay no debt, and forgoing hides no loss.
        reductions_t = float(results.total[report.project.methodology.claim])
        balance_t = results.balance_in_t + min(0.0, reductions_t)
        nothing = dict.fromkeys(results.claim_by_year, 0)
        return Entry(0, nothing, balance_t, results.balance_in_t, balance_t)
    claim_t = results.claimable or 0
    standing_t = claim_t + results.balance_out_t
    return Entry(
        claim_t, results.claim_by_year, standing_t, results.balance_in_t, results.balance_out_t
    )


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

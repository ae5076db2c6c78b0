"""Verified periods that would come to less if they were calculated today."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet

from calculations.engine.calculation import calculate_scope
from calculations.models.runs import BULKY, Run
from calculations.services.pinning import pin, refusing_faults
from calculations.services.runs import is_stale
from projects.errors import Refusal
from projects.models import Project
from reports.models.reports import Report
from reports.services.ledger import verified_reports

NOISE_T = 1e-6


class Fall(NamedTuple):
    report: Report  # the period's last verified one
    verified_t: float
    today_t: float | None  # none where it cannot be calculated, or a check now blocks its claim


def falls_before(project: Project, day: date) -> Iterator[Fall]:
    return _falls(verified_reports(project).filter(period__last_day__lt=day))


def falls_after(project: Project, day: date) -> Iterator[Fall]:
    return _falls(verified_reports(project).filter(period__first_day__gt=day))


def _falls(reports: QuerySet[Report]) -> Iterator[Fall]:
    related = reports.select_related("project", "period", "submission__run__project")
    bulky = (f"submission__run__{name}" for name in BULKY)
    latest = {report.period_id: report for report in related.defer(*bulky)}
    for report in latest.values():
        assert report.submission
        run = report.submission.run
        if run.reductions_t is None or not is_stale(run):
            continue
        today_t = _reductions_today(report, run)
        if today_t is None or today_t < run.reductions_t - NOISE_T:
            yield Fall(report, run.reductions_t, today_t)


def _reductions_today(report: Report, verified: Run) -> float | None:
    period = report.period
    try:
        with refusing_faults():
            pinned = pin(report.project, period.first_day, period.last_day)
            calculation = calculate_scope(pinned.scope)
    except Refusal:
        return None
    if calculation.results.blocked and not (verified.results.blocked or report.forgone_reason):
        return None
    return float(calculation.results.total[calculation.methodology.claim])

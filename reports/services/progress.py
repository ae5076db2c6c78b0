"""How far a project has come: tonnes against the estimate, what is due, what is in review."""

from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import Max, Sum
from django.utils import timezone

from calculations.models.runs import Run
from projects.day_spans import joined
from projects.models import Project
from reports.models.reports import Report
from reports.services.due import Due, due_work
from reports.services.estimate import estimate_t
from reports.services.ledger import verified_reports
from reports.services.review import MAY_RETURN

STUCK_AFTER_DAYS = 14


class InReview(NamedTuple):
    report: Report
    days: int

    @property
    def is_stuck(self) -> bool:
        return self.days >= STUCK_AFTER_DAYS


@dataclass(frozen=True)
class ProjectProgress:
    project: Project
    verified_t: int
    calculated_t: float | None
    estimate_t: float | None  # for the days that are calculated
    in_review: list[InReview]
    due: list[Due]

    @property
    def percent_of_estimate(self) -> float | None:
        return 100 * (self.calculated_t or 0) / self.estimate_t if self.estimate_t else None


def progress_of(project: Project) -> ProjectProgress:
    runs = Run.objects.filter(project=project, period__removed=False).exclude(reductions_t=None)
    latest = list(
        runs.order_by("period_id", "-id")
        .distinct("period_id")
        .values_list("first_day", "last_day", "reductions_t")
    )
    estimates = [
        estimate_t(project, first, last)
        for first, last in joined((first, last) for first, last, _tonnes in latest)
        if first and last
    ]
    reviewed = Report.objects.filter(project=project, state__in=MAY_RETURN).select_related(
        "period", "project"
    )
    waiting = reviewed.annotate(since=Max("submission__signatures__created_at"))
    return ProjectProgress(
        project,
        verified_t=verified_reports(project).aggregate(t=Sum("submission__claim_t"))["t"] or 0,
        calculated_t=sum(tonnes or 0 for *_days, tonnes in latest) if latest else None,
        estimate_t=sum(filter(None, estimates)) if estimates and None not in estimates else None,
        in_review=[InReview(each, (timezone.now() - each.since).days) for each in waiting],
        due=due_work(project),
    )

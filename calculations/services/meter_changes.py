"""Which changes to meters have lifted a deduction, as the calculations found."""

from collections import defaultdict
from typing import NamedTuple

from django.db.models import QuerySet

from calculations.engine.checks.lifted import lifting_changes
from calculations.models.runs import Run
from calculations.services.runs import latest_runs
from monitoring.models.meter_changes import MeterChange
from projects.models import Project


class Lift(NamedTuple):
    run: Run
    tonnes: float | None  # none where the period cannot be calculated without the change


class LiftingChange(NamedTuple):
    change: MeterChange
    tonnes: float | None


def meter_changes_of(project: Project) -> QuerySet[MeterChange]:
    rows = MeterChange.objects.filter(project=project)
    return rows.select_related("project", "meter", "approval")


def changes_lifting(run: Run) -> list[LiftingChange]:
    tonnes = _tonnes_by_change(run)
    changes = meter_changes_of(run.project).filter(pk__in=tonnes)
    return [LiftingChange(change, tonnes[change.pk]) for change in changes]


def lifts_by_change(project: Project) -> dict[int, list[Lift]]:
    """By the change's id, from each period's latest calculation."""
    found = defaultdict(list)
    for run in sorted(latest_runs(project).values(), key=lambda run: run.first_day):
        for number, tonnes in _tonnes_by_change(run).items():
            found[number].append(Lift(run, tonnes))
    return dict(found)


def changes_awaiting_approval(project: Project) -> list[MeterChange]:
    unapproved = list(meter_changes_of(project).filter(approval=None))
    lifts = lifts_by_change(project) if unapproved else {}
    return [change for change in unapproved if change.pk in lifts]


def _tonnes_by_change(run: Run) -> dict[int, float | None]:
    return {
        number: None if check.tonnes_estimated else check.tonnes
        for number, check in lifting_changes(run.results).items()
    }

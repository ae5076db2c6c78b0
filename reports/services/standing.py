"""Where a report stands: its figures, whose turn it is, and what is in the way."""

from dataclasses import dataclass

from calculations.models.runs import Run
from calculations.services.runs import is_stale
from reports.models.reports import Report, Submission
from reports.services import ledger
from reports.services.drafts import current_report
from reports.services.estimate import estimate_t
from reports.services.obstacles import Obstacle, obstacles_to
from reports.services.review import NEXT_STAGE, Stage, run_of


@dataclass(frozen=True)
class Standing:
    run: Run | None
    entry: Submission | ledger.Entry | None  # for a draft, what submitting it now would enter
    estimate_t: float | None
    stage: Stage | None
    obstacles: list[Obstacle]
    restated_by: Report | None
    restatement_due: bool


def standing_of(report: Report) -> Standing:
    run, version, period = run_of(report), report.signed_version, report.period
    stage = NEXT_STAGE.get(report.state)
    latest = current_report(period)
    is_latest = latest == report
    return Standing(
        run=run,
        entry=version or (ledger.entry_for(report, run.results) if run else None),
        estimate_t=version.estimate_t
        if version
        else estimate_t(report.project, period.first_day, period.last_day),
        stage=stage,
        obstacles=obstacles_to(stage.step, report, run) if stage else [],
        restated_by=None if is_latest else latest,
        restatement_due=stage is None and is_latest and run is not None and is_stale(run),
    )

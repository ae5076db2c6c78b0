"""Where a report stands: its figures, whose turn it is, and what is in the way."""

from dataclasses import dataclass, field

from django_stubs_ext import StrOrPromise

from calculations.models.runs import Run
from calculations.services.runs import is_stale
from monitoring.models.elsewhere import SpanReportedElsewhere
from projects.methodologies import Methodology
from projects.models import User
from reports.claims import Claim, YearShare
from reports.models.reports import Report, Submission
from reports.narratives import sections_of
from reports.services import ledger
from reports.services.drafts import current_report
from reports.services.estimate import estimate_t
from reports.services.kept_versions import restatement_version, superseded_by
from reports.services.obstacles import Obstacle, excused_obstacles, obstacles_to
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
    unwritten: list[StrOrPromise]  # the titles of the sections that a reader would miss
    # Conditions that it does not meet, but that were added after it was submitted.
    excused: list[Obstacle] = field(default_factory=list)
    superseded_by: Methodology | None = None  # the newest version, if it followed an earlier one
    restatement_version: Methodology | None = None  # adopted for its days since it was verified
    claim: Claim | None = None
    reported_elsewhere: list[SpanReportedElsewhere] = field(default_factory=list)

    @property
    def year_shares(self) -> list[YearShare]:
        return ledger.shares_of_several_years(self.run) if self.run else []


def standing_of(report: Report, viewer: User | None = None) -> Standing:
    run, version, period = run_of(report), report.signed_version, report.period
    stage = NEXT_STAGE.get(report.state)
    latest = current_report(period)
    is_latest = latest == report
    days = run or period  # a period under way is calculated up to yesterday
    entry = version or (ledger.entry_for(report, run.results) if run else None)
    return Standing(
        run=run,
        entry=entry,
        claim=ledger.claim_for(report, run, entry) if run and entry else None,
        reported_elsewhere=ledger.listed_elsewhere(report.project, period.first_day, version),
        estimate_t=version.estimate_t
        if version
        else estimate_t(report.project, days.first_day, days.last_day),
        stage=stage,
        obstacles=obstacles_to(stage.step, report, run, viewer) if stage else [],
        excused=excused_obstacles(report, run, viewer) if stage and run else [],
        unwritten=[
            section.title
            for key, section in sections_of(report.project.methodology).items()
            if section.expected and not report.narratives.get(key)
        ],
        restated_by=None if is_latest else latest,
        restatement_due=stage is None and is_latest and run is not None and is_stale(run),
        superseded_by=superseded_by(run),
        restatement_version=restatement_version(report) if stage is None else None,
    )

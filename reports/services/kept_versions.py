"""A verified period keeps its version of the methodology until it is restated."""

from datetime import date
from typing import NamedTuple

from calculations.models.runs import Run
from projects import methodologies
from projects.methodologies import Methodology
from projects.methodologies.substance import substance_hash
from projects.models import Project
from projects.services.versions import VersionName, adopted_for, adoptions_of
from reports.models.reports import Report


class ToRestate(NamedTuple):
    report: Report
    methodology: Methodology  # that its restatement would follow


def _standing_verified(project: Project, **filters: date) -> list[tuple[Report, Methodology]]:
    """Return each period's last report, if that is verified, with the version that it followed."""
    reports = Report.objects.filter(project=project, **filters)
    related = reports.select_related("project", "period", "submission__run")
    latest = {each.period_id: each for each in related.defer("submission__run__stored_results")}
    return [
        (report, report.submission.run.methodology)
        for report in latest.values()
        if report.state == Report.State.VERIFIED and report.submission
    ]


def verified_version(project: Project, day: date) -> VersionName | None:
    """Return the version of this day's verified report, unless a restatement of it is open."""
    holding = _standing_verified(project, period__first_day__lte=day, period__last_day__gte=day)
    return VersionName.of(holding[0][1]) if holding else None


def verified_versions(project: Project) -> dict[int, VersionName]:
    """Return the same for all periods, by their ids."""
    return {report.period_id: VersionName.of(kept) for report, kept in _standing_verified(project)}


def reports_to_restate(project: Project) -> list[ToRestate]:
    """Return the verified reports for whose days the project has since adopted another version."""
    if not (adoptions := adoptions_of(project)):
        return []
    found = []
    for report, kept in _standing_verified(project):
        name = adopted_for(project, adoptions, report.period.last_day)
        if name == VersionName.of(kept):
            continue
        adopted = name.load()
        if substance_hash(adopted.text) != substance_hash(kept.text):
            found.append(ToRestate(report, adopted))
    return found


def restatement_version(report: Report) -> Methodology | None:
    """Return the other version that a restatement of this report would follow, if there is one."""
    waiting = reports_to_restate(report.project)
    return next((each.methodology for each in waiting if each.report == report), None)


def superseded_by(run: Run | None) -> Methodology | None:
    """Return the newest version of the run's methodology, if the run followed an earlier one."""
    later = methodologies.later_versions(run.methodology) if run else []
    return later[-1] if later else None

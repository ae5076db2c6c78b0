"""Verified reports of a year that were made before its cap ran from the start of the year."""

from collections.abc import Collection
from datetime import date

from calculations.engine.inputs import Reported
from monitoring.models.periods import MonitoringPeriod
from projects.models import Project
from reports.services.ledger import verified_reports


def reported_without_true_up(
    project: Project, day: date, symbols: Collection[str]
) -> tuple[Reported, ...]:
    """Return what they were paid in the day's year, if no period since has had a true-up.

    So only the first period after them settles it. A forgone report was paid nothing.
    """
    new_year = date(day.year, 1, 1)
    earlier = MonitoringPeriod.objects.filter(
        project=project, last_day__gte=new_year, last_day__lt=day
    )
    found: list[Reported] = []
    for period in earlier.order_by("-first_day"):
        reports = verified_reports(project).filter(period=period)
        report = reports.select_related("submission__run").last()
        if report is None or report.submission is None:
            break
        run = report.submission.run
        if run.methodology.year_to_date:
            break
        figures = run.results.years.get(str(day.year), {})
        if not report.forgone_reason:
            paid = {symbol: float(figures[symbol]) for symbol in symbols if symbol in figures}
            first_day = max(period.first_day, new_year)
            found.insert(0, Reported(first_day=first_day, last_day=period.last_day, figures=paid))
    return tuple(found)

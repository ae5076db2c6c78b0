from datetime import date

from projects.models import Project
from reports.models.reports import Report


def forgone_days(project: Project, first_day: date, last_day: date) -> list[tuple[date, date]]:
    """Return those of these days whose claim is forgone, in order.

    A restatement changes that only once it is verified.
    """
    reports = Report.objects.filter(
        project=project,
        period__removed=False,
        period__first_day__lte=last_day,
        period__last_day__gte=first_day,
    )
    forgone: dict[tuple[date, date], bool] = {}
    for report in reports.select_related("period"):
        days = max(first_day, report.period.first_day), min(last_day, report.period.last_day)
        if report.state == Report.State.VERIFIED or not report.restatement:
            forgone[days] = bool(report.forgone_reason)
    return sorted(days for days, is_forgone in forgone.items() if is_forgone)

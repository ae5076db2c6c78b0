"""A report holds its period's days while it is in review or verified. A returned one does not."""

from monitoring.models.periods import MonitoringPeriod
from projects.models import Project
from projects.services.change import Change
from reports.models.findings import Finding
from reports.models.reports import Report


def held_period_ids(project: Project) -> set[int]:
    """Ask the reports: the first release left `days_fixed` set when it returned one."""
    unsigned = (Report.State.DRAFT, Report.State.RETURNED)
    signed = Report.objects.filter(project=project).exclude(state__in=unsigned)
    return set(signed.values_list("period", flat=True))


def remove_returned_report(change: Change, period: MonitoringPeriod, reason: str) -> None:
    """It goes with its period, as do the closed findings. An open finding keeps the period."""
    for report in Report.objects.filter(period=period, state=Report.State.RETURNED):
        change.remove(report, reason)
        for finding in Finding.objects.filter(period=period, state=Finding.State.CLOSED):
            change.remove(finding, reason)

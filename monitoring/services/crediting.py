"""Which days can earn credit, and which of them no report accounts for."""

from datetime import date

from monitoring.models.elsewhere import SpanReportedElsewhere
from monitoring.models.periods import MonitoringPeriod
from monitoring.services.store import stored_span
from projects.day_spans import ONE_DAY, DaySpan, closed, joined, shared, without
from projects.models import CreditingPeriod, Project

ClosedSpan = tuple[date, date]
_DAYS = ("first_day", "last_day")


def crediting_spans(project: Project) -> list[DaySpan]:
    return joined(CreditingPeriod.objects.filter(project=project).values_list(*_DAYS))


def creditable_days(project: Project, first_day: date, last_day: date) -> list[ClosedSpan]:
    """Return the parts of these days that lie in a crediting period.

    Where a methodology claims nothing, it has no crediting period, and every day counts.
    """
    if not project.methodology.claim:
        return [(first_day, last_day)]
    return [closed(span) for span in shared(crediting_spans(project), [(first_day, last_day)])]


def unreported_days_before(project: Project, day: date) -> list[ClosedSpan]:
    """Return the earlier creditable days that are in no period and not reported elsewhere."""
    crediting = crediting_spans(project)
    if not crediting or not project.methodology.claim:
        return []
    accounted = [
        *MonitoringPeriod.objects.filter(project=project).values_list(*_DAYS),
        *SpanReportedElsewhere.objects.filter(project=project).values_list(*_DAYS),
    ]
    start = crediting[0][0] or _first_known_day(project, [day, *(span[0] for span in accounted)])
    earlier = shared(crediting, [(start, day - ONE_DAY)])
    return [closed(span) for span in without(earlier, accounted)]


def _first_known_day(project: Project, first_days: list[date]) -> date:
    """A crediting period with no first day begins with the project's first reading or period."""
    if stored := stored_span(project):
        return min(stored[0].astimezone(project.zone).date(), *first_days)
    return min(first_days)

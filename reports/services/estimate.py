import calendar
from datetime import date

from projects.models import Project, YearlyEstimate


def estimate_t(project: Project, first_day: date, last_day: date) -> float | None:
    """The design document's estimate, shared out by days. None unless every year has one."""
    estimates = YearlyEstimate.objects.filter(project=project)
    by_year = dict(estimates.values_list("year", "reductions_t"))
    total_t = 0.0
    for year in range(first_day.year, last_day.year + 1):
        if year not in by_year:
            return None
        days = (min(last_day, date(year, 12, 31)) - max(first_day, date(year, 1, 1))).days + 1
        total_t += by_year[year] * days / (365 + calendar.isleap(year))
    return total_t

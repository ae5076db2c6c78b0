"""Figures that are entered by hand once their week, month or year is over.

The calculation blocks without them. Until they are due, that is no fault to tell anyone of.
"""

from collections.abc import Iterable
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta
from django.utils import timezone

from calculations.engine.results import Check
from calculations.models.runs import Run
from monitoring.instants import DAY_MS, from_ms
from monitoring.models.channels import Channel
from monitoring.services.hand_readings import hand_interval

TIME_TO_ENTER = timedelta(days=10)


def due_days(run: Run) -> dict[str, date]:
    """Return, by key, when each block that lacks only such figures is to be cured."""
    gaps = [
        check
        for check in run.results.checks
        if (check.code, check.severity) == ("missing_input", "blocking")
        and check.channels
        and check.spans
    ]
    if not gaps:
        return {}
    by_hand = Channel.objects.filter(project=run.project, journal=True).exclude(hand_interval="")
    days_covered = {each.key: hand_interval(each).nominal_ms / DAY_MS for each in by_hand}
    due = {}
    for check in gaps:
        shortest = min(days_covered.get(key, 0) for key in check.channels)
        if shortest > 1:
            first_missing = timezone.localdate(from_ms(check.spans[0][0]), run.project.zone)
            due[check.key] = _last_day_covered(first_missing, shortest) + TIME_TO_ENTER
    return due


def _last_day_covered(day: date, length_days: float) -> date:
    """Months and years are the calendar's, even where a period begins within one."""
    if length_days < 28:
        return day + timedelta(days=round(length_days) - 1)
    months = min(12, round(length_days / 30.4))
    return day + relativedelta(months=-day.month % months, day=31)


def awaited_on(run: Run, day: date) -> dict[str, date]:
    """Return those that are not overdue on that day."""
    return {key: due for key, due in due_days(run).items() if day <= due}


def blocks_among(checks: Iterable[Check], awaited: dict[str, date]) -> list[Check]:
    return [each for each in checks if each.severity == "blocking" and each.key not in awaited]

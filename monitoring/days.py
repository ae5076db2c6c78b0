"""Days and intervals, as meters, duties and substitutions count them."""

from datetime import date, datetime, time, tzinfo

from django.utils.translation import ngettext

from projects.day_spans import ONE_DAY


def describe_interval(months: int | None, days: int | None) -> str:
    if days:
        return ngettext("%d day", "%d days", days) % days
    return ngettext("%d month", "%d months", months) % months if months else ""


def instants_of_days(first_day: date, last_day: date, zone: tzinfo) -> tuple[datetime, datetime]:
    """The start of the first day and the end of the last."""
    after = min(last_day, date(9000, 1, 1)) + ONE_DAY
    return datetime.combine(first_day, time.min, zone), datetime.combine(after, time.min, zone)

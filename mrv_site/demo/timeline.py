from dataclasses import dataclass
from datetime import date

from dateutil.relativedelta import relativedelta
from django.utils import timezone

from projects.day_spans import ONE_DAY
from projects.time_zones import zone_info


@dataclass(frozen=True)
class Timeline:
    """The demo ends today, so that its due dates and its open period look alive."""

    today: date

    def day(self, month: int, day: int = 1) -> date:
        """Month 0 is the demo's first, and month 12 the present one."""
        return self.today + relativedelta(months=month - 12, day=day)

    def last_day(self, month: int) -> date:
        return self.day(month + 1) - ONE_DAY

    @property
    def yesterday(self) -> date:
        return self.today - ONE_DAY


def today_in(time_zone: str) -> date:
    """A plant's day may begin before the timeline's. Its readings must reach it, for Today."""
    return timezone.localdate(timezone=zone_info(time_zone))

from dataclasses import dataclass
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta


@dataclass(frozen=True)
class Timeline:
    """The demo ends today, so that its due dates and its open period look alive."""

    today: date

    def day(self, month: int, day: int = 1) -> date:
        """Month 0 is the demo's first, and month 12 the present one."""
        return self.today + relativedelta(months=month - 12, day=day)

    def last_day(self, month: int) -> date:
        return self.day(month + 1) - timedelta(days=1)

    @property
    def yesterday(self) -> date:
        return self.today - timedelta(days=1)

from dataclasses import dataclass
from datetime import date

from dateutil.relativedelta import relativedelta

from projects.day_spans import ONE_DAY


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

"""Times long before a project began: a logger's clock that was reset, or a mistyped year."""

from datetime import UTC, datetime
from functools import cached_property

from django.db.models import Min
from django.utils.translation import gettext_lazy as _

from monitoring.instants import to_ms
from monitoring.models.periods import MonitoringPeriod
from projects import formatting
from projects.models import CreditingPeriod, Project

YEARS_BEFORE = 10  # baseline years and reference days lie well within this
# For an inventory, whose time series may go back to 1980, and a project with no first day yet.
EARLIEST_YEAR = 1980
LONG_AGO = _("%s is long before this project began. Check the year.")


class EarlyTimes:
    def __init__(self, project: Project) -> None:
        self._project = project

    @cached_property
    def limit_ms(self) -> int:
        """A reading that starts before this instant is questioned."""
        firsts = [
            model.objects.filter(project=self._project).aggregate(day=Min("first_day"))["day"]
            for model in (CreditingPeriod, MonitoringPeriod)
        ]
        years = [day.year - YEARS_BEFORE for day in firsts if day]
        if not years or self._project.methodology.by_whole_years:
            years.append(EARLIEST_YEAR)
        # The last day of the year before, so that no time zone puts New Year's Day before it.
        return to_ms(datetime(max(min(years) - 1, 1), 12, 31, tzinfo=UTC))

    def doubt_about(self, at: datetime) -> str:
        if to_ms(at) >= self.limit_ms:
            return ""
        return LONG_AGO % formatting.day(at)

from django.db import models
from django.utils.translation import gettext_lazy as _

from projects import formatting
from projects.models import EditableRecord
from projects.models.base import validate_day_order
from projects.models.guards import days, no_overlap


class MonitoringPeriod(EditableRecord):
    first_day = models.DateField(_("first day"))
    last_day = models.DateField(_("last day"))
    # Set while a report is in review or verified, so that no day can move into a second claim.
    days_fixed = models.BooleanField(default=False, editable=False)

    class Meta(EditableRecord.Meta):
        ordering = ["first_day"]
        constraints = [
            no_overlap(
                "no_day_in_two_periods",
                days(),
                per=["project"],
                message=_("Some of these days lie in another period. No day is claimed twice."),
            )
        ]

    def __str__(self) -> str:
        return formatting.day_span(self.first_day, self.last_day)

    def get_absolute_url(self) -> str:
        return self.project.url("period", self.pk)

    def clean(self) -> None:
        validate_day_order(self.first_day, self.last_day)

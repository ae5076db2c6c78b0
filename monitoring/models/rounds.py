from datetime import time

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from projects.models import EditableRecord


class RoundPlan(EditableRecord):
    """The times of day at which a round is due, in the project's time zone."""

    times = models.JSONField(default=list, blank=True)  # such as ["06:00", "18:00"], in order
    since = models.DateTimeField(default=timezone.now)  # no earlier round counts as missed

    class Meta(EditableRecord.Meta):
        verbose_name = _("times of the rounds")
        constraints = [models.UniqueConstraint(fields=["project"], name="one_round_plan")]

    def __str__(self) -> str:
        return ", ".join(self.times) or "–"

    @property
    def times_of_day(self) -> list[time]:
        return [time.fromisoformat(each) for each in self.times]

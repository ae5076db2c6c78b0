from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from projects import formatting
from projects.models import EditableRecord


class RoutineReport(EditableRecord):
    """The plant manager's account of a week, a month or a year. It claims nothing."""

    class Kind(models.TextChoices):
        WEEK = "week", _("Weekly report")
        MONTH = "month", _("Monthly report")
        YEAR = "year", _("Yearly report")

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        ISSUED = "issued", _("Awaits review")
        FINAL = "final", _("Final")

    kind = models.CharField(_("kind"), max_length=5, choices=Kind.choices)
    first_day = models.DateField()
    last_day = models.DateField()
    state = models.CharField(max_length=10, choices=State.choices, default=State.DRAFT)
    content = models.JSONField()  # as it stood when the report was drafted or issued
    remarks = models.TextField(_("remarks"), blank=True)
    issued_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    review = models.TextField(_("review"), blank=True)
    reviewed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )

    class Meta(EditableRecord.Meta):
        ordering = ["-last_day", "first_day"]
        constraints = [
            models.UniqueConstraint(fields=["project", "kind", "first_day"], name="routine_once")
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {formatting.day_span(self.first_day, self.last_day)}"

    def get_absolute_url(self) -> str:
        return self.project.url("routine-report", self.pk)

    @property
    def tone(self) -> str:
        return {"draft": "neutral", "issued": "info", "final": "good"}[self.state]

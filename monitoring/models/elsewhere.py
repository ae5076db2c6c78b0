from django.db import models
from django.utils.translation import gettext_lazy as _

from projects import formatting
from projects.models import EditableRecord
from projects.models.base import validate_day_order
from projects.models.files import required_evidence
from projects.models.guards import days, no_overlap


class SpanReportedElsewhere(EditableRecord):
    """Days of the crediting period that a report outside this project accounts for."""

    first_day = models.DateField(_("first day"))
    last_day = models.DateField(_("last day"))
    reference = models.TextField(
        _("reported in"),
        help_text=_("Name the report, who verified it, and the tonnes that it came to."),
    )
    evidence = required_evidence(_("That report, or the registry’s record of it."))

    class Meta(EditableRecord.Meta):
        ordering = ["first_day"]
        verbose_name = "span reported elsewhere"
        verbose_name_plural = "spans reported elsewhere"
        constraints = [
            no_overlap(
                "no_day_elsewhere_twice",
                days(),
                per=["project"],
                message=_("Some of these days are already recorded as reported elsewhere."),
            )
        ]

    def __str__(self) -> str:
        return formatting.day_span(self.first_day, self.last_day)

    def clean(self) -> None:
        validate_day_order(self.first_day, self.last_day)

"""Why the methodology applies to the project: at its start, and again at each renewal."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from projects.models.base import EditableRecord, FixedRecord
from projects.models.files import required_evidence


class EligibilityStatement(EditableRecord):
    """The project's answer to one point of its methodology's eligibility record."""

    point = models.CharField(_("point"), max_length=80)
    proof = models.CharField(_("kind of proof"), max_length=80, blank=True)
    statement = models.TextField(_("statement"))
    evidence = required_evidence()

    class Meta(EditableRecord.Meta):
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["project", "point"],
                condition=models.Q(removed=False),
                name="eligibility_point_once",
                violation_error_message=_("This point is answered already. Edit that answer."),
            )
        ]

    def __str__(self) -> str:
        return self.point


class Renewal(FixedRecord):
    """What was confirmed again for a crediting period that follows another."""

    crediting_period = models.ForeignKey(
        "projects.CreditingPeriod", models.PROTECT, related_name="renewals"
    )
    confirmed = models.JSONField()  # the wording of each confirmation
    parameters = models.JSONField(blank=True)  # {"GWP_CH4": {"value": 28, "unit": "t CO2e/t"}}
    statement = models.TextField(
        _("assessment"), help_text=_("How the baseline was assessed, and each value's source.")
    )
    evidence = required_evidence()

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return f"for {self.crediting_period}"

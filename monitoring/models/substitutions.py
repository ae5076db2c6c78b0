from datetime import time

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.models.channels import Channel
from projects import formatting
from projects.day_spans import ONE_DAY
from projects.models import Asset, EditableRecord
from projects.models.files import optional_evidence


class SubstitutionRule(models.TextChoices):
    JOURNAL = "journal", _("Fill gaps from the journal")
    CONFIDENCE = "confidence_72h", _("Fill gaps from the 72 hours on either side")
    CONSTANT = "constant", _("Fill gaps with a constant")
    FROM_POWER = "methane_from_power", _("Methane from power")
    EXCLUDE = "exclude", _("Exclude bad readings")


class SubstitutionState(models.TextChoices):
    PROPOSED = "proposed", _("Awaits approval")
    UNCONFIRMED = "unconfirmed", _("Awaits confirmation")  # from a project folder; it applies
    APPROVED = "approved", _("Approved")
    REJECTED = "rejected", _("Rejected")
    WITHDRAWN = "withdrawn", _("Withdrawn")


APPLIED = (SubstitutionState.UNCONFIRMED, SubstitutionState.APPROVED)
UNDECIDED = (SubstitutionState.PROPOSED, SubstitutionState.UNCONFIRMED)
STANDING = (SubstitutionState.PROPOSED, *APPLIED)


class Substitution(EditableRecord):
    """Its terms never change, so what is approved is what was proposed."""

    rule = models.CharField(_("rule"), max_length=20, choices=SubstitutionRule.choices)
    start = models.DateTimeField(_("from"))
    end = models.DateTimeField(_("until"))
    asset = models.ForeignKey(
        Asset,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="substitutions",
        verbose_name=_("asset"),
    )
    target = models.ForeignKey(
        Channel,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="substitutions",
        verbose_name=_("channel"),
    )
    channel = models.ForeignKey(
        Channel,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="substitutions_fed",
        verbose_name=_("take the values from"),
    )
    value = models.FloatField(_("value"), null=True, blank=True)
    unit = models.CharField(_("unit"), max_length=40, blank=True)
    reference_first_day = models.DateField(_("first reference day"), null=True, blank=True)
    reference_last_day = models.DateField(_("last reference day"), null=True, blank=True)
    reason = models.TextField(_("reason"), help_text=_("The report lists it as a deviation."))
    evidence = optional_evidence()
    # The substitutions of one outage are approved, rejected and withdrawn together.
    outage = models.ForeignKey(
        "monitoring.Outage", models.PROTECT, null=True, blank=True, related_name="substitutions"
    )

    state = models.CharField(
        _("state"),
        max_length=12,
        choices=SubstitutionState.choices,
        default=SubstitutionState.PROPOSED,
    )
    proposed_at = models.DateTimeField(default=timezone.now)
    proposed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    # The latest decision; the audit trail has the earlier ones.
    decided_at = models.DateTimeField(null=True, blank=True)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    decision_note = models.TextField(blank=True)

    class Meta(EditableRecord.Meta):
        ordering = ["start", "id"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(end__gt=models.F("start")),
                name="substitution_ends_after_start",
                violation_error_message=_("The end must lie after the start."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.subject_name}, {self.span_text}"

    def get_absolute_url(self) -> str:
        return self.project.url("substitution", self.pk)

    @property
    def subject(self) -> Channel | Asset | None:
        return self.target or self.asset

    @property
    def subject_name(self) -> str:
        """In a list, select the target's asset and project with it."""
        return self.target.display_name if self.target else str(self.asset)

    @property
    def tone(self) -> str:
        if self.state in UNDECIDED:
            return "warn"
        return "good" if self.state in APPLIED else "neutral"

    @property
    def span_text(self) -> str:
        start, end = (at.astimezone(self.project.zone) for at in (self.start, self.end))
        if start.time() == end.time() == time.min:
            return formatting.day_span(start.date(), end.date() - ONE_DAY)
        return " – ".join(formatting.moment(at, self.project.zone) for at in (start, end))

"""Calibration records only grow: a wrong one is superseded by another, once that is approved."""

from typing import ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.models.meters import Meter
from projects import formatting
from projects.models import FixedRecord, StoredFile


class CalibrationState(models.TextChoices):
    IN_FORCE = "in_force", _("In force")
    PROPOSED = "proposed", _("Awaits approval")
    REJECTED = "rejected", _("Rejected")
    SUPERSEDED = "superseded", _("Superseded")
    VOIDED = "voided", _("Voided")
    VOIDING = "voiding", _("Voids a record")


class CalibrationQuerySet(models.QuerySet["Calibration"]):
    def in_force(self) -> "CalibrationQuerySet":
        approved = CalibrationDecision.objects.filter(approved=True)
        admitted = models.Q(supersedes=None) | models.Q(decision__approved=True)
        superseded = approved.values("calibration__supersedes")
        return self.filter(admitted, voids=False).exclude(pk__in=superseded)

    def awaiting_approval(self) -> "CalibrationQuerySet":
        return self.filter(supersedes__isnull=False, decision=None)

    def with_details(self) -> "CalibrationQuerySet":
        """All that `state` and `certificate` read."""
        related = self.select_related("project", "meter", "created_by", "decision__created_by")
        return related.prefetch_related("certificates__file__project", "successors__decision")


class Calibration(FixedRecord):
    meter = models.ForeignKey(
        Meter, models.PROTECT, related_name="calibrations", verbose_name=_("meter")
    )
    day = models.DateField(_("date"))
    error = models.FloatField(
        _("error found"),
        null=True,  # a replaced meter is often not tested
        blank=True,
        help_text=_("The largest before any adjustment. Positive when the meter reads high."),
    )
    replaced = models.BooleanField(_("replaced by a certified one"), default=False)
    laboratory = models.CharField(_("laboratory"), max_length=200, blank=True)
    certificate_number = models.CharField(_("certificate number"), max_length=80, blank=True)
    supersedes = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="successors"
    )
    voids = models.BooleanField(default=False)  # it strikes the record out and puts none in
    reason = models.TextField(_("reason"), blank=True)

    objects: ClassVar = CalibrationQuerySet.as_manager()

    class Meta(FixedRecord.Meta):
        ordering = ["day", "id"]

    def __str__(self) -> str:
        return _("of %(meter)s on %(day)s") % {"meter": self.meter, "day": formatting.day(self.day)}

    def get_absolute_url(self) -> str:
        return self.project.url("meter", self.meter_id)

    @property
    def certificate(self) -> StoredFile | None:
        """The one filed last."""
        filed = list(self.certificates.all())
        return filed[-1].file if filed else None

    @property
    def failed(self) -> bool:
        return abs(self.error or 0) > self.meter.max_error

    @property
    def approved(self) -> bool:
        return hasattr(self, "decision") and self.decision.approved

    @property
    def state(self) -> CalibrationState:
        if self.supersedes_id and not self.approved:
            decided = hasattr(self, "decision")
            return CalibrationState.REJECTED if decided else CalibrationState.PROPOSED
        for successor in self.successors.all():
            if successor.approved:
                return CalibrationState.VOIDED if successor.voids else CalibrationState.SUPERSEDED
        return CalibrationState.VOIDING if self.voids else CalibrationState.IN_FORCE


class CalibrationDecision(FixedRecord):
    """The project manager's word on a record that supersedes another."""

    calibration = models.OneToOneField(Calibration, models.PROTECT, related_name="decision")
    approved = models.BooleanField()
    note = models.TextField(_("note"), blank=True)

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return _("on the calibration %s") % self.calibration

    def get_absolute_url(self) -> str:
        return self.calibration.get_absolute_url()


class Certificate(FixedRecord):
    """A row of its own, since the paper often comes weeks after the calibration."""

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="certificates")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return _("for the calibration %s") % self.calibration

    def get_absolute_url(self) -> str:
        return self.calibration.get_absolute_url()

"""Changes to a meter's record that could lift a deduction, each with what it takes to undo it."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.models.calibrations import Calibration
from monitoring.models.channels import Channel
from monitoring.models.meters import Installation, Meter
from projects.messages import from_stored, in_words
from projects.models import FixedRecord


class MeterChange(FixedRecord):
    """One of `terms_before`, `installation`, `calibration` and `channel` says what changed.

    Whether it lifts anything is for each calculation to find: the readings or the failed
    calibration that it bears on may be recorded only later.
    """

    meter = models.ForeignKey(Meter, models.PROTECT, related_name="changes")
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    author_name = models.CharField(max_length=400)
    what = models.JSONField()  # a stored message
    reason = models.TextField(_("reason"), blank=True)
    terms_before = models.JSONField(default=dict, blank=True)
    installation = models.ForeignKey(
        Installation, models.PROTECT, null=True, blank=True, related_name="+"
    )
    start_before = models.DateTimeField(null=True, blank=True)
    end_before = models.DateTimeField(null=True, blank=True)
    readings_before = models.JSONField(default=dict, blank=True)  # a counter's, by field
    # The meter's channel, and each input, asset and pollutant that it is no longer read for.
    channel = models.ForeignKey(Channel, models.PROTECT, null=True, blank=True, related_name="+")
    places_before = models.JSONField(default=list, blank=True)
    # The record that came into force, in place of any that it supersedes.
    calibration = models.ForeignKey(
        Calibration, models.PROTECT, null=True, blank=True, related_name="+"
    )

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return _("%(number)s of %(meter)s") % {"number": self.pk, "meter": self.meter}

    def get_absolute_url(self) -> str:
        return self.project.url("meter-change", self.pk)

    @property
    def description(self) -> str:
        return in_words(from_stored(self.what))

    @property
    def approved(self) -> bool:
        return hasattr(self, "approval")


class MeterChangeApproval(FixedRecord):
    change = models.OneToOneField(MeterChange, models.PROTECT, related_name="approval")
    name = models.CharField(max_length=400)  # the project manager's, as it was then
    note = models.TextField(_("note"), blank=True)

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.change)

    def get_absolute_url(self) -> str:
        return self.change.get_absolute_url()

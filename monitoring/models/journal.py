"""The operators' journal. An entry never changes: an amendment is a new entry that follows it."""

from datetime import datetime, timedelta
from typing import ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from projects import formatting
from projects.models import Asset, FixedRecord, StoredFile


class EntryKind(models.TextChoices):
    READING = "reading", _("Shift reading")
    FIGURES = "figures", _("Monthly or yearly figures")
    INSPECTION = "inspection", _("Inspection")
    EVENT = "event", _("Particular event")
    EMERGENCY = "emergency", _("Emergency or alarm")
    MAINTENANCE = "maintenance", _("Maintenance")
    CALIBRATION = "calibration", _("Calibration")


READING_KINDS = (EntryKind.READING, EntryKind.FIGURES)
_SENT_AT_ONCE = timedelta(minutes=1)
_PHOTO_ENDINGS = (".jpg", ".jpeg", ".png", ".gif", ".webp", ".bmp", ".avif")
_TONES = {"emergency": "bad", "event": "warn", "inspection": "good", "calibration": "info"}


class EntryQuerySet(models.QuerySet["JournalEntry"]):
    def latest_versions(self) -> "EntryQuerySet":
        return self.filter(amendment=None)

    def in_force(self) -> "EntryQuerySet":
        return self.latest_versions().filter(struck_out=False)

    def still_down(self) -> "EntryQuerySet":
        return self.in_force().filter(downtime=True, ended_at=None)

    def touching(self, start: datetime, end: datetime) -> "EntryQuerySet":
        """Downtime with no end goes on; any other entry with none is an instant."""
        lasts = models.Q(ended_at__gt=start) | models.Q(downtime=True, ended_at=None)
        return self.filter(models.Q(at__gte=start) | lasts, at__lt=end)

    def with_details(self) -> "EntryQuerySet":
        related = self.select_related("project", "asset", "created_by", "amendment")
        return related.prefetch_related("attachments__file")


class JournalEntry(FixedRecord):
    """`at` is when it happened or was read; `created_at` is when it was saved."""

    kind = models.CharField(_("kind"), max_length=20, choices=EntryKind.choices)
    at = models.DateTimeField(_("time"))
    ended_at = models.DateTimeField(
        _("ended"), null=True, blank=True, help_text=_("Leave empty while it goes on.")
    )
    downtime = models.BooleanField(_("it stopped the asset or plant"), default=False)
    asset = models.ForeignKey(
        Asset, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("asset")
    )
    title = models.CharField(_("summary"), max_length=200)
    text = models.TextField(_("details"), blank=True)
    corrective_action = models.TextField(_("corrective action"), blank=True)
    # What was written down, as `HandReading.as_json`. Calculations read it from the store.
    readings = models.JSONField(default=list, blank=True)
    source = models.CharField(max_length=200, blank=True)  # the logger that sent an alarm
    # Names one filling-in of a form or one alarm, so that sending it again adds nothing.
    once_key = models.CharField(max_length=200, blank=True)
    # When it was saved on a device that sent it later, by that device's clock.
    written_at = models.DateTimeField(null=True, blank=True)
    content_hash = models.CharField(max_length=64, blank=True)
    amends = models.OneToOneField(
        "self", models.PROTECT, null=True, blank=True, related_name="amendment"
    )
    original = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    reason = models.TextField(_("reason"), blank=True)
    struck_out = models.BooleanField(default=False)

    objects: ClassVar = EntryQuerySet.as_manager()

    class Meta(FixedRecord.Meta):
        verbose_name = _("journal entry")
        ordering = ["-at", "-id"]
        indexes = [
            models.Index(fields=["project", "-at", "-id"], name="journal_by_time"),
            models.Index(fields=["project", "once_key"], name="journal_by_once_key"),
        ]

    def __str__(self) -> str:
        return f"“{self.title}” ({formatting.moment(self.at, self.project.zone)})"

    def get_absolute_url(self) -> str:
        return self.project.url("journal-entry", self.pk)

    @property
    def number(self) -> int:
        """Stays the same through amendments."""
        return self.original_id or self.pk

    @property
    def author(self) -> str:
        if self.source and not self.amends_id:  # whoever set the calculation off did not write it
            return self.source
        return str(self.created_by or self.source or _("System"))

    @property
    def tone(self) -> str:
        return _TONES.get(self.kind, "neutral")

    @property
    def is_latest(self) -> bool:
        return not hasattr(self, "amendment")

    @property
    def is_still_down(self) -> bool:
        return self.downtime and not self.ended_at and not self.struck_out

    @property
    def downtime_hours(self) -> float | None:
        if not (self.downtime and self.ended_at):
            return None
        return (self.ended_at.timestamp() - self.at.timestamp()) / 3600

    @property
    def files(self) -> list[StoredFile]:
        return [attachment.file for attachment in self.attachments.all()]

    @property
    def photos(self) -> list["JournalAttachment"]:
        return [attachment for attachment in self.attachments.all() if attachment.is_photo]

    @property
    def was_sent_later(self) -> bool:
        return self.written_at is not None and self.created_at - self.written_at > _SENT_AT_ONCE

    def versions(self) -> "EntryQuerySet":
        family = models.Q(pk=self.number) | models.Q(original=self.number)
        versions: EntryQuerySet = JournalEntry.objects.filter(family).order_by("id")
        return versions

    def clean(self) -> None:
        if self.ended_at and self.ended_at.timestamp() < self.at.timestamp():
            raise ValidationError({"ended_at": _("The end lies before the start. Mend either.")})


class JournalAttachment(FixedRecord):
    entry = models.ForeignKey(JournalEntry, models.PROTECT, related_name="attachments")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return self.file.name

    def get_absolute_url(self) -> str:
        return self.entry.get_absolute_url()

    @property
    def is_photo(self) -> bool:
        return self.file.name.lower().endswith(_PHOTO_ENDINGS)

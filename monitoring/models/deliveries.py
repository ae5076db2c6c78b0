"""The store of readings. It only grows: a delivery is withdrawn by a record, not deleted."""

from datetime import datetime
from urllib.parse import urlencode

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from monitoring.models.channels import Channel
from projects.models import FixedRecord, StoredFile
from projects.models.guards import NEVER_CHANGED


class Delivery(FixedRecord):
    """Readings that arrived together, with all that is needed to read their original again."""

    class Kind(models.TextChoices):
        FILE = "file", _("File")
        FEED = "feed", _("Logger post")
        JOURNAL = "journal", _("Journal entry")

    kind = models.CharField(max_length=10, choices=Kind.choices)
    position = models.BigIntegerField()  # its place in the audit chain
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    payload = models.TextField(blank=True)  # the original, where that is JSON
    settings = models.JSONField(default=dict, blank=True)  # the reader's
    recipe = models.JSONField()
    logger = models.ForeignKey(
        "monitoring.Logger", models.PROTECT, null=True, blank=True, related_name="deliveries"
    )
    entry = models.ForeignKey(
        "monitoring.JournalEntry", models.PROTECT, null=True, blank=True, related_name="deliveries"
    )
    replaces = models.BooleanField(default=False)
    reason = models.TextField(blank=True)
    readings_sha256 = models.CharField(max_length=64, db_index=True)
    start = models.DateTimeField()
    end = models.DateTimeField()
    new = models.PositiveIntegerField()
    identical = models.PositiveIntegerField()
    conflicting = models.PositiveIntegerField()
    unreadable = models.PositiveIntegerField()
    conflicts = models.JSONField(default=list, blank=True)  # the first few, with both values
    problems = models.JSONField(default=list, blank=True)

    class Meta(FixedRecord.Meta):
        ordering = ["-id"]
        verbose_name_plural = "deliveries"
        indexes = [
            models.Index(fields=["project", "position"], name="deliveries_in_order"),
            models.Index(fields=["project", "kind", "-id"], name="deliveries_by_kind"),
            models.Index(fields=["project"], condition=Q(replaces=True), name="replacing"),
        ]

    def __str__(self) -> str:
        return str(self.file or self.logger or self.get_kind_display())

    def get_absolute_url(self) -> str:
        return self.project.url("delivery", self.pk)

    def reading_url(self, channel_id: int, start: datetime) -> str:
        """The reading's line in the file, or else the page that shows the whole post or entry."""
        if self.file_id is None:
            return self.get_absolute_url()
        query = urlencode({"channel": channel_id, "start": start.isoformat()})
        return f"{self.project.url('delivery-reading', self.pk)}?{query}"

    @property
    def is_withdrawn(self) -> bool:
        return hasattr(self, "withdrawal")


class Withdrawal(FixedRecord):
    delivery = models.OneToOneField(Delivery, models.PROTECT, related_name="withdrawal")
    position = models.BigIntegerField()
    reason = models.TextField(_("reason"))

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return f"of {self.delivery}"


class PackedDay(models.Model):
    """See `monitoring.packing`."""

    start_ms = models.BigIntegerField()
    end_ms = models.BigIntegerField()
    runs = models.BinaryField()
    values = models.BinaryField(db_column="numbers")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"block {self.pk}"


class Block(PackedDay):
    """One channel's day from one delivery, whose hash covers it."""

    channel = models.ForeignKey(Channel, models.PROTECT, related_name="blocks", db_index=False)
    delivery = models.ForeignKey(Delivery, models.PROTECT, related_name="blocks")
    piecemeal = models.BooleanField()  # from a logger's feed, and so worth merging

    class Meta:
        triggers = NEVER_CHANGED
        indexes = [
            models.Index(fields=["channel", "end_ms"], condition=Q(piecemeal=False), name="whole"),
            models.Index(fields=["channel", "id"], condition=Q(piecemeal=True), name="piecemeal"),
        ]


class MergedBlock(PackedDay):
    """A day's piecemeal blocks joined. It is derived, and can be deleted and made again."""

    channel = models.ForeignKey(Channel, models.PROTECT, related_name="+", db_index=False)
    day = models.IntegerField()  # since 1970, in UTC
    last_block_id = models.BigIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["channel", "day"], name="merged_once")]
        indexes = [models.Index(fields=["channel", "last_block_id"], name="merged_so_far")]

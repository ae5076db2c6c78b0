import hashlib
import json
from datetime import UTC
from typing import Any

from django.conf import settings
from django.db import models

from projects.messages import from_stored, in_words
from projects.models.base import ProjectOwned
from projects.models.guards import NEVER_CHANGED

CHAIN_START = "0" * 64
# The summary's code and values are kept under this key of `after`. So the hash covers them, and
# the list of hashed fields stays as the first release has it.
SUMMARY_KEY = "_summary"


class AuditEvent(ProjectOwned):
    sequence = models.PositiveBigIntegerField()
    at = models.DateTimeField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    actor_name = models.CharField(max_length=400)
    summary = models.TextField()
    reason = models.TextField(blank=True)
    record_type = models.CharField(max_length=100)
    record_id = models.CharField(max_length=40)
    # JSON kept as text: jsonb would respell numbers and so change the hash.
    before = models.TextField(blank=True)
    after = models.TextField()
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["-sequence"]
        triggers = NEVER_CHANGED
        constraints = [
            models.UniqueConstraint(fields=["project", "sequence"], name="chain_never_forks")
        ]
        indexes = [models.Index(fields=["record_type", "record_id"], name="events_of_a_record")]

    def __str__(self) -> str:
        return self.summary

    def hashed_fields(self) -> list[Any]:
        """What the hash covers, in order. Stored chains depend on it: never change it."""
        return [
            self.previous_hash,
            self.project_id,
            self.sequence,
            self.at.astimezone(UTC).isoformat(timespec="microseconds"),
            self.user_id,
            self.actor_name,
            self.summary,
            self.reason,
            self.record_type,
            self.record_id,
            self.before,
            self.after,
        ]

    def compute_hash(self) -> str:
        return hashlib.sha256(self.hashed_text().encode()).hexdigest()

    def hashed_text(self) -> str:
        return json.dumps(self.hashed_fields(), separators=(",", ":"))

    @property
    def summary_text(self) -> str:
        """The summary in the reader's language."""
        try:
            stored = json.loads(self.after).get(SUMMARY_KEY)
        except ValueError:  # a damaged event must still be listed
            stored = None
        return in_words(from_stored(stored), stored=self.summary)

    @property
    def record_after(self) -> dict[str, Any]:
        """The record's fields as this event left them."""
        return {key: value for key, value in json.loads(self.after).items() if key != SUMMARY_KEY}

    @property
    def changes(self) -> list[tuple[str, Any, Any]]:
        """Each field that differs, with its value before and after."""
        before, after = json.loads(self.before or "{}"), self.record_after
        return [
            (field, before.get(field), value)
            for field, value in after.items()
            if value != before.get(field) and field not in {"id", "project_id", "revision"}
        ]

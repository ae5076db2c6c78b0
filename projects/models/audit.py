import hashlib
import json
from datetime import UTC
from typing import Any

from django.conf import settings
from django.db import models

from projects.models.base import ProjectOwned
from projects.models.guards import NEVER_CHANGED

CHAIN_START = "0" * 64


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
    def changes(self) -> list[tuple[str, Any, Any]]:
        """Each field that differs, with its value before and after."""
        before, after = json.loads(self.before or "{}"), json.loads(self.after)
        return [
            (field, before.get(field), value)
            for field, value in after.items()
            if value != before.get(field) and field not in {"id", "project_id", "revision"}
        ]

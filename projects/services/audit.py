"""Appending to a project's hash chain. The caller holds the project's lock."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from django.utils import timezone

from projects.messages import Message, in_english, to_stored
from projects.models import AuditEvent, Project
from projects.models.audit import CHAIN_START, SUMMARY_KEY
from projects.models.base import Audited
from projects.services.access import Actor, user_of

LONGEST_VALUE_KEPT = 20_000  # characters; a longer one is recorded by its hash


def canonical_json(value: object) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), default=str)


def recorded_form(value: object) -> Any:
    if isinstance(value, bytes | memoryview):
        return {"sha256": hashlib.sha256(value).hexdigest()}
    text = canonical_json(value)
    if len(text) > LONGEST_VALUE_KEPT:
        return {"sha256": hashlib.sha256(text.encode()).hexdigest()}
    return json.loads(text)


def recorded_row(model: type[Audited], row: Mapping[str, object]) -> dict[str, Any]:
    return {
        field: recorded_form(value)
        for field, value in row.items()
        if field not in model.unaudited_fields
    }


def snapshot(record: Audited) -> dict[str, Any]:
    """Read back from the database, so that it is spelled as `mrv audit` will later find it."""
    model = type(record)
    return recorded_row(model, model._base_manager.filter(pk=record.pk).values().get())


def chain_head(project: Project) -> tuple[int, str]:
    """The latest event's number and hash. Every recorded change moves it."""
    head = AuditEvent.objects.filter(project=project).values_list("sequence", "hash").first()
    return head or (0, CHAIN_START)


def append_event(
    actor: Actor,
    project: Project,
    record: Audited,
    summary: str | Message,
    reason: str = "",
    before: dict[str, Any] | None = None,
) -> AuditEvent:
    sequence, previous_hash = chain_head(project)
    after = snapshot(record)
    if isinstance(summary, Message):
        after[SUMMARY_KEY] = to_stored(summary)
    event = AuditEvent(
        project=project,
        sequence=sequence + 1,
        at=timezone.now(),
        user=user_of(actor),
        actor_name=str(actor),
        summary=in_english(summary),
        reason=str(reason),
        record_type=record._meta.label_lower,
        record_id=str(record.pk),
        before=canonical_json(before) if before else "",
        after=canonical_json(after),
        previous_hash=previous_hash,
    )
    event.hash = event.compute_hash()
    event.save()
    return event

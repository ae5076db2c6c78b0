"""Finds what was altered behind the triggers: in the chain, in a row, or in a stored file."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.core.files.storage import default_storage

from projects.models import AuditEvent, Project, StoredFile
from projects.models.audit import CHAIN_START
from projects.models.base import Audited
from projects.models.files import storage_name
from projects.services.audit import recorded_row


def chain_faults(project: Project) -> Iterator[str]:
    sequence, previous_hash = 0, CHAIN_START
    for event in AuditEvent.objects.filter(project=project).order_by("sequence").iterator():
        if event.sequence != sequence + 1:
            yield f"audit events {sequence + 1} to {event.sequence - 1} are missing"
        elif event.previous_hash != previous_hash:
            yield f"audit event {event.sequence} does not follow from the one before it"
        if event.hash != event.compute_hash():
            yield f"audit event {event.sequence} was altered"
        sequence, previous_hash = event.sequence, event.hash


def record_faults(project: Project) -> Iterator[str]:
    for model in apps.get_models():
        if issubclass(model, Audited):
            yield from _faults_in_table(project, model)


def _faults_in_table(project: Project, model: type[Audited]) -> Iterator[str]:
    events = AuditEvent.objects.filter(project=project, record_type=model._meta.label_lower)
    latest = events.order_by("record_id", "-sequence").distinct("record_id")
    recorded = dict(latest.values_list("record_id", "after"))
    rows = model._base_manager.filter(**{"pk" if model is Project else "project": project.pk})
    name = model._meta.verbose_name
    row: Any
    for row in rows.values().iterator():
        after = recorded.pop(str(row["id"]), None)
        if after is None:
            yield f"{name} {row['id']} was added without an audit event"
        elif fields := _differing(recorded_row(model, row), after):
            yield f"{name} {row['id']} was altered: {', '.join(fields)}"
    for record_id in recorded:
        yield f"{name} {record_id} was deleted"


def _differing(row: dict[str, Any], after: str) -> list[str]:
    """A column that a later release added has no recorded value, and is passed over."""
    try:
        recorded = json.loads(after)
    except ValueError:
        return ["its audit event cannot be read"]
    return [field for field, value in row.items() if recorded.get(field, value) != value]


def file_faults(project: Project) -> Iterator[str]:
    for file in StoredFile.objects.filter(project=project).order_by("sha256").distinct("sha256"):
        path = storage_name(file.sha256)
        if not default_storage.exists(path):
            yield f"stored file “{file.name}” ({path}) is missing"
            continue
        with default_storage.open(path) as stream:
            digest = hashlib.sha256()
            for chunk in stream.chunks():
                digest.update(chunk)
        if digest.hexdigest() != file.sha256:
            yield f"stored file “{file.name}” ({path}) was altered"

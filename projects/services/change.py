"""The one way to change a project: lock, check the role, write and record, in one transaction."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import IntegrityError, models, transaction
from django.utils import translation
from django.utils.translation import gettext as _

from projects.errors import Conflict, Refusal
from projects.messages import Message, Template, Term, message_template
from projects.models import AuditEvent, EditableRecord, FixedRecord, Project, ProjectOwned, Role
from projects.services.access import Actor, require_role, user_of
from projects.services.audit import append_event, snapshot

New = TypeVar("New", bound=EditableRecord | FixedRecord)
Editable = TypeVar("Editable", bound=EditableRecord | Project)

_ADDED = message_template("record.added", "Added {kind} {record}")
_CHANGED = message_template("record.changed", "Changed {kind} {record}")
_REMOVED = message_template("record.removed", "Removed {kind} {record}")


def lock_project(project: Project) -> None:
    """Held to the end of the transaction. While it is held, nothing in the project changes."""
    Project.objects.select_for_update(no_key=True).values("pk").get(pk=project.pk)


@contextmanager
def changing(actor: Actor, project: Project, *roles: Role) -> Iterator["Change"]:
    with transaction.atomic():
        lock_project(project)
        require_role(actor, project, *roles)
        yield Change(actor, project)


@dataclass(frozen=True)
class Change:
    actor: Actor
    project: Project

    def add(self, record: New, summary: str | Message = "", reason: str = "") -> New:
        record.project = self.project
        if isinstance(record, FixedRecord):
            record.created_by = user_of(self.actor)
        save_checked(record, self.project)
        summary = summary or _summary(_ADDED, record)
        append_event(self.actor, self.project, record, summary, reason)
        return record

    def update(
        self,
        record: Editable,
        values: Mapping[str, Any],
        summary: str | Message = "",
        reason: str = "",
        revision: int | None = None,
    ) -> Editable:
        """`revision` is the one that the person saw when they began to edit."""
        _require_own(record, self.project)
        record.refresh_from_db()
        if getattr(record, "removed", False) or revision not in (None, record.revision):
            raise _conflict(record)
        before = snapshot(record)
        for field, value in values.items():
            setattr(record, field, value)
        record.revision += 1
        save_checked(record, self.project)
        summary = summary or _summary(_CHANGED, record)
        append_event(self.actor, self.project, record, summary, reason, before)
        return record

    def save(
        self,
        record: EditableRecord,
        values: Mapping[str, Any],
        reason: str = "",
        revision: int | None = None,
    ) -> None:
        """Adds the record or updates it, whichever it needs."""
        if record.pk:
            self.update(record, values, reason=reason, revision=revision)
            return
        for field, value in values.items():
            setattr(record, field, value)
        self.add(record, reason=reason)

    def remove(self, record: EditableRecord, reason: str, summary: str | Message = "") -> None:
        _refuse_if_in_use(record)
        self.update(record, {"removed": True}, summary or _summary(_REMOVED, record), reason)


def save_checked(record: models.Model, project: Project) -> None:
    """Saves, turning what the model or the database objects to into a `Refusal`."""
    relations = [field for field in record._meta.concrete_fields if field.is_relation]
    for field in relations:
        if issubclass(field.related_model, ProjectOwned):  # type: ignore[arg-type]
            _require_own(getattr(record, field.name, None), project, field.name)
    try:
        record.clean_fields(exclude={f.name for f in relations if getattr(record, f.attname)})
        record.clean()
        with transaction.atomic():
            record.save()
    except ValidationError as error:
        raise _refusal(record, error) from error
    except IntegrityError as error:
        broken = getattr(getattr(error.__cause__, "diag", None), "constraint_name", None)
        for constraint in record._meta.constraints:
            if constraint.name == broken:
                raise Refusal(constraint.get_violation_error_message()) from error
        raise


def _refusal(record: models.Model, error: ValidationError) -> Refusal:
    field, messages = next(iter(error.update_error_dict({}).items()))
    text = " ".join(ValidationError(messages).messages)
    if field == NON_FIELD_ERRORS:
        return Refusal(text)
    label = getattr(record._meta.get_field(field), "verbose_name", field)
    return Refusal(f"{str(label).capitalize()}: {text}", field)


def _require_own(record: models.Model | None, project: Project, field: str = "") -> None:
    if record is not None and getattr(record, "project_id", record.pk) != project.pk:
        raise Refusal(_("That record is not part of this project."), field)


def _refuse_if_in_use(record: EditableRecord) -> None:
    for relation in record._meta.related_objects:
        model: Any = relation.related_model
        if not issubclass(model, EditableRecord):
            continue
        if dependant := model.objects.filter(**{relation.field.name: record}).first():
            raise Refusal(
                _("The %(record)s is used by the %(dependant)s. Remove or change that first.")
                % {"record": _named(record), "dependant": _named(dependant)}
            )


def _conflict(record: models.Model) -> Conflict:
    events = AuditEvent.objects.filter(record_type=record._meta.label_lower, record_id=record.pk)
    return Conflict(
        _(
            "%(name)s changed this record while you were editing it, so nothing was saved. "
            "Open it again to see their change, then make yours."
        )
        % {"name": events[0].actor_name}
    )


def _summary(template: Template, record: models.Model) -> Message:
    with translation.override(None):
        return template(kind=Term(str(record._meta.verbose_name)), record=record)


def _named(record: models.Model) -> str:
    return f"{record._meta.verbose_name} {record}"

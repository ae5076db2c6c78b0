import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist, ObjectDoesNotExist
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from projects import notation
from projects.forms.activity import AuditFilter, record_kind
from projects.models import AuditEvent, Project, User
from projects.services.access import name_in
from projects.services.audit import chain_head
from projects.web.pages import ProjectPage

UNINFORMATIVE = {"created_at", "created_by_id"}  # the event's own time and actor


class AuditTrail(ProjectPage):
    template_name = "projects/audit_trail.html"
    title = _("Audit trail")
    section = "audit-trail"

    def context(self) -> dict[str, Any]:
        events = AuditEvent.objects.filter(project=self.project).defer("before")
        chosen = AuditFilter(self.request.GET, events)
        chosen.offer_choices(self.project)
        length, head = chain_head(self.project)
        page = self.paged(chosen.qs)
        return {"filter": chosen.form, "page_obj": page, "length": length, "head": head}


@dataclass(frozen=True)
class FieldChange:
    label: str
    before: str
    after: str


class AuditEventPage(ProjectPage):
    template_name = "projects/audit_event.html"
    section = "audit-trail"
    model = AuditEvent

    def context(self) -> dict[str, Any]:
        return {
            "title": _("Event %(number)s") % {"number": self.record.sequence},
            "back_url": self.project.url("audit-trail"),
            "back_label": _("Audit trail"),
            "kind": record_kind(self.record.record_type),
            "changes": list(_changes(self.record)),
            "intact": self.record.compute_hash() == self.record.hash,
        }


def _changes(event: AuditEvent) -> Iterator[FieldChange]:
    for name, before, after in event.changes:
        if name in UNINFORMATIVE or (
            not event.before and (after is False or after in ("", [], {}))
        ):
            continue
        field = None
        with suppress(LookupError, FieldDoesNotExist):
            field = apps.get_model(event.record_type)._meta.get_field(name)
        label = str(capfirst(getattr(field, "verbose_name", name)))
        project = event.project
        yield FieldChange(label, _shown(project, field, before), _shown(project, field, after))


def _shown(project: Project, field: Any, value: Any) -> str:
    if value in (None, ""):
        return notation.MISSING
    if isinstance(value, bool):
        return str(_("Yes") if value else _("No"))
    if getattr(field, "related_model", None):
        with suppress(ObjectDoesNotExist):
            related = field.related_model._base_manager.get(pk=value)
            name = name_in(project, related) if isinstance(related, User) else related
            return f"{name} (#{value})"
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return ", ".join(value)
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else str(value)

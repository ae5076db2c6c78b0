from typing import Any

from django import forms
from django.apps import apps
from django.db.models import Q, QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from projects.models import AuditEvent, Job, Membership, Project
from projects.services.jobs import retry_job
from projects.web.fields import DayField
from projects.web.forms import ServiceForm


class RetryJobForm(ServiceForm):
    title = _("Try a failed job again")

    def save(self) -> Job:
        return retry_job(self.user, self.record)


class DayFilter(filters.DateFilter):  # type: ignore[misc]
    field_class = DayField


class AuditFilter(filters.FilterSet):  # type: ignore[misc]
    search = filters.CharFilter(label=_("Search"), method="containing")
    record_type = filters.CharFilter(label=_("Kind of record"))
    record_id = filters.CharFilter(label=_("Record number"), widget=forms.HiddenInput)
    user = filters.NumberFilter(label=_("Person"))
    first_day = DayFilter(label=_("From"), field_name="at", lookup_expr="date__gte")
    last_day = DayFilter(label=_("To"), field_name="at", lookup_expr="date__lte")

    def containing(self, rows: QuerySet[AuditEvent], name: str, text: str) -> QuerySet[AuditEvent]:
        columns = ("summary", "reason", "actor_name")
        return rows.filter(Q(*[(f"{c}__icontains", text) for c in columns], _connector=Q.OR))

    def offer_choices(self, project: Project) -> None:
        """Former members too: what they did stays in the trail."""
        events = AuditEvent.objects.filter(project=project).order_by()
        kinds = events.values_list("record_type", flat=True).distinct()
        members = Membership.with_removed.filter(project=project).select_related("user")
        choices: dict[str, Any] = {
            "record_type": [(kind, record_kind(kind)) for kind in kinds],
            "user": {member.user_id: member.shown_name for member in members}.items(),
        }
        for name, options in choices.items():
            options = sorted(options, key=lambda option: option[1])
            self.form.fields[name].widget = forms.Select(choices=[("", _("Any")), *options])


def record_kind(record_type: str) -> str:
    try:
        return str(capfirst(apps.get_model(record_type)._meta.verbose_name))
    except LookupError:  # the trail outlives the models that it names
        return record_type

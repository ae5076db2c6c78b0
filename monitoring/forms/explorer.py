from datetime import date, timedelta
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from monitoring.days import instants_of_days
from monitoring.instants import to_ms
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Delivery
from monitoring.services.explorer import Exploration
from monitoring.services.originals import Original, original_of
from monitoring.services.store import stored_span
from projects.models import Project
from projects.models.base import validate_day_order
from projects.web.fields import DayField, MomentField
from projects.web.filters import FilterForm

LONGEST_SPAN_DAYS = 366 * 30


class ExplorerForm(FilterForm):
    channel = forms.ModelMultipleChoiceField(
        Channel.objects.all(), label=_("Channels"), widget=forms.CheckboxSelectMultiple
    )
    first_day = DayField(label=_("From"))
    last_day = DayField(label=_("To"))

    @classmethod
    def asked_in(cls, query: QueryDict, project: Project) -> "ExplorerForm":
        """By default the first few channels, over the last days that have readings."""
        span = stored_span(project)
        last = project.today()
        if span:
            last = min(last, (span[1] - timedelta(seconds=1)).astimezone(project.zone).date())
        days = {"15 min": 30, "1 h": 365}.get(project.methodology.interval, 3652)
        first = max(
            last - timedelta(days - 1),
            min(last, span[0].astimezone(project.zone).date()) if span else date.min,
        )
        logged_first = Channel.objects.filter(project=project).order_by("journal", "id")
        channels = logged_first.values_list("pk", flat=True)[:2]
        return cls(query, project, channel=list(channels), first_day=first, last_day=last)

    def clean(self) -> dict[str, Any]:
        first, last = self.cleaned_data.get("first_day"), self.cleaned_data.get("last_day")
        validate_day_order(first, last)
        if first and last and (last - first).days > LONGEST_SPAN_DAYS:
            self.add_error("last_day", _("Choose at most 30 years."))
        return self.cleaned_data

    def exploration(self) -> Exploration:
        asked = self.checked()
        span = instants_of_days(asked["first_day"], asked["last_day"], self.project.zone)
        return Exploration(self.project, list(asked["channel"]), *span)


class ReadingForm(FilterForm):
    """Names one stored reading."""

    channel = forms.IntegerField(required=False, help_text=_("Its channel’s id."))
    start = MomentField(required=False)

    def original(self, delivery: Delivery, patience_s: float | None = None) -> Original:
        asked = self.checked()
        start_ms = asked["start"] and to_ms(asked["start"])
        return original_of(delivery, asked["channel"], start_ms, patience_s)

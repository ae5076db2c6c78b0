import json
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from monitoring.models.channels import Channel
from monitoring.services.channels import remove_channel, save_channel
from projects.methodologies.declarations import Input
from projects.models import Asset, Role
from projects.web.forms import ReasonForm, ServiceForm

COUNTER_FIELDS = ("max_rate", "wraps_at", "restarts")
HAND_FIELDS = ("hand_interval", "hand_stamps", "tolerance_percent")


class ChannelForm(ServiceForm):
    """Once the input is known, it offers only the readings and units that fit it."""

    roles = (Role.PROJECT_MANAGER,)
    title: StrOrPromise = _("Add a channel")
    model = Channel
    model_fields = [
        *("input", "asset", "pollutant", "name", "key", "reading", "unit", "gauge"),
        *COUNTER_FIELDS,
        *("journal", *HAND_FIELDS, "plausible_low", "plausible_high", "other_source"),
    ]
    half_width = (
        *("input", "asset", "name", "key", "reading", "unit", "max_rate", "wraps_at"),
        *("hand_interval", "hand_stamps", "plausible_low", "plausible_high"),
    )

    def prepare(self) -> None:
        methodology = self.project.methodology
        inputs = {key: each for key, each in methodology.inputs.items() if not each.variant_of}
        self._offer("input", {key: capfirst(each.label) for key, each in inputs.items()})
        self._offer("pollutant", {key: each.label for key, each in methodology.pollutants.items()})
        self.fields["asset"].empty_label = _("The whole site")  # type: ignore[attr-defined]
        self.fields["unit"].widget.attrs["list"] = "units"
        self.fields["hand_stamps"].required = False
        for name in COUNTER_FIELDS:
            self.fields[name].widget.attrs["data-show-when"] = "reading=counter"
        for name in HAND_FIELDS:
            self.fields[name].widget.attrs["data-show-when"] = "journal=on"
        self.units: list[str] = []
        if self.record:
            self.title = _("Edit channel %(key)s") % {"key": self.record.display_name}
        if declared := inputs.get(self.data.get("input") or self.initial.get("input", "")):
            self._fit_to(declared)
        elif not methodology.pollutants:
            del self.fields["pollutant"]

    def _offer(self, name: str, labels: dict[str, Any]) -> None:
        field = self.fields[name]
        self.fields[name] = forms.ChoiceField(
            label=field.label, required=field.required, choices=[("", "—"), *labels.items()]
        )

    def _fit_to(self, declared: Input) -> None:
        methodology = self.project.methodology
        self.intro = declared.help
        self._offer("reading", {kind: Channel.Reading(kind).label for kind in declared.readings})
        variants = [methodology.inputs[key] for key in methodology.variants(declared.key)]
        fitting = (each.suggested_units(kind) for each in variants for kind in each.readings)
        self.units = list(dict.fromkeys(unit for units in fitting for unit in units))
        self.fields["unit"].help_text = _("Such as %(units)s.") % {"units": ", ".join(self.units)}
        usual = declared.readings[0] if methodology.has_meters else "amount"
        self.initial.setdefault("reading", usual)
        self.initial.setdefault("unit", declared.suggested_units(usual)[0])
        self.initial.setdefault("key", self._suggested_key(declared))
        if not methodology.claims_credits:
            self.fields["max_rate"].help_text = _(
                "A faster rise is a gap. A report cannot be submitted without it."
            )
        if declared.needs_upper_limit:
            self.fields["plausible_high"].help_text = _(
                "A report needs this, unless the meter has a range or the channel is a counter."
            )
        by_reading = {kind: declared.suggested_units(kind) for kind in declared.readings}
        self.fields["unit"].widget.attrs["data-fits"] = json.dumps({"reading": by_reading})
        for name, fits in (("gauge", declared.gauge_adds), ("pollutant", declared.per_pollutant)):
            if not fits:
                self.fields[name].widget = forms.HiddenInput()

    def _suggested_key(self, declared: Input) -> str:
        asset_id = str(self.initial.get("asset", ""))
        assets = Asset.objects.filter(project=self.project)
        asset = assets.filter(pk=asset_id).first() if asset_id.isdecimal() else None
        return f"{asset.key}_{declared.key}" if asset else declared.key

    def clean(self) -> dict[str, Any]:
        typed = self.cleaned_data
        typed["hand_stamps"] = typed.get("hand_stamps") or Channel.Stamps.START
        needs_interval = typed.get("journal") and typed.get("reading") != Channel.Reading.COUNTER
        if needs_interval and not typed.get("hand_interval"):
            self.add_error("hand_interval", _("Say how long one hand-written value holds."))
        return typed

    def save(self) -> Channel:
        return save_channel(
            self.user, self.project, self.values, self.record, revision=self.seen_revision
        )


class RemoveChannelForm(ReasonForm):
    roles = (Role.PROJECT_MANAGER,)
    title: StrOrPromise = _("Remove the channel")
    intro: StrOrPromise = _(
        "Its readings stay stored, and earlier calculations keep them. New ones do without."
    )
    submit_label = _("Remove")
    done_message = _("The channel is removed.")
    danger = True

    def save(self) -> None:
        remove_channel(self.user, self.record, self.cleaned_data["reason"])

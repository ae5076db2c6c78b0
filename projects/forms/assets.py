from itertools import chain

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects.day_spans import ALWAYS
from projects.forms.options import option_fields, option_initial, option_values
from projects.forms.removal import RemovalForm
from projects.models import Asset, Role
from projects.models.assets import stored_spans
from projects.services.assets import offered_kinds, remove_asset, save_asset
from projects.web.fields import DayField
from projects.web.forms import ServiceForm


class AssetForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title: StrOrPromise = _("Add an asset")
    intro: StrOrPromise = _("Spans of service are service_from_1 and service_to_1, and so on.")
    model = Asset
    model_fields = ["kind", "key", "name"]

    def prepare(self) -> None:
        kinds = offered_kinds(self.project)
        key = self.record.kind if self.record else self.data.get("kind") or self.initial.get("kind")
        self.kind = self.project.methodology.asset_kinds.get(key or "")
        choices = [(each.key, each.label) for each in ([self.kind] if self.kind else kinds)]
        self.fields["kind"] = forms.ChoiceField(label=_("Kind"), choices=choices)
        self.intro = self.kind.help if self.kind else ""
        self.declared = self.kind.options if self.kind else {}
        self.fields |= option_fields(self.declared, self.project)
        self.initial = (
            option_initial(self.declared, getattr(self.record, "options", {})) | self.initial
        )
        if self.record:
            self.title = _("Edit %s") % self.record
        elif (
            self.kind and not Asset.objects.filter(project=self.project, key=self.kind.key).exists()
        ):
            self.initial.setdefault("key", self.kind.key)
        spans = [*(self.record.service_spans if self.record else []), ALWAYS]
        self.span_fields = [
            (f"service_from_{n}", f"service_to_{n}") for n in range(1, len(spans) + 1)
        ]
        self.half_width = ("key", "name", *chain(*self.span_fields))
        for (first, last), span in zip(self.span_fields, spans, strict=True):
            self.fields[first] = DayField(
                label=_("In service from"), required=False, initial=span[0]
            )
            self.fields[last] = DayField(label=_("until"), required=False, initial=span[1])
        self.fields[first].help_text = _("With no days at all, it is always in service.")

    def save(self) -> Asset:
        typed = self.cleaned_data
        spans = [(typed[first], typed[last]) for first, last in self.span_fields]
        values = self.values | {
            "options": option_values(self.declared, typed),
            "in_service": stored_spans([span for span in spans if span != ALWAYS]),
        }
        return save_asset(self.user, self.project, values, self.record, revision=self.seen_revision)


class RemoveAssetForm(RemovalForm):
    roles = (Role.PROJECT_MANAGER,)
    intro: StrOrPromise = _(
        "For an asset entered by mistake. For one that was shut down, end its service."
    )

    def save(self) -> None:
        remove_asset(self.user, self.record, self.cleaned_data["reason"])

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects.forms.removal import RemovalForm
from projects.methodologies import declarations
from projects.models import Asset, ParameterValue, Role
from projects.services.parameters import remove_parameter, save_parameter
from projects.web.fields import NumberField
from projects.web.forms import ServiceForm


class ParameterForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title: StrOrPromise = _("Enter a parameter")
    intro: StrOrPromise = _(
        "A baseline parameter takes first_year, and value_1, value_2… in place of value."
    )
    model = ParameterValue
    model_fields = [
        "symbol",
        "asset",
        "pollutant",
        "value",
        "unit",
        "first_day",
        "last_day",
        "source",
        "evidence",
    ]
    ends_earlier = forms.BooleanField(
        label=_("End the value now in force on the day before"), required=False
    )
    reason = forms.CharField(label=_("Reason for the change"))

    def prepare(self) -> None:
        methodology = self.project.methodology
        offered = {key: each for key, each in methodology.parameters.items() if not each.variant_of}
        self.declared = offered.get(self.data.get("symbol") or self.initial.get("symbol", ""))
        shown = [self.declared] if self.declared else offered.values()
        choices = [(each.symbol, f"{each.symbol}: {each.label}") for each in shown]
        self.fields["symbol"] = forms.ChoiceField(label=_("Parameter"), choices=choices)
        pollutants = [
            ("", "—"),
            *((key, each.label) for key, each in methodology.pollutants.items()),
        ]
        self.fields["pollutant"] = forms.ChoiceField(
            label=_("Pollutant"), choices=pollutants, required=False
        )
        self.fields["asset"].empty_label = _("The whole site")  # type: ignore[attr-defined]
        self.fields["source"].required = True
        self.fields["source"].help_text = _(
            "The document, table or analysis. It is printed in the report."
        )
        self.half_width = ["value", "unit", "first_day", "last_day"]
        self.value_fields: list[str] = []
        del self.fields["ends_earlier" if self.record else "reason"]
        self.intro = self.declared.help if self.declared else ""
        if self.declared:
            self._fit_to(self.declared)

    def _fit_to(self, declared: declarations.Parameter) -> None:
        self.title = declared.label
        self.initial.setdefault("unit", declared.unit)
        self.fields["value"].required = True
        kinds = self.project.methodology.kinds_of(declared.symbol)
        self.fields["asset"].queryset = Asset.objects.filter(kind__in=kinds)  # type: ignore[attr-defined]
        for name, fits in (("asset", kinds), ("pollutant", declared.per_pollutant)):
            if not fits:
                self.fields[name].widget = forms.HiddenInput()
        if declared.by_year or getattr(self.record, "by_year", None):
            self._ask_by_year(declared.by_year or len(self.record.by_year))

    def _ask_by_year(self, count: int) -> None:
        del self.fields["value"]
        stored = sorted(getattr(self.record, "by_year", {}).items())
        self.fields["first_year"] = forms.IntegerField(
            label=_("First baseline year"),
            min_value=1900,
            max_value=2190,
            initial=stored[0][0] if stored else None,
        )
        self.value_fields = [f"value_{number}" for number in range(1, count + 1)]
        for number, name in enumerate(self.value_fields):
            initial = stored[number][1] if stored else None
            self.fields[name] = NumberField(
                label=_("Value in year %d") % (number + 1), initial=initial
            )
        self.half_width += ["first_year", *self.value_fields]
        self.field_order = ["symbol", "first_year", "unit", *self.value_fields]

    def save(self) -> ParameterValue:
        typed = self.cleaned_data
        by_year = {
            str(typed["first_year"] + n): typed[name] for n, name in enumerate(self.value_fields)
        }
        return save_parameter(
            self.user,
            self.project,
            self.values | {"by_year": by_year},
            self.record,
            typed.get("reason", ""),
            self.seen_revision,
            ends_earlier=typed.get("ends_earlier", False),
        )


class RemoveParameterForm(RemovalForm):
    roles = (Role.PROJECT_MANAGER,)

    def save(self) -> None:
        remove_parameter(self.user, self.record, self.cleaned_data["reason"])

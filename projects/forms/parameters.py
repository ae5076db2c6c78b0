import hashlib
from contextlib import suppress

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects.errors import Refusal
from projects.forms.removal import RemovalForm
from projects.methodologies import UnitError, declarations
from projects.methodologies.parameter_doubts import range_in_words
from projects.methodologies.parameter_ranges import possible_range
from projects.models import Asset, ParameterValue, Role
from projects.services.parameters import (
    doubt_about_value,
    remove_parameter,
    save_parameter,
    usual_ranges,
)
from projects.services.plant import plant_of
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
    confirmed = forms.CharField(
        label=_("I have compared it with its source, and it is right"),
        required=False,
        help_text=_("After a question about the value: the code from that answer, to save anyway."),
    )
    confirmation = ""  # the code of the question about this value, if there is one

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
        self.fields["confirmed"].template_name = "projects/confirmation_field.html"  # type: ignore[attr-defined]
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
        self.fields[self._first_value_field].help_text = self._ranges_in_words(declared)
        if declared.valid_months:
            good_for = _("The day of the analysis. It is good for %(count)s months from then.")
            self.fields["first_day"].help_text = good_for % {"count": declared.valid_months}

    @property
    def _first_value_field(self) -> str:
        return self.value_fields[0] if self.value_fields else "value"

    def _ranges_in_words(self, declared: declarations.Parameter) -> str:
        """Return the ranges for the unit, asset and pollutant that the form now holds."""
        unit, asset_id, pollutant = (
            str(self.data.get(name) or self.initial.get(name) or "")
            for name in ("unit", "asset", "pollutant")
        )
        with suppress(UnitError):
            declared = self.project.methodology.parameter_for(declared.symbol, unit)
        sentences = []
        if declared.usual or declared.usual_times_default:
            assets = Asset.objects.filter(project=self.project)
            asset = next((each.key for each in assets if str(each.pk) == asset_id), "")
            usual, *others = usual_ranges(plant_of(self.project), declared, asset, pollutant)
            if usual and not others:
                sentences.append(_("Usually %s.") % range_in_words(usual, declared.unit))
        if possible := possible_range(declared):
            sentences.append(_("It can only be %s.") % range_in_words(possible, declared.unit))
        return " ".join(sentences)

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

    @property
    def _by_year(self) -> dict[str, float]:
        typed = self.cleaned_data
        return {
            str(typed["first_year"] + n): typed[name] for n, name in enumerate(self.value_fields)
        }

    def clean(self) -> None:
        """Question an unusual value. The service refuses an impossible one, and a wrong unit."""
        if self.errors or not self.declared or not self._has_new_numbers():
            return
        fields = {name: self.values.get(name) for name in ("symbol", "asset", "value", "unit")}
        pollutant = self.values["pollutant"]
        typed = ParameterValue(
            project=self.project, by_year=self._by_year, pollutant=pollutant, **fields
        )
        with suppress(Refusal):
            doubt = doubt_about_value(typed)
            if doubt and not doubt.impossible:
                self._question(typed, str(doubt.message))

    def _has_new_numbers(self) -> bool:
        """A value that was confirmed once is not questioned when only its days or source change."""
        kept = ("symbol", "asset", "pollutant", "value", "unit")
        return (
            self.record is None
            or self.record.by_year != self._by_year
            or any(getattr(self.record, name) != self.values.get(name) for name in kept)
        )

    def _question(self, typed: ParameterValue, question: str) -> None:
        # The answer holds for these very numbers, so that a new slip is questioned anew.
        facts = repr((str(typed), typed.value, typed.by_year, typed.unit))
        self.confirmation = hashlib.sha256(facts.encode()).hexdigest()[:8]
        if self.cleaned_data["confirmed"] == self.confirmation:
            return
        self.add_error(self._first_value_field, question)
        message = _("Correct the value, or confirm it with the code %(code)s.")
        self.add_error("confirmed", message % {"code": self.confirmation})

    def save(self) -> ParameterValue:
        typed = self.cleaned_data
        return save_parameter(
            self.user,
            self.project,
            self.values | {"by_year": self._by_year},
            self.record,
            typed.get("reason", ""),
            self.seen_revision,
            ends_earlier=typed.get("ends_earlier", False),
        )


class RemoveParameterForm(RemovalForm):
    roles = (Role.PROJECT_MANAGER,)

    def save(self) -> None:
        remove_parameter(self.user, self.record, self.cleaned_data["reason"])

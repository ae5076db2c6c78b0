from typing import Any, NamedTuple

from django import forms
from django.forms import BoundField
from django.utils.translation import gettext_lazy as _

from calculations.services.runs import start_calculation
from monitoring.services.parameter_cover import ParameterCover
from monitoring.services.periods import save_period
from projects.errors import Refusal
from projects.forms.parameters import ParameterForm
from projects.models import CreditingPeriod, Job, Role
from projects.services.projects import save_crediting_period
from projects.web.fields import DayField
from projects.web.forms import ServiceForm
from reports.services.quick_setup import QuickSetUp


class ParameterRow(NamedTuple):
    cover: ParameterCover
    hint: str
    fields: list[BoundField]
    confirmed: BoundField
    confirmation: str  # the code of a question about its value


class FirstResultForm(ServiceForm):
    """Each parameter that the plant lacks goes through the form for one parameter."""

    roles = (Role.PROJECT_MANAGER,)
    title = _("Enter the parameters, and calculate")
    intro = _(
        "These have no default, so they must come from your own documents. "
        "The others are on the page Parameters."
    )
    submit_label = _("Save and calculate")
    half_width = ("crediting_first_day", "crediting_last_day", "first_day", "last_day")
    crediting_first_day = DayField(label=_("Crediting period, first day"))
    crediting_last_day = DayField(label=_("Crediting period, last day"))
    first_day = DayField(label=_("First day to calculate"))
    last_day = DayField(label=_("Last day to calculate"))

    def prepare(self) -> None:
        self.set_up = QuickSetUp(self.project)
        claims_credits = self.project.methodology.claims_credits
        if not claims_credits or CreditingPeriod.objects.filter(project=self.project).exists():
            del self.fields["crediting_first_day"], self.fields["crediting_last_day"]
        if self.set_up.period:
            del self.fields["first_day"], self.fields["last_day"]
        elif days := self.set_up.suggested_days():
            self.initial = {"first_day": days[0], "last_day": days[1]} | self.initial
        self.day_names = list(self.fields)
        self.covers = {_prefix(each): each for each in self.set_up.open_parameters()}
        self.hints: dict[str, str] = {}
        self.confirmations: dict[str, str] = {}
        for prefix, cover in self.covers.items():
            self._add_parameter(prefix, cover)

    def _single_form(self, cover: ParameterCover, typed: dict[str, Any] | None) -> ParameterForm:
        place = {"symbol": cover.symbol, "pollutant": cover.pollutant}
        place["asset"] = str(cover.asset.pk) if cover.asset else ""
        return ParameterForm(
            None if typed is None else typed | place,
            user=self.user,
            project=self.project,
            initial=place | {"unit": cover.declared.unit},
        )

    def _add_parameter(self, prefix: str, cover: ParameterCover) -> None:
        single = self._single_form(cover, None)
        numbers = single.value_fields or ["value"]
        self.hints[prefix] = str(single.fields[numbers[0]].help_text)
        for name in (*_asked(cover), "confirmed"):
            field = self.fields[prefix + name] = single.fields[name]
            field.required = False
        self.fields[prefix + "source"].widget = forms.TextInput()
        self.initial.setdefault(prefix + "unit", cover.declared.unit)
        if cover.declared.valid_months:
            self.fields[prefix + "first_day"].label = _("Day of the analysis")

    @property
    def day_fields(self) -> list[BoundField]:
        return [self[name] for name in self.day_names]

    @property
    def rows(self) -> list[ParameterRow]:
        return [
            ParameterRow(
                cover,
                self.hints[prefix],
                [self[prefix + name] for name in _asked(cover)],
                self[prefix + "confirmed"],
                self.confirmations.get(prefix, ""),
            )
            for prefix, cover in self.covers.items()
        ]

    def save(self) -> Job:
        typed = self.cleaned_data
        if "crediting_first_day" in typed:
            days = typed["crediting_first_day"], typed["crediting_last_day"]
            save_crediting_period(self.user, self.project, *days)
        for prefix, cover in self.covers.items():
            self._save_parameter(prefix, cover)
        if self.errors:
            raise Refusal(_("Correct the marked fields, then try again. What you typed is kept."))
        period = self.set_up.period or save_period(
            self.user, self.project, typed["first_day"], typed["last_day"]
        )
        return start_calculation(self.user, period)

    def _save_parameter(self, prefix: str, cover: ParameterCover) -> None:
        names = [*_asked(cover), "confirmed"]
        typed = {name: self.data.get(prefix + name, "") for name in names}
        if not cover.lacking and not any(typed[name] for name in names if name != "unit"):
            return
        single = self._single_form(cover, typed)
        if cover.declared.valid_months:
            single.fields["first_day"].required = True
        single.submit()
        self.confirmations[prefix] = single.confirmation
        for name, errors in single.errors.items():
            self.add_error(prefix + (name if name in names else names[0]), list(errors))


def _prefix(cover: ParameterCover) -> str:
    """Such as EF_ELEC.engine. before value, unit and source."""
    parts = (cover.symbol, cover.asset.key if cover.asset else "", cover.pollutant)
    return "".join(f"{part}." for part in parts if part)


def _asked(cover: ParameterCover) -> list[str]:
    years = range(1, cover.declared.by_year + 1)
    numbers = ["first_year", *(f"value_{number}" for number in years)] if years else ["value"]
    return [*numbers, "unit", *(["first_day"] if cover.declared.valid_months else []), "source"]

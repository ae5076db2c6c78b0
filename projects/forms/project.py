from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from projects import methodologies
from projects.errors import Refusal
from projects.forms.members import proven_verifier_field
from projects.forms.options import option_fields, option_initial, option_values
from projects.forms.removal import RemovalForm
from projects.methodologies.plant_setup import settled_options
from projects.models import CreditingPeriod, Project, Role, YearlyEstimate
from projects.models.plan import AbsentSource, PlanRevision
from projects.models.project import time_zone_names
from projects.services.plan import declare_absent, emission_sources, revise_plan
from projects.services.projects import (
    create_project,
    remove_from_plan,
    save_crediting_period,
    save_estimate,
    update_project,
)
from projects.web.fields import DayField
from projects.web.forms import ServiceForm

MANAGER = (Role.PROJECT_MANAGER,)
# Those that are no plain letter with an accent, and which slugify would drop.
PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "ß": "ss", "æ": "ae"})
DETAILS = ["reference_number", "host_country", "location", "end_of_operation", "participants"]


class NewProjectForm(ServiceForm):
    title = _("New project")
    intro = _("You start as its administrator, project manager and operator.")
    submit_label = _("Create the project")
    done_message = _("The project is created. The list below leads to its first result.")
    model = Project
    model_fields = ["name", "slug", "methodology_key", "time_zone"]
    field_order = ["name", "slug", "time_zone"]
    half_width = ("slug", "time_zone", "first_day", "last_day")
    first_day = DayField(label=_("Crediting period, first day"), required=False)
    last_day = DayField(label=_("Crediting period, last day"), required=False)
    methodology_version = forms.CharField(
        help_text=_("By default the newest."), required=False, widget=forms.HiddenInput
    )
    requires_proven_verifier = proven_verifier_field()

    def prepare(self) -> None:
        zones = [("", "—"), *((name, name) for name in time_zone_names())]
        self.fields["time_zone"].widget = forms.Select(choices=zones)
        self.fields["slug"].required = False
        self.offer_methodologies()

    def offer_methodologies(self) -> None:
        offered = methodologies.available()
        self.fields["methodology_key"] = forms.ChoiceField(
            label=_("Methodology"),
            widget=forms.RadioSelect,
            choices=[
                (
                    key,
                    format_html(
                        "{}<br><small>{} {}</small>", each.title, each.summary, each.edition
                    ),
                )
                for key, each in offered.items()
            ],
        )
        crediting = [key for key, each in offered.items() if each.claims_credits]
        self.ask_for_crediting_when("methodology_key", crediting)

    def ask_for_crediting_when(self, field: str, values: list[str]) -> None:
        for name in ("first_day", "last_day"):
            self.fields[name].widget.attrs["data-show-when"] = f"{field}={','.join(values)}"

    def create(self, details: dict[str, Any]) -> Project:
        return create_project(self.user, details)

    def save(self) -> Project:
        typed = self.cleaned_data
        slug = typed["slug"] or slugify(typed["name"].lower().translate(PLAIN_LETTERS))[:80]
        if not slug:
            raise Refusal(_("Give a short name in Latin letters, digits and hyphens."), "slug")
        # Left unticked, it stays open, and the members' page offers it again.
        rule = {"requires_proven_verifier": typed.get("requires_proven_verifier") or None}
        named = {"slug": slug, "methodology_version": typed["methodology_version"]}
        project = self.create(self.values | rule | named)
        if project.methodology.claims_credits and (typed["first_day"] or typed["last_day"]):
            save_crediting_period(self.user, project, typed["first_day"], typed["last_day"])
        return project


class GridField(forms.ChoiceField):
    """The methodology's own interval may be named, and means the same as choosing none."""

    def __init__(self, own_interval: str, **options: Any) -> None:
        super().__init__(**options)
        self.own_interval = own_interval

    def to_python(self, value: object) -> Any:
        return super().to_python("" if value == self.own_interval else value)


class ProjectForm(ServiceForm):
    roles = MANAGER
    title = _("Edit the project")
    model = Project
    model_fields = ["name", *DETAILS, "grid"]
    half_width = tuple(DETAILS[:4])

    def prepare(self) -> None:
        asked, declared = dict(self.initial), self.project.methodology.options
        self._start_from(self.project)
        self.fields |= option_fields(declared, self.project)
        self.initial |= option_initial(declared, self.project.options) | asked
        self._offer_grids()

    def _offer_grids(self) -> None:
        methodology = self.project.methodology
        if not methodology.finer_grids:
            del self.fields["grid"]
            return
        own = _("%s, as the methodology sets it") % methodology.interval
        finer = [(step, step) for step in reversed(methodology.finer_grids)]
        self.fields["grid"] = GridField(
            methodology.interval,
            label=_("Calculation interval"),
            required=False,
            choices=[("", own), *finer],
            help_text=_(
                "Choose a shorter one if the logger records that often, to calculate more "
                "exactly. It applies to all periods, so verified reports may need restating."
            ),
        )
        if self.initial["grid"] == methodology.interval:
            self.initial["grid"] = ""

    def save(self) -> None:
        declared, stored = self.project.methodology.options, self.project.options
        typed = option_values(declared, self.cleaned_data)
        before, after = settled_options(declared, stored), settled_options(declared, typed)
        # Writing out a default is no change, and must not make a report stale.
        changed = {key for key in declared if before[key] != after[key]}
        options = {key: value for key, value in stored.items() if key not in changed}
        options |= {key: value for key, value in typed.items() if key in changed}
        values = self.values | {"options": options}
        update_project(self.user, self.project, values, revision=self.seen_revision)


class CreditingPeriodForm(ServiceForm):
    roles = MANAGER
    title = _("Crediting period")
    intro = _("Days outside it earn nothing, and cannot be calculated.")
    model = CreditingPeriod
    model_fields = ["first_day", "last_day"]
    half_width = ("first_day", "last_day")

    def save(self) -> CreditingPeriod:
        return save_crediting_period(
            self.user, self.project, **self.values, period=self.record, revision=self.seen_revision
        )


class EstimateForm(ServiceForm):
    roles = MANAGER
    title = _("The design document’s estimate")
    intro = _("For a whole calendar year. A report compares its days’ share of it.")
    model = YearlyEstimate
    model_fields = ["year", "reductions_t"]
    half_width = ("year", "reductions_t")

    def save(self) -> YearlyEstimate:
        return save_estimate(
            self.user,
            self.project,
            **self.values,
            estimate=self.record,
            revision=self.seen_revision,
        )


class RemoveFromPlanForm(RemovalForm):
    roles = MANAGER

    def save(self) -> None:
        remove_from_plan(self.user, self.record, self.cleaned_data["reason"])


class PlanRevisionForm(ServiceForm):
    roles = MANAGER
    title = _("Record a revision of the monitoring plan")
    intro = _("Revisions are numbered in turn, and a report names those that it followed.")
    model = PlanRevision
    model_fields = ["first_day", "reason", "document"]

    def save(self) -> PlanRevision:
        return revise_plan(self.user, self.project, **self.values)


class AbsentSourceForm(ServiceForm):
    roles = MANAGER
    title = _("Declare an emission source absent")
    model = AbsentSource
    model_fields = ["source", "statement", "evidence"]

    def prepare(self) -> None:
        sources = [(key, each.label) for key, each in emission_sources(self.project).items()]
        self.fields["source"] = forms.ChoiceField(label=_("Emission source"), choices=sources)

    def save(self) -> AbsentSource:
        return declare_absent(self.user, self.project, self.values, self.record, self.seen_revision)

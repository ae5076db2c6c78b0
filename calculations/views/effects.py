"""Fragments that put tonnes on the pages of meters and substitutions."""

from typing import Any, cast

from django.http import HttpRequest, HttpResponse

from calculations.services.effects import effect_of, lapse_costs
from monitoring.forms.substitutions import ProposeForm
from monitoring.models.substitutions import Substitution
from monitoring.services.register import DUE_SOON, LAPSED, register
from monitoring.services.substitution_rules import validate_substitution
from projects.errors import Refusal
from projects.web.pages import ProjectPage


class LapseCostPanel(ProjectPage):
    template_name = "calculations/lapse_costs.html"

    def context(self) -> dict[str, Any]:
        asked = self.request.GET.get("meter")
        entries = [
            entry
            for entry in register(self.project)
            if (str(entry.meter.pk) == asked if asked else entry.status in (DUE_SOON, LAPSED))
        ]
        run, costs = lapse_costs(self.project) if entries else (None, {})
        return {
            "run": run,
            "costs": [(e, costs[e.meter.label]) for e in entries if e.meter.label in costs],
        }


class EffectPanel(ProjectPage):
    model = Substitution
    template_name = "calculations/effect.html"

    def context(self) -> dict[str, Any]:
        try:
            return effect_of(self.project, self.substitution())._asdict()
        except Refusal as refusal:
            return {"refusal": refusal}

    def substitution(self) -> Substitution:
        return cast(Substitution, self.record)


class TrialPanel(EffectPanel):
    """The effect of a proposal that is still being typed."""

    roles = ProposeForm.roles
    http_method_names = ["post"]

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.render_to_response(self.get_context_data())

    def substitution(self) -> Substitution:
        return tried(ProposeForm(self.request.POST, user=self.user, project=self.project))


def tried(form: ProposeForm) -> Substitution:
    form.fields["reason"].required = False
    if not form.is_valid():
        name, errors = next(iter(form.errors.items()))
        raise Refusal(f"{form.fields[name].label}: {errors[0]}")
    terms = {name: value for name, value in form.terms.items() if name != "evidence"}
    proposal = Substitution(project=form.project, **terms)
    validate_substitution(form.project, proposal)
    return proposal

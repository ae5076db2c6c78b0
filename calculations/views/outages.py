from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.forms.outages import OutageTermsForm, SettleOutageForm
from calculations.services.outage_gaps import Gap
from calculations.services.outages import effect_of_outage, periods_of
from monitoring.models.channels import Channel
from monitoring.models.outages import Outage
from monitoring.models.substitutions import STANDING, SubstitutionState
from projects.errors import Refusal
from projects.models import Asset, Role
from projects.web.pages import FormPage, ProjectPage


def offer_context(terms: OutageTermsForm, typed: QueryDict) -> dict[str, Any]:
    """Return the context of calculations/outages/offer.html."""
    gaps: list[Gap] = []
    context: dict[str, Any] = {"terms": terms, "has_time": bool(typed)}
    try:
        if terms.is_valid():
            gaps = terms.gaps
            keys = [each.key for each in terms.offer.remedies]
            chosen = typed["remedy"] if typed.get("remedy") in keys else keys[0]
            context |= {"offer": terms.offer, "chosen": chosen}
    except Refusal as refusal:
        context["refusal"] = refusal
    rows = [(gap, terms[f"constant_{gap.channel.pk}"]) for gap in gaps]
    more = [
        name
        for name in terms.fields
        if name.startswith(("constant_", "reference_")) and typed.get(name)
    ]
    from_power = terms.project.methodology.features.methane_from_power
    engines = from_power.kinds if from_power else ()
    return context | {
        "rows": rows,
        "shows_more": bool(more),
        "kept_constants": [] if rows else [terms[name] for name in more if "constant" in name],
        "has_reference_days": Asset.objects.filter(
            project=terms.project, kind__in=engines
        ).exists(),
    }


class SettleOutagePage(FormPage):
    section = "substitutions"
    form_class = SettleOutageForm
    template_name = "calculations/outages/settle.html"

    def context(self) -> dict[str, Any]:
        typed = self.request.POST if self.form.is_bound else self.request.GET
        terms = OutageTermsForm(typed, user=self.user, project=self.project)
        context = offer_context(terms, typed)
        entry = terms.cleaned_data.get("entry")
        for name in ("start", "end"):
            if at := terms.cleaned_data.get(name):
                self.form.initial[name] = timezone.localtime(at)
        if entry:
            told = (entry.title, entry.text, entry.corrective_action)
            self.form.initial["reason"] = "\n".join(filter(None, told))
        # A refusal that the offer shows is not shown a second time.
        errors = [
            each for each in self.form.non_field_errors() if each != str(context.get("refusal"))
        ]
        return context | {"entry": entry, "errors": errors}


class OfferPanel(ProjectPage):
    """The rules for an outage whose time is still being typed."""

    roles = OutageTermsForm.roles
    http_method_names = ["post"]
    template_name = "calculations/outages/offer.html"

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        typed = request.POST.copy()
        typed.pop("remedy", None)  # the best one may now be another
        if request.headers.get("HX-Trigger") == "outage-time":
            typed.pop("channels", None)
        terms = OutageTermsForm(typed, user=self.user, project=self.project)
        return self.render_to_response(offer_context(terms, typed))


class OutagePage(ProjectPage):
    section = "substitutions"
    model = Outage
    template_name = "calculations/outages/outage.html"

    def context(self) -> dict[str, Any]:
        outage, manages = self.record, self.holds(Role.PROJECT_MANAGER)
        waits = outage.state == SubstitutionState.PROPOSED
        may_take_back = manages or (waits and self.holds(Role.PLANT_MANAGER))
        context = self.back_to(_("Substitutions")) | {
            "title": _("Outage"),
            "decision": outage.first_substitution,
            "substitutions": outage.substitutions.select_related("project", "asset", "target"),
            "channels": Channel.with_removed.filter(pk__in=outage.channel_ids),
            "periods": periods_of(outage).select_related("project"),
            "may_decide": waits and manages and outage.created_by != self.user,
            "may_withdraw": outage.state in STANDING and may_take_back,
        }
        try:
            return context | {"effect": effect_of_outage(outage)}
        except Refusal as refusal:
            return context | {"refusal": refusal}

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from monitoring.models.substitutions import Substitution
from monitoring.services import substitutions
from monitoring.services.substitution_rules import ALL_TERMS, TERMS, rules_of
from projects.models import Role
from projects.web.fields import AttachmentField
from projects.web.forms import ReasonForm, ServiceForm


class ProposeForm(ServiceForm):
    roles = (Role.PLANT_MANAGER,)
    title = _("Propose a substitution")
    intro: StrOrPromise = _(
        "It applies once the project manager approves it. Raw readings stay untouched."
    )
    submit_label = _("Propose")
    done_message = _("Proposed. The project manager has been told.")
    model = Substitution
    model_fields = ["rule", "start", "end", *ALL_TERMS, "reason", "evidence"]
    half_width = ("start", "end", "value", "unit", "reference_first_day", "reference_last_day")

    def prepare(self) -> None:
        rules = [(rule.value, rule.label) for rule in rules_of(self.project.methodology)]
        self.fields["rule"] = forms.ChoiceField(label=_("Rule"), choices=rules)
        for name in ALL_TERMS:
            using = ",".join(rule for rule, terms in TERMS.items() if name in terms)
            self.fields[name].widget.attrs["data-show-when"] = f"rule={using}"

        self.mark_needed(*ALL_TERMS)

    def clean(self) -> dict[str, Any]:
        for name in TERMS.get(self.cleaned_data.get("rule", ""), ()):
            if self.cleaned_data.get(name, True) in (None, ""):
                self.add_error(name, _("The rule that you chose needs this."))
        return self.cleaned_data

    @property
    def terms(self) -> dict[str, Any]:
        """Without the hidden fields of other rules."""
        unused = set(ALL_TERMS) - set(TERMS[self.cleaned_data["rule"]])
        return {name: value for name, value in self.values.items() if name not in unused}

    def save(self) -> Substitution:
        return substitutions.propose_substitution(self.user, self.project, **self.terms)


class ApproveSubstitutionForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title = _("Approve the substitution")
    submit_label = _("Approve")
    done_message = _("Approved. It applies from the next calculation on.")
    note = forms.CharField(label=_("Note"), required=False)
    evidence = AttachmentField(label=_("Evidence"), required=False)

    def prepare(self) -> None:
        self.intro = f"{self.record.get_rule_display()}: {self.record}"
        if self.record.outage:
            message = _("This approves all substitutions for the outage of %(time)s.")
            self.intro = message % {"time": self.record.outage}
        if self.record.evidence:
            del self.fields["evidence"]

    def save(self) -> Substitution:
        return substitutions.approve_substitution(self.user, self.record, **self.cleaned_data)


class RejectSubstitutionForm(ReasonForm):
    roles = (Role.PROJECT_MANAGER,)
    title = _("Reject the substitution")
    submit_label = _("Reject")

    def save(self) -> Substitution:
        return substitutions.reject_substitution(
            self.user, self.record, self.cleaned_data["reason"]
        )


class WithdrawSubstitutionForm(ReasonForm):
    roles = (Role.PLANT_MANAGER, Role.PROJECT_MANAGER)
    title = _("Withdraw the substitution")
    submit_label = _("Withdraw")

    def save(self) -> Substitution:
        return substitutions.withdraw_substitution(
            self.user, self.record, self.cleaned_data["reason"]
        )

from django import forms
from django.utils.translation import gettext_lazy as _

from projects.models import Role
from projects.notation import unit_text
from projects.web.fields import AttachmentsField
from projects.web.forms import ServiceForm
from reports.models.findings import Finding, MaterialityRule
from reports.services import findings, materiality
from reports.services.subjects import subjects_of


class MessageForm(ServiceForm):
    text = forms.CharField(label=_("Message"), widget=forms.Textarea(attrs={"rows": 4}))
    attachments = AttachmentsField(label=_("Attachments"), required=False)

    def word_effect(self) -> None:
        methodology = self.project.methodology
        if methodology.metered:
            field = self.fields["effect_t"]
            field.label = _("Effect, %s") % unit_text(methodology.tonnes_unit)
            field.help_text = _(
                "By how much the report may overstate (+) or understate (−) the emissions."
            )


class RaiseFindingForm(MessageForm):
    roles = (Role.VERIFIER,)
    title = _("Raise a finding")
    submit_label = _("Raise it")
    done_message = _("The finding is raised, and the project has been told.")
    model = Finding
    model_fields = [
        *("period", "kind", "title", "subject_kind", "subject"),
        *("first_day", "last_day", "effect_t"),
    ]
    half_width = ("first_day", "last_day")
    field_order = ["period", "kind", "title", "text"]

    def prepare(self) -> None:
        self.fields["text"].label = _("What you found, and what you ask for")
        self.fields["subject"].widget.attrs["list"] = "subjects"
        self.fields["subject"].help_text = _("A symbol, a meter’s tag or a channel’s key.")
        self.fields["first_day"].help_text = _("Needed for a span of readings.")
        self.subjects = subjects_of(self.project)
        self.word_effect()
        self.fields["subject_kind"].required = False
        pinned = ",".join(self.subjects)
        self.fields["subject"].widget.attrs["data-show-when"] = f"subject_kind={pinned}"
        self.mark_needed("subject")

    def clean(self) -> None:
        """A finding that is pinned to nothing is general."""
        kind = self.cleaned_data.get("subject_kind")
        if kind == "" and self.cleaned_data.get("subject"):
            self.add_error("subject_kind", _("Choose what the finding is pinned to."))
        elif kind in ("", Finding.Subject.GENERAL):
            self.cleaned_data |= {"subject_kind": Finding.Subject.GENERAL, "subject": ""}

    def save(self) -> Finding:
        text, files = self.cleaned_data["text"], self.cleaned_data["attachments"]
        return findings.raise_finding(self.user, self.project, self.values, text, files)


class AnswerFindingForm(MessageForm):
    roles = findings.ANSWERERS
    title = _("Answer the finding")
    submit_label = _("Send the answer")
    done_message = _("Your answer is with the verifier.")

    def save(self) -> Finding:
        text, files = self.cleaned_data["text"], self.cleaned_data["attachments"]
        return findings.answer_finding(self.user, self.record, text, files)


class AssessFindingForm(MessageForm):
    roles = (Role.VERIFIER,)
    title = _("Assess the finding")
    submit_label = _("Send the assessment")
    model = Finding
    model_fields = ["effect_t"]
    field_order = ["outcome", "text"]

    outcome = forms.ChoiceField(
        label=_("Outcome"),
        choices=[("close", _("Close it")), ("ask_again", _("Ask again"))],
        widget=forms.RadioSelect,
    )

    def prepare(self) -> None:
        self.word_effect()
        if self.record.state == Finding.State.CLOSED:
            self.title, self.submit_label = _("Reopen the finding"), _("Reopen it")
            self.fields["outcome"].widget = forms.HiddenInput()
            self.initial["outcome"] = "ask_again"

    def save(self) -> Finding:
        typed = self.cleaned_data
        return findings.assess_finding(
            self.user,
            self.record,
            close=typed["outcome"] == "close",
            text=typed["text"],
            effect_t=typed["effect_t"],
            files=typed["attachments"],
        )


class MaterialityForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title = _("Set the materiality")
    intro = _("The share of the reductions above which the findings’ summed effect is material.")
    model = MaterialityRule
    model_fields = ["scheme", "fixed_percent"]

    def prepare(self) -> None:
        rule = materiality.rule_of(self.project)
        self.initial |= {"scheme": rule.scheme, "fixed_percent": rule.fixed_percent}
        names = [(name, name) for name in materiality.schemes()]
        self.fields["scheme"] = forms.ChoiceField(
            label=_("Scheme"), choices=[*names, (MaterialityRule.FIXED, _("A fixed share"))]
        )
        self.fields["fixed_percent"].widget.attrs["data-show-when"] = "scheme=fixed"

    def save(self) -> None:
        materiality.set_rule(self.user, self.project, **self.values)

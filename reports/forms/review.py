from typing import ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from projects.forms.identity import SigningForm
from projects.web.fields import NumberField
from projects.web.forms import ReasonForm
from reports.models.reports import Report
from reports.services import review
from reports.services.materiality import materiality_of
from reports.services.statements import Opinion


class SignatureForm(SigningForm):
    stage: ClassVar[review.Stage]
    model = Report

    fingerprint = forms.CharField(
        widget=forms.HiddenInput,
        help_text=_("Of the calculation that you read. If it has changed, nothing is signed."),
    )
    run = forms.IntegerField(
        required=False,
        widget=forms.HiddenInput,
        help_text=_("The calculation that you read. If its figures changed, nothing is signed."),
    )
    comment = forms.CharField(
        label=_("Comment"),
        required=False,
        help_text=_("It is printed beside your signature."),
        widget=forms.Textarea(attrs={"rows": 2}),
    )

    def prepare(self) -> None:
        super().prepare()
        run = review.run_of(self.record)
        self.initial["fingerprint"] = run.fingerprint if run else "none"
        self.initial["run"] = run.pk if run else None

    def save(self) -> Report:
        seen = self.cleaned_data["fingerprint"]
        comment, run_id = self.cleaned_data["comment"], self.cleaned_data["run"]
        signer, revision = self.identity, self.seen_revision
        return review.sign(
            signer, self.record, self.stage, seen, comment, revision, run_id, self.opinion()
        )

    def opinion(self) -> Opinion | None:
        return None


class SubmitForm(SignatureForm):
    stage = review.SUBMIT
    roles = (stage.role,)
    title = _("Submit the report")
    submit_label = _("Sign and submit")
    done_message = _("Submitted. The project manager has been told.")


class ApproveForm(SignatureForm):
    stage = review.APPROVE
    roles = (stage.role,)
    title = _("Approve the report")
    submit_label = _("Sign and approve")
    done_message = _("Approved. The verifier has been told.")


class VerifyForm(SignatureForm):
    stage = review.VERIFY
    roles = (stage.role,)
    title = _("Verify the report")
    submit_label = _("Sign and verify")
    done_message = _("Verified. This report will never change.")
    field_order = ["scope", "materiality_percent", "opinion_comments", "comment"]

    scope = forms.CharField(
        label=_("Work done"),
        required=False,
        help_text=_("Such as site visits, interviews and documents read. The statement prints it."),
        widget=forms.Textarea(attrs={"rows": 3}),
    )
    materiality_percent = NumberField(
        label=_("Materiality, %"),
        required=False,
        min_value=0,
        max_value=100,
        help_text=_("The threshold that you applied. Only for a project that has no rule for it."),
    )
    opinion_comments = forms.CharField(
        label=_("Comments on your opinion"),
        required=False,
        help_text=_(
            "What a reader of the statement should know. If you cannot verify, return the report."
        ),
        widget=forms.Textarea(attrs={"rows": 3}),
    )

    def prepare(self) -> None:
        super().prepare()
        self.fields["comment"].label = _("Note")
        if materiality_of(self.record.period, review.run_of(self.record)):
            del self.fields["materiality_percent"]

    def opinion(self) -> Opinion:
        typed = self.cleaned_data
        return Opinion(typed["scope"], typed["opinion_comments"], typed.get("materiality_percent"))


class ReturnForm(ReasonForm):
    roles = review.MAY_RETURN[Report.State.APPROVED]
    title = _("Return the report")
    intro = _("It goes back to the plant manager, and the next version needs every signature anew.")
    submit_label = _("Return it")
    done_message = _("Returned to the plant manager.")

    def save(self) -> Report:
        return review.return_report(self.user, self.record, self.cleaned_data["reason"])

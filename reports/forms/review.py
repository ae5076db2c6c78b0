from typing import ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from projects.forms.identity import SigningForm
from projects.web.forms import ReasonForm
from reports.models.reports import Report
from reports.services import review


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
        return review.sign(
            self.identity, self.record, self.stage, seen, comment, self.seen_revision, run_id
        )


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


class ReturnForm(ReasonForm):
    roles = review.MAY_RETURN[Report.State.APPROVED]
    title = _("Return the report")
    intro = _("It goes back to the plant manager, and the next version needs every signature anew.")
    submit_label = _("Return it")
    done_message = _("Returned to the plant manager.")

    def save(self) -> Report:
        return review.return_report(self.user, self.record, self.cleaned_data["reason"])

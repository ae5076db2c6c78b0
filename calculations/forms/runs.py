from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.models.explanations import Explanation
from calculations.models.waivers import Waiver
from calculations.services.explanations import explain
from calculations.services.runs import CALCULATORS, latest_run, start_calculation
from calculations.services.waivers import approvals_allowed, record_waiver, withdraw_waiver
from projects.forms.removal import RemovalForm
from projects.models import Job, Role
from projects.web.forms import ServiceForm


class CalculateForm(ServiceForm):
    roles = CALCULATORS
    title = _("Calculate the period")
    submit_label = _("Calculate")

    def save(self) -> Job:
        return start_calculation(self.user, self.record)


class ExplainForm(ServiceForm):
    """Its record is the period, whose latest calculation holds the checks."""

    roles = (Role.PLANT_MANAGER,)
    title = _("Explain checks")
    intro = _(
        "An explanation covers the events and sizes that the check shows now. Only what is new or "
        "materially different has to be explained again."
    )
    submit_label = _("Save the explanation")
    done_message = _("Explained.")
    model = Explanation
    model_fields = ["reason", "evidence"]
    field_order = ["checks"]
    checks = forms.MultipleChoiceField(
        label=_("Checks"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": _("Tick the checks that this explains.")},
    )
    run = forms.IntegerField(
        label=_("Calculation"),
        help_text=_("The one whose checks you read. By default the latest."),
        required=False,
        widget=forms.HiddenInput,
    )

    def prepare(self) -> None:
        # A calculation made while the person wrote must not widen what their words cover.
        seen = str(self.data.get("run", ""))
        seen_run = self.record.runs.filter(pk=seen).first() if seen.isdecimal() else None
        self.seen_run = seen_run or latest_run(self.record)
        raised = self.seen_run.results.checks if self.seen_run else ()
        self.fields["checks"].choices = [(check.key, check.message) for check in raised]  # type: ignore[attr-defined]

    def clean_run(self) -> int | None:
        chosen: int | None = self.cleaned_data["run"]
        if chosen is not None and not (self.seen_run and self.seen_run.pk == chosen):
            raise forms.ValidationError(_("That is not a calculation of this period."))
        return chosen

    def save(self) -> None:
        assert self.seen_run  # else there was no check to choose
        explain(self.user, self.seen_run, self.cleaned_data["checks"], **self.values)


class WaiverForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title = _("Record an approval")
    intro = _("It lifts the block for its days. With none, the report can forgo the period.")
    model = Waiver
    model_fields = ["code", "first_day", "last_day", "reference", "evidence"]
    half_width = ("first_day", "last_day")

    def prepare(self) -> None:
        choices = list(approvals_allowed(self.project.methodology).items())
        self.fields["code"] = forms.ChoiceField(label=_("Approval"), choices=choices)

    def save(self) -> Waiver:
        return record_waiver(self.user, self.project, **self.values)


class WithdrawWaiverForm(RemovalForm):
    roles = (Role.PROJECT_MANAGER,)

    def save(self) -> None:
        withdraw_waiver(self.user, self.record, self.cleaned_data["reason"])

from django import forms
from django.utils.translation import gettext_lazy as _

from projects.models import Role
from projects.web.fields import DayField
from projects.web.forms import ServiceForm
from reports.models.routine import RoutineReport
from reports.services.routine import (
    draft_routine_report,
    issue_routine_report,
    review_routine_report,
)


class DraftRoutineForm(ServiceForm):
    roles = (Role.PLANT_MANAGER,)
    title = _("Draft a routine report")
    intro = _(
        "The latest week, month and year are drafted by themselves. This is for earlier ones."
    )
    submit_label = _("Draft it")
    model = RoutineReport
    model_fields = ["kind"]
    day = DayField(label=_("Any day in it"))

    def save(self) -> RoutineReport:
        return draft_routine_report(self.user, self.project, **self.cleaned_data)


class IssueRoutineForm(ServiceForm):
    roles = (Role.PLANT_MANAGER,)
    title = _("Issue the report")
    intro = _("Its figures are brought up to date, and then stay as they are.")
    submit_label = _("Issue")
    model = RoutineReport
    model_fields = ["remarks"]

    def save(self) -> RoutineReport:
        return issue_routine_report(self.user, self.record, **self.values)


class ReviewRoutineForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title = _("Review the report")
    model = RoutineReport
    model_fields = ["review"]
    field_order = ["outcome"]
    outcome = forms.ChoiceField(
        label=_("Outcome"),
        choices=[("accept", _("Accept it")), ("return", _("Return it"))],
        widget=forms.RadioSelect,
    )

    def save(self) -> RoutineReport:
        accepted = self.cleaned_data["outcome"] == "accept"
        return review_routine_report(self.user, self.record, accepted, **self.values)

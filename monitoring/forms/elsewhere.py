from django.utils.translation import gettext_lazy as _

from monitoring.models.elsewhere import SpanReportedElsewhere
from monitoring.services.elsewhere import record_reported_elsewhere, withdraw_reported_elsewhere
from projects.forms.removal import RemovalForm
from projects.models import Role
from projects.web.forms import ServiceForm


class ReportedElsewhereForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title = _("Record days reported elsewhere")
    intro = _(
        "Use this for days that a report outside this project covers. Every later report lists "
        "them for the verifier. Days that nobody has reported need a monitoring period instead, "
        "even if the plant stood still."
    )
    submit_label = _("Record the days")
    done_message = _("The days are recorded as reported elsewhere.")
    model = SpanReportedElsewhere
    model_fields = ["first_day", "last_day", "reference", "evidence"]
    half_width = ("first_day", "last_day")

    def save(self) -> SpanReportedElsewhere:
        return record_reported_elsewhere(self.user, self.project, **self.values)


class WithdrawReportedElsewhereForm(RemovalForm):
    roles = (Role.PROJECT_MANAGER,)
    intro = _("No later report can be signed until these days are accounted for again.")

    def save(self) -> None:
        withdraw_reported_elsewhere(self.user, self.record, self.cleaned_data["reason"])

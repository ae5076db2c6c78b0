from django import forms
from django.utils.translation import gettext_lazy as _

from monitoring.models.meter_changes import MeterChange
from monitoring.services.meter_changes import approve_meter_change
from projects.models import Role
from projects.web.forms import ServiceForm


class ApproveMeterChangeForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title = _("Approve the change")
    intro = _(
        "Your approval holds for every period, and each report that the change touches lists it. "
        "If the change is wrong, have the administrator put the record back."
    )
    submit_label = _("Approve")
    done_message = _("The change is approved.")

    note = forms.CharField(
        label=_("Note"),
        required=False,
        help_text=_("What you checked it against. It is printed in the report."),
    )

    def save(self) -> MeterChange:
        return approve_meter_change(self.user, self.record, self.cleaned_data["note"])

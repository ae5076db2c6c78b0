from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from monitoring.models.periods import MonitoringPeriod
from monitoring.services.periods import remove_period, save_period
from projects.day_spans import ONE_DAY
from projects.models import CreditingPeriod, Role
from projects.web.forms import ReasonForm, ServiceForm


class PeriodForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title: StrOrPromise = _("Add a monitoring period")
    intro = _("One report covers one period. Both days are included, and periods cannot overlap.")
    model = MonitoringPeriod
    model_fields = ["first_day", "last_day"]
    half_width = ("first_day", "last_day")

    def prepare(self) -> None:
        if self.record:
            self.title = _("Change the period’s days")
        elif latest := MonitoringPeriod.objects.filter(project=self.project).last():
            self.initial.setdefault("first_day", latest.last_day + ONE_DAY)
        elif crediting := CreditingPeriod.objects.filter(project=self.project).first():
            self.initial.setdefault("first_day", crediting.first_day)

    def save(self) -> MonitoringPeriod:
        return save_period(
            self.user, self.project, **self.values, period=self.record, revision=self.seen_revision
        )


class RemovePeriodForm(ReasonForm):
    roles = (Role.PROJECT_MANAGER,)
    title: StrOrPromise = _("Remove the period")
    intro = _("Its readings stay, and its days become free for another period.")
    submit_label = _("Remove")
    done_message = _("The period is removed.")

    def save(self) -> None:
        remove_period(self.user, self.record, self.cleaned_data["reason"])

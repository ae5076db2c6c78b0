from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from monitoring.models.channels import Channel
from monitoring.models.mappings import Logger
from monitoring.services.loggers import IssuedLogger, add_logger, change_logger, revoke_logger
from projects.models import Role
from projects.web.forms import ReasonForm, ServiceForm


class LoggerForm(ServiceForm):
    roles = (Role.ADMINISTRATOR,)
    title: StrOrPromise = _("Add a logger")
    intro = _("Its token can add readings to these channels and post alarms, and nothing else.")
    model = Logger
    model_fields = ["name", "interval", "stamps", "mapping", "silent_after_hours"]
    field_order = ["name", "channels"]
    half_width = ("interval", "stamps")
    channels = forms.ModelMultipleChoiceField(
        Channel.objects.all(), label=_("Channels"), widget=forms.CheckboxSelectMultiple
    )

    def prepare(self) -> None:
        if self.record:
            self.title = _("Edit logger %s") % self.record
            self.initial["channels"] = self.record.channel_ids
        elif self.project.methodology.has_meters:
            self.initial.setdefault("interval", self.project.methodology.interval)

    def save(self) -> Logger | IssuedLogger:
        values = self.values | {"channel_ids": [each.pk for each in self.cleaned_data["channels"]]}
        if self.record:
            return change_logger(self.user, self.record, values, self.seen_revision)
        return add_logger(self.user, self.project, values)


class RevokeLoggerForm(ReasonForm):
    roles = (Role.ADMINISTRATOR,)
    title: StrOrPromise = _("Revoke the logger’s token")
    intro = _("It stops working at once. The readings that it sent stay.")
    submit_label = _("Revoke")
    done_message = _("The token is revoked.")
    danger = True

    def save(self) -> None:
        revoke_logger(self.user, self.record, self.cleaned_data["reason"])

"""The panel of tonnes a day, on the form of a channel and on that of a file's columns."""

from typing import Any, cast

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from calculations.services.daily_tonnes import DailyTonnes, tonnes_of_channel, tonnes_of_readings
from monitoring.forms.channels import ChannelForm
from monitoring.forms.imports import ImportForm
from monitoring.models.channels import Channel
from monitoring.models.mappings import Upload
from projects.errors import Refusal
from projects.web.forms import ServiceForm
from projects.web.pages import ProjectPage


def tried_channel(form: ServiceForm) -> DailyTonnes:
    if not form.is_valid():
        raise Refusal(_("Complete the form to see what the readings would mean."))
    channel: Channel = form.record
    for field, value in form.values.items():
        setattr(channel, field, value)
    return tonnes_of_channel(channel)


def tried_file(form: ServiceForm) -> DailyTonnes:
    form.is_valid()  # which reads the columns; the other fields need not be complete
    return tonnes_of_readings(form.project, cast(ImportForm, form).preview.readings)


class _Panel(ProjectPage):
    """It is sent the fields of a form that is still being filled in, and stores nothing."""

    template_name = "calculations/daily_tonnes.html"
    http_method_names = ["post"]
    form_class: type[ServiceForm]

    def needed_roles(self) -> tuple[Any, ...]:
        return self.form_class.roles

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = self.form_class(
            request.POST, user=self.user, project=self.project, record=self.record
        )
        try:
            return self.render_to_response({"daily": self.tried(form)})
        except Refusal as refusal:
            return self.render_to_response({"refusal": refusal})

    def tried(self, form: ServiceForm) -> DailyTonnes:
        raise NotImplementedError


class ChannelPanel(_Panel):
    model = Channel
    form_class = ChannelForm

    def tried(self, form: ServiceForm) -> DailyTonnes:
        return tried_channel(form)


class UploadPanel(_Panel):
    model = Upload
    form_class = ImportForm

    def tried(self, form: ServiceForm) -> DailyTonnes:
        return tried_file(form)

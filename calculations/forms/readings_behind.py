from collections.abc import Iterable

from django import forms
from django.utils.translation import gettext_lazy as _

from monitoring.services.channel_names import channel_names
from projects.models import Project
from projects.web.fields import MomentField


class ReadingsFilter(forms.Form):
    figure = forms.CharField(required=False, widget=forms.HiddenInput)
    span = forms.CharField(required=False, widget=forms.HiddenInput)
    channel = forms.CharField(label=_("Channel"), required=False, widget=forms.Select)
    since = MomentField(label=_("From"), required=False)

    def offer_channels(self, project: Project, keys: Iterable[str]) -> None:
        names = channel_names(project)
        self.fields["channel"].widget.choices = [(key, names.get(key, key)) for key in keys]

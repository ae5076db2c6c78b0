from django import forms
from django.utils.translation import gettext_lazy as _

from projects.web.fields import MomentField


class ReadingsFilter(forms.Form):
    figure = forms.CharField(required=False, widget=forms.HiddenInput)
    span = forms.CharField(required=False, widget=forms.HiddenInput)
    channel = forms.CharField(label=_("Channel"), required=False, widget=forms.Select)
    since = MomentField(label=_("From"), required=False)

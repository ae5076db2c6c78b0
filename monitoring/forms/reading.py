"""The reader's two questions, for every form that takes a file."""

from django import forms
from django.utils.translation import gettext as _

from monitoring.readers.date_order import FIRST


def date_order_field() -> forms.ChoiceField:
    choices = [("", _("Find out")), *FIRST.items()]
    return forms.ChoiceField(label=_("Dates"), choices=choices, required=False)


def decimal_mark_field() -> forms.ChoiceField:
    choices = [("", _("Find out")), (".", _("point: 1.5")), (",", _("comma: 1,5"))]
    return forms.ChoiceField(label=_("Decimal mark"), choices=choices, required=False)

"""Form fields that behave the same on every page."""

import re
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from projects.models import Project, StoredFile

MEGABYTE = 2**20
# A thousands mark is told by a second one, or by the other mark after it.
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}(?=[.,])(?:(?P=mark)\d{3})*(?:(?!(?P=mark))[.,]\d*)?"
)


class DayField(forms.DateField):
    widget = forms.DateInput(format="%Y-%m-%d", attrs={"type": "date"})
    input_formats = ["%Y-%m-%d"]
    default_error_messages = {"invalid": _("Write the day as YYYY-MM-DD.")}

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not 1900 <= value.year <= 2200:
            raise ValidationError(_("The year must lie between 1900 and 2200."))


class MomentField(forms.DateTimeField):
    """Without an offset, a time is in the project's zone."""

    widget = forms.DateTimeInput(format="%Y-%m-%dT%H:%M", attrs={"type": "datetime-local"})
    default_error_messages = {"invalid": _("Write the time as YYYY-MM-DD HH:MM.")}


class NumberField(forms.FloatField):
    """Takes 12,5 and 1,250.5, and asks about 1,250, which could be either of two numbers."""

    default_error_messages = {"invalid": _("Enter a number, such as 1250.5 or 1250,5.")}

    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str):
            value = re.sub(r"\s", "", value).replace("−", "-")
            if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", value):
                raise ValidationError(
                    _("Is that %(whole)s or %(decimal)s? Write it as one of these.")
                    % {"whole": value.replace(",", ""), "decimal": value.replace(",", ".")}
                )
            if grouped := _GROUPED.fullmatch(value):
                value = value.replace(grouped["mark"], "")
            value = value.replace(",", ".")
        return super().to_python(value)


class AttachmentField(forms.FileField):
    """By the time a form's `save` runs, its value is a `StoredFile`."""

    is_attachment = True
    largest_bytes = 100 * MEGABYTE
    widget = forms.FileInput
    kept: Sequence[tuple[str, str | None]] = ()  # see `kept_uploads`

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value.size > self.largest_bytes:
            message = _("“%(name)s” is larger than %(limit)s MB. Split it.")
            raise ValidationError(
                message % {"name": value.name, "limit": self.largest_bytes // MEGABYTE}
            )


class ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class AttachmentsField(AttachmentField):
    """Several at once; its value is a list."""

    widget = ManyFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [file for upload in data or [None] if (file := clean_one(upload))]


_FIELD_CLASSES: dict[type, type[forms.Field]] = {
    models.DateField: DayField,
    models.DateTimeField: MomentField,
    models.FloatField: NumberField,
}


def form_field_for(model: type[models.Model], name: str) -> forms.Field:
    column: Any = model._meta.get_field(name)
    if column.related_model is StoredFile:
        label = str(column.verbose_name).capitalize()
        return AttachmentField(label=label, required=not column.blank, help_text=column.help_text)
    if isinstance(column, models.TextField):
        column = column.formfield(widget=forms.Textarea(attrs={"rows": 3}))
    elif type(column) in _FIELD_CLASSES:
        column = column.formfield(form_class=_FIELD_CLASSES[type(column)])
    else:
        column = column.formfield()
    field: forms.Field = column
    return field


def offer_own(field: "forms.ModelChoiceField[Any]", project: Project) -> None:
    """Limits the choices to the project's. A model may word itself for such lists."""
    assert field.queryset is not None
    field.queryset = field.queryset.filter(project=project)
    if related := getattr(field.queryset.model, "choice_related", None):
        field.queryset = field.queryset.select_related(*related)
        field.label_from_instance = attrgetter("choice_label")  # type: ignore[assignment]

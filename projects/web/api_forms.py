"""Translates between an API request and a form."""

import json
from collections.abc import Mapping
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from rest_framework.request import Request

from projects.errors import Refusal, did_you_mean
from projects.web.forms import ServiceForm

# The first match counts, so a subclass stands before its base.
_JSON_TYPES: list[tuple[type[forms.Field], dict[str, Any]]] = [
    (forms.ModelMultipleChoiceField, {"type": "array", "items": {"type": "integer"}}),
    (forms.ModelChoiceField, {"type": "integer"}),
    (forms.MultipleChoiceField, {"type": "array", "items": {"type": "string"}}),
    (forms.BooleanField, {"type": "boolean"}),
    (forms.FloatField, {"type": "number"}),
    (forms.IntegerField, {"type": "integer"}),
    (forms.DateTimeField, {"type": "string", "format": "date-time"}),
    (forms.DateField, {"type": "string", "format": "date"}),
    (forms.FileField, {"type": "string", "format": "binary"}),
    (forms.JSONField, {}),
    (forms.Field, {"type": "string"}),
]


def bind_form(form_class: type[ServiceForm], request: Request, **context: Any) -> ServiceForm:
    """A field that is not sent keeps the value that the page would have offered."""
    if not isinstance(request.data, Mapping):
        raise Refusal(_("Send a JSON object or a form, with one entry for each field."))
    sent = _lists(request.query_params) | _lists(request.data)
    # As on a page, an initial value such as an asset's kind may decide which fields there are.
    initial = {name: values[-1] for name, values in sent.items() if len(values) == 1}
    initial = {name: str(value) for name, value in initial.items() if type(value) in (str, int)}
    blank = form_class(initial=initial, **context)
    for name in sent.keys() - blank.fields.keys():
        message = _("“%(name)s” is not a field here.") % {"name": name}
        raise Refusal(message + did_you_mean(name, blank.fields))
    data = QueryDict(mutable=True)
    for name, field in blank.fields.items():
        if not isinstance(field, forms.FileField):
            data.setlist(name, _as_typed(field, sent.get(name, [blank[name].initial])))
    return form_class(data, request.FILES, initial=initial, **context)


def _lists(data: Mapping[str, Any]) -> dict[str, list[Any]]:
    if isinstance(data, QueryDict):
        return dict(data.lists())
    return {name: [value] for name, value in data.items()}


def _as_typed(field: forms.Field, values: list[Any]) -> list[str]:
    if isinstance(field, forms.JSONField):
        return [value if isinstance(value, str) else json.dumps(value) for value in values]
    many = getattr(field.widget, "allow_multiple_selected", False)
    if many and len(values) == 1 and isinstance(values[0], list | tuple):
        values = list(values[0])
    return [_text(value) for value in values if value is not None]


def _text(value: Any) -> str:
    return (
        json.dumps(value)
        if isinstance(value, bool | list | dict)
        else str(getattr(value, "pk", value))
    )


def request_schema(form_class: type[ServiceForm]) -> dict[str, Any]:
    fields = form_class.model_form_fields() | form_class.base_fields
    schema: dict[str, Any] = {
        "type": "object",
        "properties": {name: _field_schema(field) for name, field in fields.items()},
    }
    return {"application/json": schema, "multipart/form-data": schema}


def _field_schema(field: forms.Field) -> dict[str, Any]:
    schema = next(schema for kind, schema in _JSON_TYPES if isinstance(field, kind))
    schema = schema | {"title": str(field.label or ""), "description": str(field.help_text)}
    if schema.get("type") == "string" and isinstance(field, forms.ChoiceField):
        choices: Any = field.choices
        if values := [str(value) for value, _label in choices if value]:
            schema["enum"] = values
    return schema

"""Fields for the options that a methodology declares for a project or a kind of asset."""

from collections.abc import Mapping
from typing import Any

from django import forms

from projects.methodologies.declarations import Option, OptionValue
from projects.models import Asset, Project


def option_fields(
    declared: Mapping[str, Option], project: Project | None
) -> dict[str, forms.Field]:
    return {f"option_{key}": _field(option, project) for key, option in declared.items()}


def option_initial(declared: Mapping[str, Option], chosen: Mapping[str, Any]) -> dict[str, Any]:
    return {f"option_{key}": chosen.get(key, option.default) for key, option in declared.items()}


def option_values(
    declared: Mapping[str, Option], typed: Mapping[str, Any]
) -> dict[str, OptionValue]:
    values = {key: typed[f"option_{key}"] for key in declared}
    return {key: value for key, value in values.items() if value != ""}


def _field(option: Option, project: Project | None) -> forms.Field:
    texts: dict[str, Any] = {"label": option.label, "help_text": option.help}
    if option.type == "boolean":
        return forms.BooleanField(required=False, **texts)
    choices: list[tuple[Any, str]] = [(each.value, each.label) for each in option.choices]
    if option.type == "asset":
        assets = Asset.objects.filter(project=project, kind=option.asset_kind)
        choices = [(asset.key, str(asset)) for asset in assets]
    by_text = {str(value): value for value, _label in choices}
    blank = [("", "—")] if option.default is None else []
    return forms.TypedChoiceField(
        choices=blank + choices, coerce=by_text.get, required=not option.optional, **texts
    )

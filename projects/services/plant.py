"""A project's rows as the methodology's `PlantSetup`, which knows what fits."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from projects.errors import Refusal
from projects.methodologies import MethodologyError, SetupError, UnitError
from projects.methodologies.declarations import AssetKind, Option
from projects.methodologies.fitting import Model
from projects.methodologies.obligations import Duty, EligibilityPoint, EmissionSource, Item
from projects.methodologies.plant_setup import PlantAsset, PlantChannel, PlantParameter, PlantSetup
from projects.models import Asset, ParameterValue, Project

Conditional = TypeVar("Conditional", AssetKind, Duty, EligibilityPoint, EmissionSource, Item)


@contextmanager
def refusing_misfits(field: str = "") -> Iterator[None]:
    try:
        yield
    except (MethodologyError, SetupError, UnitError) as error:
        raise Refusal(error, field) from error


def plant_of(project: Project, channels: Iterable[PlantChannel] = ()) -> PlantSetup:
    """Services call it after writing, so that a set-up which does not fit is rolled back."""
    assets = [
        PlantAsset(asset.key, asset.kind, asset.options, always_in_service=not asset.in_service)
        for asset in Asset.objects.filter(project=project)
    ]
    values = ParameterValue.objects.filter(project=project)
    parameters = [
        PlantParameter(symbol, unit, asset or "", pollutant)
        for symbol, unit, asset, pollutant in values.values_list(
            "symbol", "unit", "asset__key", "pollutant"
        )
    ]
    if fault := project.methodology.grid_fault(project.grid):
        raise Refusal(fault, "grid")
    with refusing_misfits():
        return PlantSetup(project.methodology, project.options, assets, channels, parameters)


def applicable(project: Project, declared: Iterable[Conditional]) -> dict[str, Conditional]:
    """By key, those whose `when` holds under the project's options."""
    methodology = project.methodology
    # An earlier period's version does not know the options of a later one.
    options = {key: value for key, value in project.options.items() if key in methodology.options}
    model = Model(PlantSetup(methodology, options))
    return {each.key: each for each in declared if model.holds(each.when)}


def described_options(
    declared: Mapping[str, Option], chosen: Mapping[str, Any]
) -> list[tuple[str, str]]:
    """Each option's label, and that of its value."""
    described = []
    for key, option in declared.items():
        value = chosen.get(key, option.default)
        labels: dict[Any, str] = {each.value: each.label for each in option.choices}
        labels = {True: _("Yes"), False: _("No")} if option.type == "boolean" else labels
        if value is not None:
            described.append((option.label, labels.get(value, str(value))))
    return described

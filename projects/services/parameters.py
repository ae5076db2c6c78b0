from collections.abc import Mapping
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from projects.day_spans import ONE_DAY, closed
from projects.errors import Refusal
from projects.methodologies.declarations import Parameter
from projects.methodologies.parameter_doubts import Doubt, doubt_about, usual_at
from projects.methodologies.parameter_ranges import Range, usual_range
from projects.methodologies.plant_setup import PlantSetup
from projects.methodologies.tree import Ref
from projects.models import ParameterValue, Project, Role
from projects.notation import EXACT_DIGITS, quantity
from projects.services.access import Actor
from projects.services.change import Change, changing
from projects.services.plant import plant_of, refusing_misfits


def save_parameter(
    actor: Actor,
    project: Project,
    values: Mapping[str, Any],
    record: ParameterValue | None = None,
    reason: str = "",
    revision: int | None = None,
    ends_earlier: bool = False,
) -> ParameterValue:
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        if ends_earlier:
            end_earlier_value(change, values)
        return write_parameter(change, values, record, reason, revision)


def write_parameter(
    change: Change,
    values: Mapping[str, Any],
    record: ParameterValue | None = None,
    reason: str = "",
    revision: int | None = None,
) -> ParameterValue:
    """For a service that has checked the role in its own way. `by_year` is keyed by text."""
    record = record or ParameterValue()
    proposed = {field: getattr(record, field) for field in ("symbol", "unit", "value", "by_year")}
    proposed |= values
    with refusing_misfits("unit"):
        declared = change.project.methodology.parameter_for(proposed["symbol"], proposed["unit"])
    numbers = _numbers(declared, proposed["value"], proposed["by_year"])
    doubt = doubt_about(
        declared, proposed["symbol"], numbers, proposed["unit"], [usual_range(declared)]
    )
    if doubt and doubt.impossible:
        raise Refusal(doubt.message, "value")
    for value in numbers:
        if fault := declared.fault(value, proposed["unit"]):
            given = quantity(value, proposed["unit"], EXACT_DIGITS)
            raise Refusal(f"{declared.symbol} cannot be {given}. {fault}", "value")
    change.save(record, values, reason, revision)
    plant_of(change.project)
    return record


def doubt_about_value(record: ParameterValue, plant: PlantSetup | None = None) -> Doubt | None:
    """Return what is impossible or unusual about a value, which need not be saved yet."""
    plant = plant or plant_of(record.project)
    with refusing_misfits("unit"):
        declared = plant.methodology.parameter_for(record.symbol, record.unit)
    asset = record.asset.key if record.asset else ""
    numbers = list(record.by_year.values()) if record.value is None else [record.value]
    ranges = usual_ranges(plant, declared, asset, record.pollutant)
    return doubt_about(declared, str(record), numbers, record.unit, ranges)


def usual_ranges(
    plant: PlantSetup, declared: Parameter, asset: str, pollutant: str
) -> list[Range | None]:
    """Return the usual range at that asset, or for the site's value at each asset that takes it."""
    owners = [asset] if asset else plant.of_kinds(plant.methodology.kinds_of(declared.symbol))
    places = [Ref(declared.symbol, owner, pollutant) for owner in owners or [""]]
    return list(dict.fromkeys(usual_at(plant, place) for place in places))


def doubtful_values(project: Project) -> dict[ParameterValue, Doubt]:
    """Return the project's stored values that are impossible or unusual."""
    plant = plant_of(project)
    records = ParameterValue.objects.filter(project=project).select_related("asset")
    return {record: doubt for record in records if (doubt := doubt_about_value(record, plant))}


def end_earlier_value(change: Change, successor: Mapping[str, Any]) -> None:
    """Ends the value in force on the day before its successor begins.

    One that outlasts its successor stays, or its later days would fall to the default unseen.
    """
    if not (first_day := successor.get("first_day")):
        raise Refusal(_("Give the day from which the new value holds."), "first_day")
    last_day = successor.get("last_day") or date.max
    for earlier in ParameterValue.objects.filter(
        project=change.project,
        symbol=successor["symbol"],
        asset=successor.get("asset"),
        pollutant=successor.get("pollutant", ""),
    ):
        began, ends = closed((earlier.first_day, earlier.last_day))
        if began < first_day <= ends <= last_day:
            change.update(earlier, {"last_day": first_day - ONE_DAY}, reason="A new value follows")


def remove_parameter(actor: Actor, record: ParameterValue, reason: str) -> None:
    with changing(actor, record.project, Role.PROJECT_MANAGER) as change:
        change.remove(record, reason)


def _numbers(declared: Parameter, value: float | None, by_year: Mapping[str, float]) -> list[float]:
    facts = {"symbol": declared.symbol, "count": declared.by_year}
    if declared.by_year:
        if value is not None or len(by_year) != declared.by_year:
            message = _(
                "%(symbol)s takes one value for each of %(count)s baseline years (by_year)."
            )
            raise Refusal(message % facts, "by_year")
        return list(by_year.values())
    if value is None or by_year:
        message = _("%(symbol)s takes one value. Give each span of days its own entry.")
        raise Refusal(message % facts, "value")
    return [value]

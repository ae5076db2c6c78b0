"""Creates assets, channels and the mapping from the columns of a logger's file."""

import itertools
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import msgspec
from django.db import transaction
from django.utils.translation import gettext as _

from monitoring.column_guesses import Place
from monitoring.models.channels import Channel
from monitoring.models.mappings import Upload
from monitoring.readers import Column, Table
from monitoring.services.channels import has_readings, plant_with_channels, save_channel
from monitoring.services.imports import Choices, Target, preview, require_settled
from monitoring.services.mappings import free_name, save_mapping
from monitoring.services.uploads import start_import
from projects.errors import Refusal
from projects.models import Asset, Job, Project, Role
from projects.models.members import DATA_ENTRY
from projects.services.access import Actor, require_role
from projects.services.assets import offered_kinds, save_asset

NEW_OF_A_KIND = 6


class ColumnPlan(NamedTuple):
    column: Column
    field: str  # that a refusal about it names
    place: Place | None  # none is the whole site
    values: dict[str, Any]  # of its channel: input, pollutant, unit, reading, gauge and a limit


def places_of(project: Project) -> list[Place]:
    """Return the project's assets, and then some new ones of each kind."""
    assets = list(Asset.objects.filter(project=project))
    present, new = [], []
    for kind in offered_kinds(project):
        own = [each for each in assets if each.kind == kind.key]
        for number, asset in enumerate(own, 1):
            present.append(Place(asset.key, kind.key, str(asset), number, asset.key))
        for number in range(len(own) + 1, len(own) + 1 + NEW_OF_A_KIND):
            new.append(
                Place(f"new:{kind.key}:{number}", kind.key, f"{kind.label} {number}", number)
            )
    return present + new


@transaction.atomic
def set_up_from_columns(
    actor: Actor,
    upload: Upload,
    table: Table,
    choices: Choices,
    plans: Sequence[ColumnPlan],
    new_assets: Mapping[Place, Mapping[str, Any]],
) -> Job | None:
    """Return the import's job, or None if the file raises questions that a person must answer.

    `new_assets` holds each one's name and options.
    """
    project = upload.project
    require_role(actor, project, Role.PROJECT_MANAGER)
    require_role(actor, project, *DATA_ENTRY)
    if not plans:
        raise Refusal(_("Say what at least one column measures."))
    assets = {each.key: each for each in Asset.objects.filter(project=project)}
    for place, values in new_assets.items():
        key = _free_key(f"{place.kind}_{place.number}", [each.key for each in assets.values()])
        assets[place.id] = save_asset(actor, project, {**values, "key": key, "kind": place.kind})
    targets: dict[str, Target] = {}
    for plan in plans:
        try:
            asset = assets[plan.place.id] if plan.place else None
            targets[plan.column.name] = _target(actor, project, plan, asset, targets)
        except Refusal as refusal:
            raise Refusal(refusal, plan.field) from refusal
    choices = msgspec.structs.replace(choices, columns=targets)
    name = free_name(project, upload.file.name, table)
    save_mapping(actor, project, name, table, choices)
    found = preview(project, table, choices)
    if found.doubts or found.repeated or found.tally.conflicting:
        return None
    require_settled(upload.file.name, found, choices)
    return start_import(actor, upload, choices, name)


def _target(
    actor: Actor,
    project: Project,
    plan: ColumnPlan,
    asset: Asset | None,
    earlier: Mapping[str, Target],
) -> Target:
    """A channel that is there already is used, and takes the file's terms while it is empty."""
    values = plan.values
    rivals = plant_with_channels(project).rivals(values["input"], asset.key if asset else "")
    channel = Channel.objects.filter(
        project=project, asset=asset, input__in=rivals, pollutant=values["pollutant"], journal=False
    ).first()
    if channel is None:
        parts = (asset.key if asset else "", values["input"], values["pollutant"])
        wish = "_".join(filter(None, parts))
        keys = list(Channel.objects.filter(project=project).values_list("key", flat=True))
        values = values | {"key": _free_key(wish, keys), "asset": asset}
        return Target(save_channel(actor, project, values).pk)
    for header, target in earlier.items():
        if target.channel == channel.pk:
            raise Refusal(_("“%s” measures the same. Skip one, or choose another asset.") % header)
    if not has_readings(channel):
        counter_terms = {"wraps_at": None, "max_rate": None, "restarts": ""}
        keeps_terms = (values["unit"], values["reading"]) == (channel.unit, channel.reading)
        # Limits in another unit would mean something else.
        dropped = (
            {} if keeps_terms else counter_terms | {"plausible_low": None, "plausible_high": None}
        )
        return Target(save_channel(actor, project, dropped | values, channel).pk)
    if any(values[name] != getattr(channel, name) for name in ("input", "reading", "gauge")):
        message = _("%s has readings of another kind. Skip the column, or choose another asset.")
        raise Refusal(message % channel.display_name)
    limits: dict[str, Any] = {
        name: values[name] for name in ("plausible_high", "max_rate") if name in values
    }
    if limits and values["unit"] != channel.unit:
        message = _("%(channel)s is kept in %(unit)s. Change its limit on the page Channels.")
        raise Refusal(message % {"channel": channel.display_name, "unit": channel.unit})
    if any(getattr(channel, name) != limit for name, limit in limits.items()):
        save_channel(actor, project, limits, channel)
    states_its_unit = plan.column.unit and not plan.column.unit_is_shared
    return Target(channel.pk) if states_its_unit else Target(channel.pk, values["unit"], "")


def _free_key(wish: str, taken: Collection[str]) -> str:
    spellings = itertools.chain([wish], (f"{wish}_{number}" for number in itertools.count(2)))
    return next(each for each in spellings if each.lower() not in map(str.lower, taken))

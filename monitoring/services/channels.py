import math
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from monitoring.models.channels import Channel
from monitoring.readers import Interval
from monitoring.services.displaced_meters import (
    Places,
    metered_channels,
    places_served,
    record_displaced,
)
from projects.errors import Refusal
from projects.methodologies.plant_setup import PlantChannel, PlantSetup
from projects.methodologies.tree import Ref
from projects.models import Project, Role
from projects.services.access import Actor
from projects.services.change import changing
from projects.services.plant import plant_of, refusing_misfits

# Stored readings would change their meaning with any of these.
FIXED_BY_READINGS = ("unit", "reading")


def plant_with_channels(project: Project) -> PlantSetup:
    channels = [
        PlantChannel(
            each.key,
            each.input,
            each.unit,
            each.reading,
            each.asset.key if each.asset else "",
            each.pollutant,
            each.gauge,
            each.journal,
        )
        for each in Channel.objects.filter(project=project).select_related("asset")
    ]
    return plant_of(project, channels)


def save_channel(
    actor: Actor,
    project: Project,
    values: Mapping[str, Any],
    channel: Channel | None = None,
    reason: str = "",
    revision: int | None = None,
) -> Channel:
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        if channel is not None:
            _require_same_meaning(channel, values)
        metered = _places_of_metered_channels(project)
        channel = channel or Channel()
        change.save(channel, values, reason, revision)
        _require_sound_limits(channel)
        _require_distinct_key(channel)
        plant = plant_with_channels(project)
        _require_no_twin(plant, channel)
        record_displaced(change, metered, plant, reason)
        return channel


def remove_channel(actor: Actor, channel: Channel, reason: str) -> None:
    """Its readings stay stored, and so do the runs that used them."""
    with changing(actor, channel.project, Role.PROJECT_MANAGER) as change:
        change.remove(channel, reason)


def has_readings(channel: Channel) -> bool:
    return bool(channel.blocks.exists())


def _places_of_metered_channels(project: Project) -> Places:
    channels = metered_channels(project)
    try:
        return places_served(plant_with_channels(project), channels) if channels else {}
    except Refusal:
        return {}  # nothing can be calculated until the set-up is corrected


def _require_same_meaning(channel: Channel, values: Mapping[str, Any]) -> None:
    for field in FIXED_BY_READINGS:
        if field in values and values[field] != getattr(channel, field) and has_readings(channel):
            message = _(
                "Readings are stored under this setting. Remove the channel, add it anew "
                "and import its files again."
            )
            raise Refusal(message, field)


def _require_sound_limits(channel: Channel) -> None:
    for field in ("wraps_at", "max_rate", "restarts"):
        if getattr(channel, field) not in (None, "") and not channel.is_counter:
            raise Refusal(
                _("%(field)s is only for a counter. Leave it out.") % {"field": field}, field
            )
    for field in ("wraps_at", "max_rate"):
        if (limit := getattr(channel, field)) is not None and not 0 < limit < math.inf:
            raise Refusal(_("%(field)s must be a number above zero.") % {"field": field}, field)
    low, high = channel.plausible_low, channel.plausible_high
    if low is not None and high is not None and high < low:
        raise Refusal(_("The highest plausible value lies below the lowest."), "plausible_high")
    if channel.hand_interval:
        try:
            Interval.parse(channel.hand_interval)
        except ValueError as error:
            raise Refusal(error, "hand_interval") from error


def _require_distinct_key(channel: Channel) -> None:
    """Columns are matched to channels regardless of case."""
    others = Channel.objects.filter(project=channel.project).exclude(pk=channel.pk)
    if twin := others.filter(key__iexact=channel.key).first():
        message = _("The channel %(key)s differs from this key only in case. Choose another.")
        raise Refusal(message % {"key": twin.key}, "key")


def _require_no_twin(plant: PlantSetup, channel: Channel) -> None:
    asset = channel.asset.key if channel.asset else ""
    with refusing_misfits():
        plant.channel(Ref(plant.inputs[channel.key].key, asset, channel.pollutant))

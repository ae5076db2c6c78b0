"""Notices when a change to the channels takes a metered one out of the calculation."""

from contextlib import suppress

from monitoring import meter_change_wording as wording
from monitoring.models.channels import Channel
from monitoring.models.meter_changes import MeterChange
from monitoring.models.meters import Installation, Meter
from monitoring.services.meter_changes import add_meter_change
from projects.messages import Name
from projects.methodologies.errors import SetupError
from projects.methodologies.plant_setup import PlantSetup
from projects.methodologies.tree import Ref
from projects.models import Project
from projects.services.change import Change

Places = dict[Channel, set[Ref]]


def metered_channels(project: Project) -> list[Channel]:
    """Return those that have a meter, or had one that was taken off."""
    installations = Installation.with_removed.filter(project=project)
    return list(Channel.objects.filter(pk__in=installations.values("channel")))


def places_served(plant: PlantSetup, channels: list[Channel]) -> Places:
    """Return the inputs for which the calculation reads each channel."""
    found: Places = {}
    for channel in channels:
        found[channel] = set()
        for asset in ("", *plant.assets):
            place = Ref(plant.inputs[channel.key].key, asset, channel.pollutant)
            with suppress(SetupError):  # two channels compete for it, so none is read
                if (serving := plant.channel(place)) and serving.key == channel.key:
                    found[channel].add(place)
    return found


def record_displaced(change: Change, before: Places, plant: PlantSetup, reason: str) -> None:
    """Another channel may take those places now or later, free of the meters' deductions."""
    channels = list(Channel.objects.filter(pk__in=[each.pk for each in before]))
    for channel, places in places_served(plant, channels).items():
        lost = sorted(
            [each.symbol, each.asset, each.pollutant] for each in before[channel] - places
        )
        if not lost:
            continue
        installations = Installation.with_removed.filter(channel=channel)
        for meter in Meter.with_removed.filter(pk__in=installations.values("meter")):
            record = MeterChange(meter=meter, channel=channel, places_before=lost, reason=reason)
            add_meter_change(
                change, record, wording.DISPLACED(channel=Name("channel", channel.key))
            )

"""Pins the units from which imports converted a channel's readings, to find fault codes by."""

from collections import defaultdict
from collections.abc import Sequence

from msgspec.structs import replace

from calculations.engine.inputs import Inputs
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Delivery
from projects.models import Project


def with_source_units(project: Project, inputs: Inputs, channels: Sequence[Channel]) -> Inputs:
    files = Delivery.objects.filter(project=project, kind=Delivery.Kind.FILE, withdrawal=None)
    keys = {channel.pk: channel.key for channel in channels}
    units: dict[str, set[str]] = defaultdict(set)
    for columns in files.order_by().values_list("recipe__columns", flat=True).distinct():
        for column in columns or ():
            if column["unit"] != column["channel_unit"] and column["channel_id"] in keys:
                units[keys[column["channel_id"]]].add(column["unit"])
    pinned = (
        replace(each, source_units=tuple(sorted(units[each.key]))) for each in inputs.channels
    )
    return replace(inputs, channels=tuple(pinned))

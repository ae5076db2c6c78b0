"""Compares the blocks with the hash that their delivery recorded in the audit chain."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from monitoring.models.deliveries import Block, Delivery
from monitoring.packing import Packed, digest, pack, unpack
from monitoring.precedence import joined
from monitoring.services.merging import merged_faults
from projects.models import Project


def damaged_deliveries(project: Project) -> Iterator[str]:
    blocks = Block.objects.filter(delivery__project=project).order_by("delivery", "start_ms")
    rows = blocks.values_list("delivery", "channel", "start_ms", "end_ms", "runs", "values")
    recorded = dict(Delivery.objects.filter(project=project).values_list("pk", "readings_sha256"))
    for delivery_id, own in groupby(rows.iterator(), key=itemgetter(0)):
        by_channel: dict[int, list[Packed]] = defaultdict(list)
        for _, channel_id, start_ms, end_ms, runs, values in own:
            by_channel[channel_id].append(Packed(start_ms, end_ms, bytes(runs), bytes(values)))
        if _digest(by_channel, delivery_id) != recorded.pop(delivery_id):
            yield f"the readings of delivery {delivery_id} were altered"
    for delivery_id, sha256 in recorded.items():
        if sha256 != digest({}):  # an open question may keep all of a delivery's values out
            yield f"the readings of delivery {delivery_id} were deleted"
    yield from merged_faults(project)


def _digest(blocks: dict[int, list[Packed]], delivery_id: int) -> str | None:
    try:
        readings = {
            channel_id: joined(unpack(each.runs, each.values) for each in own)
            for channel_id, own in blocks.items()
        }
    except ValueError:
        return None
    as_written = all(pack(readings[key], delivery_id) == own for key, own in blocks.items())
    return digest(readings) if as_written else None

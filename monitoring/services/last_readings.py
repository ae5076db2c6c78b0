"""The last readings of channels that may have been silent for any length of time."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import OuterRef, Subquery

from monitoring.instants import DAY_MS
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Block
from monitoring.readings import Readings
from monitoring.recipes import ByChannel
from monitoring.services.store import load_readings

# Far enough back to hold two readings of a counter that is read each month.
COUNTER_REACH_MS = 63 * DAY_MS


def last_readings(channels: Sequence[Channel], before_ms: int) -> ByChannel:
    """Return, by channel id, about the last day of each channel's readings before a time."""
    if not channels:
        return {}
    in_force = Block.objects.filter(
        channel=OuterRef("pk"), start_ms__lt=before_ms, delivery__withdrawal=None
    ).values("end_ms")
    # Asked apart, as each kind of block has an index of its own.
    ends = Channel.objects.filter(pk__in=[each.pk for each in channels]).values_list(
        "pk",
        Subquery(in_force.filter(piecemeal=False).order_by("-end_ms")[:1]),
        Subquery(in_force.filter(piecemeal=True).order_by("-end_ms")[:1]),
    )
    by_id = {each.pk: each for each in channels}
    by_start: dict[int, list[Channel]] = defaultdict(list)
    for pk, *both in ends:
        if known := [end_ms for end_ms in both if end_ms is not None]:
            reach_ms = COUNTER_REACH_MS if by_id[pk].is_counter else DAY_MS
            by_start[(max(known) - reach_ms) // DAY_MS * DAY_MS].append(by_id[pk])
    found = dict.fromkeys(by_id, Readings.empty())
    for start_ms, alike in by_start.items():
        found |= load_readings(alike, start_ms, before_ms)
    return found

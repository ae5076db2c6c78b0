"""Reading and writing blocks."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np
from django.db import connection
from django.db.models import Func, IntegerField, Max, Min, Sum
from django.utils.translation import gettext as _
from psycopg import Cursor

from monitoring.array_files import in_turn
from monitoring.instants import DAY_MS, EARLIEST_MS, LATEST_MS, to_ms
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Block, Delivery, Withdrawal
from monitoring.packing import pack, unpack
from monitoring.precedence import prevailing
from monitoring.readings import Readings
from monitoring.recipes import ByChannel
from projects.errors import Refusal
from projects.models import Project
from projects.services.audit import chain_head

# One statement, so that it sees a merge either whole or not at all. It joins each channel's
# blocks, as fetching them row by row costs more than reading them.
_BLOCKS = """
SELECT channel.id, coalesce(joined.runs, ''), coalesce(joined.numbers, '')
FROM unnest(%(channels)s::bigint[]) AS channel(id), LATERAL (
    SELECT string_agg(runs, '') AS runs, string_agg(numbers, '') AS numbers FROM (
        SELECT runs, numbers FROM (
            SELECT start_ms, end_ms, runs, numbers FROM monitoring_block
            WHERE channel_id = channel.id AND NOT piecemeal
            UNION ALL
            SELECT start_ms, end_ms, runs, numbers FROM monitoring_mergedblock
            WHERE channel_id = channel.id AND day BETWEEN %(first_day)s AND %(last_day)s
            UNION ALL
            SELECT start_ms, end_ms, runs, numbers FROM monitoring_block
            WHERE channel_id = channel.id AND piecemeal AND id > (
                SELECT coalesce(max(last_block_id), 0) FROM monitoring_mergedblock
                WHERE channel_id = channel.id
            )
        ) AS every_block
        WHERE end_ms >= %(start)s AND start_ms < %(end)s ORDER BY start_ms
    ) AS in_order
) AS joined
"""
LONGEST_READING_DAYS = 100 * 366


def store_position(project: Project) -> int:
    return chain_head(project)[0]


def load_readings(
    channels: Sequence[Channel],
    start_ms: int = EARLIEST_MS,
    end_ms: int = LATEST_MS,
    as_of: int | None = None,
) -> ByChannel:
    """The readings in force that touch the span, by channel id; `as_of` is a store position."""
    if not channels:
        return {}
    standing = _Standing(channels[0].project_id, as_of)
    found = {}
    by_runs: dict[bytes, Readings] = {}  # channels stamped alike share their times, to save memory
    for channel_id, runs, values in _blocks([each.pk for each in channels], start_ms, end_ms):
        by_runs[runs] = _unpacked(runs, values, by_runs.get(runs))
        readings = standing.in_force(by_runs[runs])
        # An instant at the very start belongs to the span; a reading that ends there does not.
        inside = (readings.end_ms > start_ms) | (readings.start_ms == start_ms)
        inside &= readings.start_ms < end_ms
        found[channel_id] = readings if inside.all() else readings[inside]
    return found


class _Standing:
    def __init__(self, project_id: int, as_of: int | None) -> None:
        then = {"project": project_id} | ({} if as_of is None else {"position__lte": as_of})
        deliveries = Delivery.objects.filter(**then).values_list("pk", flat=True)
        self.last_id = deliveries.order_by("-position").first() or 0
        self.replacing = list(deliveries.filter(replaces=True))
        self.withdrawn = list(Withdrawal.objects.filter(**then).values_list("delivery", flat=True))

    def in_force(self, readings: Readings) -> Readings:
        gone = readings.delivery_ids > self.last_id
        if self.withdrawn:
            gone |= np.isin(readings.delivery_ids, self.withdrawn)
        return prevailing(readings[~gone] if gone.any() else readings, self.replacing)


def _blocks(ids: list[int], start_ms: int, end_ms: int) -> list[tuple[int, bytes, bytes]]:
    days = np.clip([start_ms // DAY_MS - LONGEST_READING_DAYS, end_ms // DAY_MS], -(10**9), 10**9)
    span = {"start": start_ms, "end": end_ms, "first_day": int(days[0]), "last_day": int(days[1])}
    connection.ensure_connection()
    # Django's cursor speaks text, which would double the bytes and the time.
    with connection.wrap_database_errors, Cursor(connection.connection) as cursor:
        cursor.execute(_BLOCKS, {"channels": ids, **span}, binary=True, prepare=False)
        return cursor.fetchall()


def _unpacked(runs: bytes, values: bytes, alike: Readings | None) -> Readings:
    try:
        return unpack(runs, values, alike)
    except ValueError as error:
        message = _("Stored readings are damaged. Ask whoever runs the server to run “mrv audit”.")
        raise Refusal(message) from error


def write_blocks(delivery: Delivery, readings: ByChannel) -> None:
    columns = "channel_id, delivery_id, piecemeal, start_ms, end_ms, runs, numbers"
    piecemeal = delivery.logger_id is not None
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(f"COPY monitoring_block ({columns}) FROM STDIN (FORMAT BINARY)") as copy,
    ):
        copy.set_types(["int8", "int8", "bool", "int8", "int8", "bytea", "bytea"])
        for channel_id, own in in_turn(readings.items()):
            for block in pack(own, delivery.pk):
                copy.write_row((channel_id, delivery.pk, piecemeal, *block))


def delivered_reading(
    delivery: Delivery, channel_id: int, start_ms: int | None
) -> tuple[int, Readings] | None:
    """Return how many of its channel's readings in the delivery go before it, and that reading.

    With no start, it is the first.
    """
    # Both indexes on the channel are partial. Without `piecemeal`, all of the delivery is scanned.
    own = {"channel": channel_id, "piecemeal": delivery.logger_id is not None}
    blocks = Block.objects.filter(delivery=delivery, **own).order_by("start_ms")
    block = blocks.first() if start_ms is None else blocks.filter(start_ms__lte=start_ms).last()
    if block is None:
        return None
    readings = _unpacked(bytes(block.runs), bytes(block.values), None)
    rows = [0] if start_ms is None else np.flatnonzero(readings.start_ms == start_ms).tolist()
    if not rows:
        return None
    size = Func("values", function="octet_length", output_field=IntegerField())
    earlier = blocks.filter(start_ms__lt=block.start_ms).aggregate(size=Sum(size, default=0))
    return earlier["size"] // readings.values.itemsize + rows[0], readings[rows[0] : rows[0] + 1]


def latest_readings(channels: Sequence[Channel], before: datetime) -> dict[int, Readings]:
    """For each channel, its readings of the last 400 days before a time, the latest last."""
    return load_readings(channels, to_ms(before) - 400 * DAY_MS, to_ms(before))


def stored_span(project: Project) -> tuple[datetime, datetime] | None:
    in_force = Delivery.objects.filter(project=project, withdrawal=None)
    span = in_force.aggregate(start=Min("start"), end=Max("end"))
    return (span["start"], span["end"]) if span["start"] else None

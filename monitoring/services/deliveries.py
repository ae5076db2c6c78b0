"""The one way in for readings, be they from a file, a logger or the journal."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from monitoring.array_files import in_turn
from monitoring.arrays import Ints
from monitoring.instants import from_ms, to_ms
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Delivery, Withdrawal
from monitoring.packing import digest
from monitoring.precedence import compare
from monitoring.readers import ReadError
from monitoring.recipes import (
    ByChannel,
    from_original,
    from_table,
    stored_recipe,
    stored_settings,
    with_zone_offsets,
)
from monitoring.services.parsed_files import FileToRead
from monitoring.services.questions import carry_over
from monitoring.services.store import load_readings, store_position, write_blocks
from projects.errors import Conflict, Refusal
from projects.models import Project, Role
from projects.models.members import DATA_ENTRY
from projects.services.access import Actor
from projects.services.change import Change, changing

MOST_LISTED = 200
MOST_COMPARED_AT_ONCE = 1_000_000


@dataclass
class Tally:
    """What a delivery would bring, against what is stored."""

    new: int = 0
    identical: int = 0
    conflicting: int = 0
    conflicts: list[dict[str, Any]] = field(default_factory=list)


def tally(project: Project, readings: ByChannel, lines: Mapping[int, Ints] | None = None) -> Tally:
    found = Tally()
    offered = {pk: each for pk, each in readings.items() if len(each)}
    if not offered:
        return found
    channels = Channel.objects.filter(project=project).in_bulk(offered)
    if len(channels) < len(offered):
        raise Refusal(_("One of the channels has been removed. Map the columns again."))
    start_ms, end_ms = _span_ms(offered)
    # A large file is compared channel by channel, so that little is in memory at once.
    is_large = sum(map(len, offered.values())) > MOST_COMPARED_AT_ONCE
    stored: ByChannel = {}
    for pk, own in in_turn(offered.items()):
        if pk not in stored:
            wanted = [channels[pk]] if is_large else list(channels.values())
            stored = load_readings(wanted, start_ms, end_ms + 1)
        if not len(stored[pk]):
            found.new += len(own)
            continue
        compared = compare(own, stored[pk])
        found.new += int(compared.new.sum())
        found.identical += int(compared.identical.sum())
        found.conflicting += int(compared.conflicting.sum())
        found.conflicts += [
            {
                "channel": channels[pk].key,
                "time": from_ms(int(own.start_ms[row])).isoformat(),
                "line": int(lines[pk][row]) if lines else None,
                "stored": float(compared.stored_values[row]),
                "offered": float(own.values[row]),
            }
            for row in np.flatnonzero(compared.conflicting)[: MOST_LISTED - len(found.conflicts)]
        ]
    return found


def same_as(project: Project, readings: ByChannel) -> QuerySet[Delivery]:
    return Delivery.objects.filter(project=project, readings_sha256=digest(readings))


def deliver(
    change: Change, delivery: Delivery, readings: ByChannel, counted: Tally, sha256: str = ""
) -> Delivery:
    """`delivery` comes with its kind, original and recipe. `sha256` saves hashing them again."""
    if delivery.replaces and not delivery.reason.strip():
        raise Refusal(_("Say why the stored values are replaced."), "reason")
    if any(map(len, readings.values())):  # else a question keeps all of its values out
        delivery.start, delivery.end = map(from_ms, _span_ms(readings))
    delivery.recipe = with_zone_offsets(delivery.recipe, to_ms(delivery.start), to_ms(delivery.end))
    delivery.position = store_position(change.project) + 1
    delivery.readings_sha256 = sha256 or digest(readings)
    delivery.unreadable = delivery.unreadable or 0
    for name, value in vars(counted).items():
        setattr(delivery, name, value)
    total = sum(map(len, readings.values()))
    change.add(delivery, f"Stored {total:,} readings from {delivery}", delivery.reason)
    write_blocks(delivery, readings)
    return delivery


def withdraw_delivery(actor: Actor, delivery: Delivery, reason: str) -> Delivery:
    with changing(actor, delivery.project, Role.PLANT_MANAGER) as change:
        if delivery.entry_id:
            raise Refusal(_("These readings are a journal entry. Amend or strike out that entry."))
        withdraw(change, delivery, reason)
        return delivery


def withdraw(change: Change, delivery: Delivery, reason: str) -> None:
    if Withdrawal.objects.filter(delivery=delivery).exists():
        raise Conflict(_("This delivery has been withdrawn already."))
    position = store_position(change.project) + 1
    withdrawal = Withdrawal(delivery=delivery, position=position, reason=reason)
    change.add(withdrawal, f"Withdrew the readings from {delivery}", reason)


def let_replace(actor: Actor, kept_out: Delivery, reason: str) -> Delivery:
    """Delivers the same readings again, this time in place of those that they conflict with."""
    with changing(actor, kept_out.project, *DATA_ENTRY) as change:
        try:
            readings = reread(kept_out)
        except ReadError as error:
            raise Refusal(error) from error
        counted = tally(change.project, readings)
        if kept_out.entry_id or kept_out.is_withdrawn or not counted.conflicting:
            raise Refusal(_("No stored value stands in the way of this delivery’s."))
        original = ("kind", "file", "payload", "settings", "recipe", "logger", "unreadable")
        again = Delivery(**{name: getattr(kept_out, name) for name in original})
        again.replaces, again.reason = True, reason

        withdraw(change, kept_out, reason)
        deliver(change, again, readings, counted)
        carry_over(change, kept_out, again)
        return again


def reread(delivery: Delivery) -> ByChannel:
    if delivery.file is None:
        return from_original(delivery.payload.encode(), delivery.settings, delivery.recipe)
    recipe = stored_recipe(delivery.recipe, is_file=True)
    settings = stored_settings(delivery.settings, recipe)
    return from_table(FileToRead.stored(delivery.file).table_again(settings), recipe)


def _span_ms(readings: ByChannel) -> tuple[int, int]:
    filled = [each for each in readings.values() if len(each)]
    return int(min(r.start_ms[0] for r in filled)), int(max(r.end_ms[-1] for r in filled))

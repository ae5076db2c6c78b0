"""Readings written by hand: a journal entry that also delivers its values to the store."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Self, cast

import msgspec
import numpy as np
from django.db.models import QuerySet
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from monitoring.instants import from_ms, to_ms
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Delivery
from monitoring.models.journal import EntryKind, JournalEntry
from monitoring.precedence import compare
from monitoring.readers import Interval
from monitoring.readers.settings import StampSide
from monitoring.readers.spans import spans_ms
from monitoring.recipes import ByChannel, Mapped, Payload, Posted, Recipe, from_payload
from monitoring.services.deliveries import deliver, tally, withdraw
from monitoring.services.journal import next_version, sent_before, write
from monitoring.services.store import load_readings
from projects import formatting
from projects.errors import Refusal
from projects.models import Project, StoredFile
from projects.models.members import DATA_ENTRY
from projects.services.access import Actor
from projects.services.change import Change, changing

GRID_UNITS = ("month", "year")


@dataclass(frozen=True)
class HandReading:
    channel: Channel
    value: float
    start: datetime
    end: datetime | None = None  # a counter has none

    @classmethod
    def taken_at(cls, channel: Channel, value: float, at: datetime) -> Self:
        if channel.is_counter:
            return cls(channel, value, at)
        interval, side = hand_interval(channel), cast(StampSide, channel.hand_stamps)
        start_ms, end_ms = spans_ms(
            np.array([to_ms(at)]), interval, side, channel.project.time_zone
        )
        return cls(channel, value, from_ms(int(start_ms[0])), from_ms(int(end_ms[0])))

    def as_json(self) -> dict[str, Any]:
        return {
            "channel_id": self.channel.pk,
            "channel": self.channel.key,
            "unit": self.channel.unit,
            "value": self.value,
            "start": self.start.astimezone(UTC).isoformat(),
        }


def hand_interval(channel: Channel) -> Interval:
    return Interval.parse(channel.hand_interval or channel.project.methodology.interval)


def round_channels(project: Project) -> list[Channel]:
    return [each for each in _by_hand(project) if _grid_unit(each) is None]


def grid_channels(project: Project, unit: str) -> list[Channel]:
    return [each for each in _by_hand(project) if _grid_unit(each) == unit]


def _by_hand(project: Project) -> QuerySet[Channel]:
    """Any of an inventory's yearly figures may be typed in."""
    channels = Channel.objects.filter(project=project).select_related("asset", "project")
    return channels.filter(journal=True) if project.methodology.has_meters else channels


def _grid_unit(channel: Channel) -> str | None:
    interval = hand_interval(channel)
    in_grid = not channel.is_counter and interval.count == 1 and interval.unit in GRID_UNITS
    return interval.unit if in_grid else None


def save_readings(
    actor: Actor,
    project: Project,
    values: Mapping[str, Any],
    readings: Sequence[HandReading],
    files: Sequence[StoredFile] = (),
    once_key: str = "",
    amends: JournalEntry | None = None,
    reason: str = "",
) -> JournalEntry:
    """`values` holds kind, at and text. Without `amends`, a reason lets stored values be
    replaced."""
    with changing(actor, project, *DATA_ENTRY) as change:
        if not readings:
            raise Refusal(_("No value was entered, or none differs from those stored."))
        channels = dict.fromkeys(each.channel for each in readings)
        names = ", ".join(channel.display_name for channel in channels)
        content = {**values, "title": Truncator(names).chars(200)}
        content["readings"] = [each.as_json() for each in readings]
        entry = (
            next_version(amends, content, reason)
            if amends
            else JournalEntry(**content, reason=reason)
        )
        if earlier := sent_before(change, entry, files, once_key):
            return earlier
        write(change, entry, files)
        if amends:
            _withdraw_readings_of(change, amends, reason)
        _deliver(change, entry, readings, replaces=bool(reason) and not amends)
        return entry


def strike_out(actor: Actor, entry: JournalEntry, reason: str) -> JournalEntry:
    with changing(actor, entry.project, *DATA_ENTRY) as change:
        struck = write(change, next_version(entry, {"struck_out": True}, reason))
        _withdraw_readings_of(change, entry, reason)
        return struck


def _withdraw_readings_of(change: Change, entry: JournalEntry, reason: str) -> None:
    for delivery in entry.deliveries.filter(withdrawal=None):
        withdraw(change, delivery, reason)


def _deliver(
    change: Change, entry: JournalEntry, readings: Sequence[HandReading], replaces: bool
) -> None:
    payload = Payload(
        [Posted(each.channel.key, each.start, each.value, each.end) for each in readings]
    )
    channels = dict.fromkeys(each.channel for each in readings)
    columns = [Mapped(each.key, each.pk, each.unit, each.unit, each.reading) for each in channels]
    recipe = Recipe(time_zone=change.project.time_zone, columns=columns)
    found = from_payload(payload, recipe)
    if sum(map(len, found.values())) < len(readings):
        raise Refusal(_("A value such as −9999 stands for “missing”. Leave its field empty."))
    counted = tally(change.project, found)
    if entry.kind == EntryKind.READING:
        _require_no_twin(change.project, found)
    elif counted.conflicting and not replaces:
        raise Refusal(_("This changes stored values. Say why."), "reason")
    delivery = Delivery(
        kind=Delivery.Kind.JOURNAL,
        entry=entry,
        payload=msgspec.json.encode(payload).decode(),
        recipe=msgspec.to_builtins(recipe),
        replaces=replaces and counted.conflicting > 0,
        reason=entry.reason,
    )
    deliver(change, delivery, found, counted)


def _require_no_twin(project: Project, found: ByChannel) -> None:
    """Rounds are never quite on time, so their spans may overlap a little."""
    channels = Channel.objects.filter(project=project).in_bulk(found)
    for pk, own in found.items():
        at_ms = int(own.start_ms[0])
        stored = load_readings([channels[pk]], at_ms, at_ms + 1)[pk]
        near = stored[stored.start_ms >= at_ms - (own.end_ms[0] - at_ms) // 2]
        if compare(own, near).conflicting.any():
            message = _(
                "%(channel)s already has the value %(stored)s from %(time)s. "
                "Correct the time of reading, or amend the entry that holds it."
            )
            value, time = formatting.exact(near.values[-1]), from_ms(int(near.start_ms[-1]))
            facts = {"channel": channels[pk], "stored": value, "time": formatting.moment(time)}
            raise Refusal(message % facts, "at")

"""What the journal says of a span of time."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from django.utils import timezone

from monitoring.models.journal import READING_KINDS, EntryQuerySet, JournalEntry
from projects.models import Asset, Project


@dataclass(frozen=True)
class Downtime:
    asset: Asset | None  # None: the whole plant
    hours: float
    entries: list[JournalEntry]


def events_between(
    project: Project, start: datetime, end: datetime, last_id: int | None = None
) -> EntryQuerySet:
    """Entries other than readings, as last amended, oldest first.

    With `last_id`, the journal is read as it stood when that entry was its newest.
    """
    entries: EntryQuerySet = JournalEntry.objects.filter(project=project)
    if last_id is None:
        entries = entries.in_force()
    else:
        entries = entries.filter(pk__lte=last_id, struck_out=False)
        entries = entries.exclude(amendment__pk__lte=last_id)
    events = entries.exclude(kind__in=READING_KINDS).touching(start, end)
    return events.select_related("project", "asset", "created_by").order_by("at", "id")


def downtime_between(
    project: Project, start: datetime, end: datetime, last_id: int | None = None
) -> list[Downtime]:
    """For the whole plant first, then for each asset that had a stop of its own.

    An asset is also down while the whole plant is, and no hour counts twice.
    """
    stops: dict[Asset | None, list[JournalEntry]] = defaultdict(list)
    for entry in events_between(project, start, end, last_id).filter(downtime=True):
        stops[entry.asset].append(entry)
    of_plant = stops.get(None, [])
    return [
        Downtime(asset, _hours_down([*stops[asset], *of_plant], start, end), stops[asset])
        for asset in sorted(stops, key=lambda asset: asset.pk if asset else 0)
    ]


def _hours_down(entries: Iterable[JournalEntry], start: datetime, end: datetime) -> float:
    now = timezone.now()
    spans = sorted((each.at.timestamp(), (each.ended_at or now).timestamp()) for each in entries)
    seconds, reached = 0.0, start.timestamp()
    for first, last in spans:
        until = min(last, end.timestamp())
        seconds += max(0, until - max(first, reached))
        reached = max(reached, until)
    return seconds / 3600

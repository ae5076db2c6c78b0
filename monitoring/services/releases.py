"""Releases that the authority must hear of: their journal events, and the clock on each.

A release that is found in the readings opens an event with no cause, for a person to complete.
That the notice was sent is an entry of its own.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from monitoring.models.journal import EntryKind, JournalEntry
from monitoring.services.journal import next_version, write
from projects.errors import Refusal
from projects.messages import Name, Term, message_template
from projects.models import Asset, Project, Role
from projects.services.access import Actor, holders_of
from projects.services.change import Change, changing
from projects.services.notices import notify

FOUND_IN_READINGS = "Firedamp, from the readings"
NOTIFIERS = (Role.PLANT_MANAGER, Role.PROJECT_MANAGER)
SAME_EVENT_WITHIN = timedelta(hours=6)
_EVENT_KINDS = (EntryKind.EVENT, EntryKind.EMERGENCY, EntryKind.MAINTENANCE)
_SENT = "release-notified-"

_FOUND = message_template("release.found", "{asset}: {what}. Notify the authority")
_WHAT_TO_DO = message_template(
    "release.what_to_do",
    "Write its cause in the journal's event, and send the notice within {hours} hours of its "
    "start.",
)


@dataclass(frozen=True)
class Release:
    entry: JournalEntry  # as last amended
    due_at: datetime
    sent: JournalEntry | None  # the entry which records that the notice went out

    @property
    def has_cause(self) -> bool:
        return states_cause(self.entry)

    @property
    def hours_left(self) -> float:
        return (self.due_at - timezone.now()).total_seconds() / 3600

    @property
    def is_late(self) -> bool:
        return (self.sent.at if self.sent else timezone.now()) > self.due_at

    @property
    def is_open(self) -> bool:
        return not (self.sent and self.has_cause)


def is_repair(entry: JournalEntry) -> bool:
    is_work = entry.kind in (EntryKind.CALIBRATION, EntryKind.MAINTENANCE)
    return is_work and entry.downtime and entry.ended_at is not None


def states_cause(entry: JournalEntry) -> bool:
    """A person's own summary is a cause. That of an event which was opened for them is not."""
    is_written = entry.source != FOUND_IN_READINGS or bool(entry.text.strip())
    return entry.kind in _EVENT_KINDS and entry.asset_id is not None and is_written


def releases_of(project: Project) -> list[Release]:
    """Return those found in the readings and those written by hand, the newest first."""
    metered = project.methodology.metered
    if not (metered and metered.releases):
        return []
    checks = (each for each in project.methodology.checks if each.code in metered.releases.checks)
    kinds = {kind for check in checks for kind in check.assets}
    journal = JournalEntry.objects.filter(project=project).in_force()
    sent = {
        each.once_key or (each.original.once_key if each.original else ""): each
        for each in journal.filter(
            Q(once_key__startswith=_SENT) | Q(original__once_key__startswith=_SENT)
        ).select_related("original")
    }
    # Maintenance that stopped the asset is downtime of its meters, unless it released gas.
    events = journal.filter(kind__in=_EVENT_KINDS, asset__kind__in=kinds).filter(
        Q(source=FOUND_IN_READINGS) | ~Q(kind=EntryKind.MAINTENANCE, downtime=True)
    )
    within = timedelta(hours=metered.releases.notify_within_hours)
    return [
        Release(entry, entry.at + within, sent.get(f"{_SENT}{entry.number}"))
        for entry in events.select_related("project", "asset")
    ]


def release_of(entry: JournalEntry) -> Release | None:
    found = (each for each in releases_of(entry.project) if each.entry.number == entry.number)
    return next(found, None)


def require_release(entry: JournalEntry) -> Release:
    if release := release_of(entry):
        return release
    raise Refusal(_("This entry is no venting or flaring event, so it needs no notice."))


def record_notice(actor: Actor, entry: JournalEntry, at: datetime, text: str = "") -> JournalEntry:
    """Record that the authority was told at that time."""
    with changing(actor, entry.project, *NOTIFIERS) as change:
        release = require_release(entry)
        if release.sent:
            raise Refusal(_("The notice is recorded already. Amend that entry if it is wrong."))
        if at < release.entry.at:
            raise Refusal(_("The notice cannot have been sent before the event began."), "at")
        title = _("The authority was notified of %(entry)s") % {"entry": release.entry}
        sent = JournalEntry(kind=EntryKind.EVENT, at=at, title=title[:200], text=text)
        sent.once_key = f"{_SENT}{entry.number}"
        return write(change, sent)


def open_releases(
    change: Change, asset: Asset, what: str, stretches: Iterable[tuple[datetime, datetime]]
) -> None:
    """Open an event for each stretch that the journal lacks, or lengthen one that it continues."""
    entries = JournalEntry.objects.filter(project=change.project, asset=asset)
    opened = entries.filter(source=FOUND_IN_READINGS).latest_versions()
    for start, end in _joined(stretches):
        # One that was struck out stays closed.
        if opened.filter(at__lte=start, ended_at__gte=end).exists():
            continue
        near = opened.filter(at__lte=end, ended_at__gte=start - SAME_EVENT_WITHIN)
        if going_on := near.filter(text="", struck_out=False).first():
            times = {"at": min(start, going_on.at), "ended_at": max(end, going_on.ended_at or end)}
            write(change, next_version(going_on, times, "The readings show that it went on."))
            continue
        entry = JournalEntry(kind=EntryKind.EVENT, at=start, ended_at=end, asset=asset)
        entry.title, entry.source = f"{asset}: {what}"[:200], FOUND_IN_READINGS
        _tell_managers(write(change, entry), asset, what)


def _joined(stretches: Iterable[tuple[datetime, datetime]]) -> list[tuple[datetime, datetime]]:
    joined: list[tuple[datetime, datetime]] = []
    for start, end in sorted(stretches):
        if joined and start - joined[-1][1] <= SAME_EVENT_WITHIN:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined


def _tell_managers(entry: JournalEntry, asset: Asset, what: str) -> None:
    project, metered = entry.project, entry.project.methodology.metered
    assert metered and metered.releases
    notify(
        project,
        holders_of(project, *NOTIFIERS),
        _FOUND(asset=Name("asset", asset.key, str(asset)), what=Term(what)),
        _WHAT_TO_DO(hours=metered.releases.notify_within_hours),
        entry.get_absolute_url(),
        f"release-{entry.number}",
    )

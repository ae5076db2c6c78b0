"""Writing the journal. Nothing here needs Redis."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.models.journal import READING_KINDS, EntryKind, JournalAttachment, JournalEntry
from projects import formatting
from projects.errors import Conflict, Refusal
from projects.models import Asset, Project, Role, StoredFile, User
from projects.models.members import DATA_ENTRY
from projects.services.access import Actor, holders_of
from projects.services.change import Change, changing
from projects.services.notices import notify

CLOCK_SLACK = timedelta(minutes=15)
IN_THE_FUTURE = gettext_lazy("%(time)s lies in the future. The journal records what has happened.")
# With no key from the sender, the very same entry within this time is taken for a resend.
RESEND_WINDOW = timedelta(minutes=10)
CONTENT = (
    *("kind", "at", "ended_at", "downtime", "asset", "title", "text", "corrective_action"),
    *("readings", "struck_out"),
)


def add_entry(
    actor: Actor,
    project: Project,
    values: Mapping[str, Any],
    files: Sequence[StoredFile] = (),
    once_key: str = "",
) -> JournalEntry:
    """Any kind but readings, which `hand_readings` saves."""
    with changing(actor, project, *DATA_ENTRY) as change:
        entry = JournalEntry(**values)
        _require_no_readings(entry)
        return sent_before(change, entry, files, once_key) or write(change, entry, files)


def amend_entry(
    actor: Actor,
    entry: JournalEntry,
    values: Mapping[str, Any],
    reason: str,
    files: Sequence[StoredFile] = (),
) -> JournalEntry:
    """The files are added to those that the entry has."""
    with changing(actor, entry.project, *DATA_ENTRY) as change:
        amended = next_version(entry, values, reason)
        _require_no_readings(entry)
        _require_no_readings(amended)
        return sent_before(change, amended, files) or write(change, amended, files)


def record_alarm(
    actor: Actor,
    project: Project,
    *,
    source: str,
    at: datetime,
    title: str,
    key: str = "",
    text: str = "",
    asset: Asset | None = None,
    ended_at: datetime | None = None,
    downtime: bool = False,
) -> JournalEntry:
    """An alarm is known by its sender's key, else by its time, title and asset. Sent again it
    changes nothing, unless it now brings the end that the journal lacks."""
    once_key = _digest([source, key] if key else [source, at, title, asset])
    with changing(actor, project, *DATA_ENTRY) as change:
        if known := JournalEntry.objects.filter(project=project, once_key=once_key).first():
            return _end_alarm(change, known.versions().latest("id"), ended_at)
        alarm = JournalEntry(kind=EntryKind.EMERGENCY, at=at, ended_at=ended_at, asset=asset)
        alarm.title, alarm.text, alarm.downtime = title, text, downtime
        alarm.source, alarm.once_key = source, once_key
        return write(change, alarm)


def _end_alarm(change: Change, alarm: JournalEntry, ended_at: datetime | None) -> JournalEntry:
    if ended_at is None or alarm.ended_at or alarm.struck_out:
        return alarm
    return write(change, next_version(alarm, {"ended_at": ended_at}, "The logger sent its end."))


def next_version(entry: JournalEntry, values: Mapping[str, Any], reason: str) -> JournalEntry:
    if not reason.strip():
        raise Refusal(_("Say why the entry is amended."), "reason")
    content = {field: getattr(entry, field) for field in CONTENT} | dict(values)
    return JournalEntry(
        **content, amends=entry, original_id=entry.number, source=entry.source, reason=reason
    )


def sent_before(
    change: Change, entry: JournalEntry, files: Sequence[StoredFile], once_key: str = ""
) -> JournalEntry | None:
    """The entry that an earlier sending of the same thing made. Marks this one to be found so.

    A form that comes back with its old key and other content, as after the Back button, is a
    new entry: dropping it would lose what was typed.
    """
    content = [getattr(entry, field) for field in CONTENT]
    entry.once_key = once_key
    entry.content_hash = _digest([content, entry.amends, entry.reason, files, change.actor])
    same = JournalEntry.objects.filter(project=change.project, content_hash=entry.content_hash)
    if entry.amends:
        same = same.filter(amends=entry.amends)
    elif once_key:
        same = same.filter(once_key=once_key)
    else:
        same = same.latest_versions().filter(created_at__gt=timezone.now() - RESEND_WINDOW)
    found: JournalEntry | None = same.first()
    return found


def entry_sent_with(author: User, project: Project, once_key: str) -> JournalEntry | None:
    """Return the entry that a device has already sent. A device never uses a key twice."""
    own = JournalEntry.objects.filter(project=project, created_by=author, once_key=once_key)
    found: JournalEntry | None = own.first() if once_key.isalnum() else None
    return found


def write(change: Change, entry: JournalEntry, files: Sequence[StoredFile] = ()) -> JournalEntry:
    require_past(entry.at, "at")
    require_past(entry.ended_at, "ended_at")
    if earlier := entry.amends:
        require_latest(earlier)
        _require_difference(earlier, entry, files)
    entry.project = change.project
    verb = "Struck out" if entry.struck_out else "Amended" if earlier else "Added"
    change.add(entry, f"{verb} journal entry {entry}", entry.reason)
    for file in dict.fromkeys([*(earlier.files if earlier else ()), *files]):
        change.add(JournalAttachment(entry=entry, file=file))
    if entry.kind == EntryKind.EMERGENCY and not entry.struck_out:
        _tell_plant_manager(change, entry)
    return entry


def require_past(moment: datetime | None, field: str) -> None:
    if moment and moment > timezone.now() + CLOCK_SLACK:
        raise Refusal(IN_THE_FUTURE % {"time": formatting.moment(moment)}, field)


def require_latest(entry: JournalEntry) -> None:
    if later := JournalEntry.objects.filter(amends=entry).first():
        raise Conflict(
            _(
                "%(name)s has amended this entry meanwhile, so nothing was saved. "
                "Open its latest version and amend that."
            )
            % {"name": later.author}
        )


def _require_difference(old: JournalEntry, new: JournalEntry, files: Sequence[StoredFile]) -> None:
    before, after = ([getattr(each, field) for field in CONTENT] for each in (old, new))
    if _digest(before) == _digest(after) and set(files) <= set(old.files):
        raise Refusal(_("Nothing differs from the entry as it stands. Change something first."))


def _require_no_readings(entry: JournalEntry) -> None:
    if entry.kind in READING_KINDS or entry.readings:
        raise Refusal(_("Readings are written on the round sheet or in the grid."), "kind")


def _tell_plant_manager(change: Change, entry: JournalEntry) -> None:
    notify(
        change.project,
        [user for user in holders_of(change.project, Role.PLANT_MANAGER) if user != change.actor],
        _("Emergency or alarm: %(entry)s") % {"entry": entry},
        entry.text,
        entry.get_absolute_url(),
        once_key=f"emergency-{entry.number}",
    )


def _digest(parts: object) -> str:
    def spelled(value: Any) -> object:
        if isinstance(value, datetime):
            return value.astimezone(UTC).isoformat()
        return getattr(value, "pk", None) or str(value)

    return hashlib.sha256(json.dumps(parts, default=spelled, sort_keys=True).encode()).hexdigest()

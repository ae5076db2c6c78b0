"""The journal as a table to download. A round has a row for each of its readings."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import QuerySet
from django.http import FileResponse

from monitoring.models.journal import JournalEntry
from projects.web.tables import table_download

HEADER = [
    *("Entry", "Time", "Ended", "Kind", "Asset", "Summary", "Details", "Corrective action"),
    *(
        "Downtime, h",
        "Channel",
        "Value from",
        "Value",
        "Unit",
        "Written by",
        "Saved",
        "Amended because",
        "Struck out",
    ),
]


def journal_download(entries: QuerySet[JournalEntry], extension: str) -> FileResponse:
    rows = (row for entry in entries.iterator(500) for row in _rows(entry))
    return table_download("journal", extension, HEADER, rows)


def _rows(entry: JournalEntry) -> Iterator[list[object]]:
    for each in entry.readings or [{}]:
        yield [
            *(entry.number, entry.at, entry.ended_at, entry.get_kind_display(), entry.asset),
            *(entry.title, entry.text, entry.corrective_action, entry.downtime_hours),
            each.get("channel"),
            datetime.fromisoformat(each["start"]) if each else None,
            *(each.get("value"), each.get("unit"), entry.author, entry.created_at),
            *(entry.reason, entry.struck_out),
        ]

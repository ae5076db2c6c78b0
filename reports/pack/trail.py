"""The audit trail as a pack holds it, and the records as they stood at its end. No database."""

from collections import defaultdict
from collections.abc import Iterable
from hashlib import sha256
from typing import Any

import msgspec

from projects.models.audit import CHAIN_START

Record = dict[str, Any]
_EVENT = tuple[str, int, int, str, int | None, str, str, str, str, str, str, str]


class Records:
    """Each record as its last event left it."""

    def __init__(self, events: Iterable[tuple[str, str, str]]) -> None:
        """`events` gives, oldest first, each record's type, its id and its fields as JSON."""
        self._texts: dict[str, dict[str, str]] = defaultdict(dict)
        for record_type, record_id, after in events:
            self._texts[record_type][record_id] = after

    def get(self, record_type: str, record_id: object) -> Record:
        """Return no fields for a record that the trail does not know."""
        return msgspec.json.decode(self._texts[record_type].get(str(record_id), "{}"), type=dict)

    def all(self, record_type: str) -> list[Record]:
        """Return those that are not removed, oldest first."""
        found = (self.get(record_type, record_id) for record_id in self._texts[record_type])
        return [record for record in found if not record.get("removed")]

    def calibrations_in_force(self) -> list[Record]:
        decisions = self.all("monitoring.calibrationdecision")
        approved = {each["calibration_id"] for each in decisions if each["approved"]}
        admitted = [
            each
            for each in self.all("monitoring.calibration")
            if each["supersedes_id"] is None or each["id"] in approved
        ]
        superseded = {each["supersedes_id"] for each in admitted}
        return [each for each in admitted if not each["voids"] and each["id"] not in superseded]

    def last_submission_of(self, fingerprint: str) -> Record:
        for submission in reversed(self.all("reports.submission")):
            if self.get("calculations.run", submission["run_id"]).get("fingerprint") == fingerprint:
                return submission
        return {}


class Trail:
    def __init__(self, content: bytes) -> None:
        self.hashes: list[str] = []
        self.broken_lines: list[int] = []  # those that do not follow from the line before
        self._events: list[tuple[str, str, str]] = []
        for number, line in enumerate(content.splitlines(), 1):
            previous, *_, record_type, record_id, _, after = msgspec.json.decode(line, type=_EVENT)
            if previous != self.head:
                self.broken_lines.append(number)
            self.hashes.append(sha256(line).hexdigest())
            self._events.append((record_type, record_id, after))

    @property
    def head(self) -> str:
        return self.hashes[-1] if self.hashes else CHAIN_START

    def records(self, head: str = "") -> Records:
        """Return the records as they stood at that head, or else at the trail's end."""
        count = self.hashes.index(head) + 1 if head in self.hashes else len(self.hashes)
        return Records(self._events[:count])

"""Regular backups into MRV_BACKUP_DIR, of which the newest are kept."""

import os
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from mrv_site.embedded.locks import is_locked, locked
from projects.errors import Refusal

from . import tables
from .create import create_backup, require_whole

NAME_PATTERN = "firedamp-%Y%m%dT%H%M%SZ.zip"


@dataclass(frozen=True)
class BackupPlan:
    folder: Path
    hours: int = 24
    keep: int = 14

    @classmethod
    def from_environment(cls) -> "BackupPlan | None":
        if not (folder := os.environ.get("MRV_BACKUP_DIR")):
            return None
        return cls(
            Path(folder).expanduser().resolve(),
            hours=_count("MRV_BACKUP_HOURS", cls.hours),
            keep=_count("MRV_BACKUP_KEEP", cls.keep),
        )

    def run_if_due(self, now: datetime) -> None:
        """Goes by the newest backup's age, so one that was missed is made at the next chance."""
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = self.folder / ".backup.lock"
        if is_locked(lock):
            return
        with locked(lock):
            # Backups of an empty instance must not push out those that it is waiting to restore.
            if self._is_due(now) and not tables.instance_is_empty():
                self._back_up(now)

    def _is_due(self, now: datetime) -> bool:
        recent = now - timedelta(hours=self.hours)
        return not any(recent < made_at <= now for made_at in self._existing())

    def _back_up(self, now: datetime) -> None:
        for abandoned in self.folder.glob(".firedamp-*Z.zip-*.partial"):
            abandoned.unlink()
        path = self.folder / now.astimezone(UTC).strftime(NAME_PATTERN)
        # Before pruning: older backups may hold the only good copy of a lost file.
        require_whole(path, create_backup(path))
        earlier = [old for made_at, old in sorted(self._existing().items()) if made_at <= now]
        for old in earlier[: -self.keep]:
            old.unlink()

    def _existing(self) -> dict[datetime, Path]:
        """Only those that we named; anything else in the folder is left alone."""
        found = {}
        for path in self.folder.iterdir():
            with suppress(ValueError):
                found[datetime.strptime(path.name, NAME_PATTERN).replace(tzinfo=UTC)] = path
        return found


def _count(variable: str, default: int) -> int:
    text = os.environ.get(variable) or str(default)
    if not (text.isdecimal() and int(text) > 0):
        raise Refusal(f"{variable} is {text!r}. Set it to a whole number from 1 up.")
    return int(text)

"""What parsing a file left behind, among the stored files. All of it can be made again.

Each is named like a hash, so that backups pass it over.
"""

import logging
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import IO, TypeVar

import msgspec
from django.core.files import File
from django.core.files.storage import default_storage
from django.utils import timezone
from django.utils.translation import gettext as _

from monitoring.array_files import map_record
from monitoring.models.deliveries import Delivery
from monitoring.parsing.capped import INDEX, ORIGINAL, OUTCOME, TABLE
from monitoring.parsing.outcomes import Outcome, Request
from projects.models import Project
from projects.services.files import StorageFailure

logger = logging.getLogger(__name__)
Record = TypeVar("Record")
FOLDER = "parsed"
KEPT_FOR = timedelta(days=1)


class KeptParses:
    """Those of one file in one project."""

    def __init__(self, project: Project, sha256: str) -> None:
        self.folder = f"{FOLDER}/{project.pk}/{sha256}"

    def path(self, kind: str, key: str) -> str:
        return f"{self.folder}/{kind}/{key}"

    def outcome_for(self, request: Request) -> Outcome | None:
        for key in _listed(f"{self.folder}/{OUTCOME}")[1]:
            with (
                suppress(FileNotFoundError, msgspec.DecodeError),
                default_storage.open(self.path(OUTCOME, key)) as file,
            ):
                outcome = msgspec.json.decode(file.read(), type=Outcome)
                if outcome.answers(request):
                    return outcome
        return None

    def record(self, kind: str, key: str, record_type: type[Record]) -> Record | None:
        """One that is cut short, as by a full disk, counts as absent."""
        with (
            suppress(FileNotFoundError, ValueError),
            default_storage.open(self.path(kind, key)) as file,
        ):
            return map_record(file, record_type)
        return None

    def keep_all(self, folder: Path, outcome: Outcome) -> None:
        """The outcome goes last, as it tells others that the rest is there."""
        key = outcome.request.key
        for kind, own_key in ((TABLE, key), (INDEX, outcome.index_key), (OUTCOME, key)):
            if (folder / kind).exists():
                with (folder / kind).open("rb") as file:
                    self.keep(kind, own_key, file)

    def keep(self, kind: str, key: str, content: IO[bytes]) -> None:
        path = self.path(kind, key)
        try:
            default_storage.delete(path)
            if (saved := default_storage.save(path, File(content))) != path:
                default_storage.delete(saved)  # another process kept the same meanwhile
        except Exception as error:  # each storage backend has error classes of its own
            logger.error("Could not store %s: %s", path, error)
            message = _(
                "The server could not keep what it read of the file. Try again; if it keeps "
                "failing, ask whoever runs the server to check its storage."
            )
            raise StorageFailure(message) from error

    def purge(self, *kinds: str, older_than: timedelta = timedelta()) -> None:
        for kind in kinds:
            for key in _listed(f"{self.folder}/{kind}")[1]:
                with suppress(FileNotFoundError):
                    written = default_storage.get_modified_time(self.path(kind, key))
                    if written <= timezone.now() - older_than:
                        default_storage.delete(self.path(kind, key))
            with suppress(OSError):  # a folder goes only if it is empty
                default_storage.delete(f"{self.folder}/{kind}")
        with suppress(OSError):
            default_storage.delete(self.folder)


def purge_kept_parses(project: Project) -> None:
    """After a day, only the indexes of files that were imported stay."""
    imported = set(Delivery.objects.filter(project=project).values_list("file__sha256", flat=True))
    for sha256 in _listed(f"{FOLDER}/{project.pk}")[0]:
        kinds = [OUTCOME, TABLE, ORIGINAL, *([] if sha256 in imported else [INDEX])]
        KeptParses(project, sha256).purge(*kinds, older_than=KEPT_FOR)


def _listed(folder: str) -> tuple[list[str], list[str]]:
    try:
        return default_storage.listdir(folder)
    except FileNotFoundError:
        return [], []

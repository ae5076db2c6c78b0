"""A file's table and line index for a request or a job: parsed once, elsewhere, and kept."""

import hashlib
import io
import logging
import shutil
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self, TypeVar

import msgspec
from django.conf import settings as site_settings
from django.core.files.storage import default_storage
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.array_files import write_record
from monitoring.parsing.capped import INDEX, ORIGINAL, OUTCOME, TABLE, GaveUpError, parse_capped
from monitoring.parsing.line_index import LineIndex, index_of
from monitoring.parsing.outcomes import Outcome, Request, index_key
from monitoring.readers import Options, Settings, Table, limits, read_again
from monitoring.readers.reading import noting_zone, parse
from monitoring.readers.workbooks import is_workbook
from monitoring.services.kept_parses import KeptParses
from projects.errors import Refusal
from projects.models import Project, StoredFile
from projects.models.files import storage_name
from projects.services.files import StorageFailure
from projects.services.jobs import Running
from projects.services.waiting import can_wait, shared_job, wait_for

logger = logging.getLogger(__name__)
Record = TypeVar("Record")
Progress = Callable[[float, str], None]
SMALL_BYTES = 256 * 1024
SMALL_CELLS = 4_000_000
STAGES = {
    "cells": (0.1, gettext_lazy("Splitting the file into cells")),
    "layout": (0.35, gettext_lazy("Finding the times and the columns")),
    "values": (0.7, gettext_lazy("Reading the values")),
    "index": (0.85, gettext_lazy("Indexing the lines")),
}


def is_small(content: bytes) -> bool:
    """Whether it is sure to be read in a moment. Of a workbook, the size does not tell."""
    if len(content) > SMALL_BYTES or is_workbook(content):
        return False
    lines = content.splitlines()
    return len(lines) * max(map(len, lines), default=0) <= SMALL_CELLS


def read_here(project: Project, name: str, content: bytes, options: Options) -> Table:
    """In this process, as a command does. The index of a file that is not small is kept."""
    parsed = parse(content, options, name, project.time_zone)
    if not is_small(content):
        kept = KeptParses(project, hashlib.sha256(content).hexdigest())
        try:
            with TemporaryDirectory() as folder:
                write_record(path := Path(folder, INDEX), index_of(parsed))
                with path.open("rb") as file:
                    kept.keep(INDEX, index_key(parsed.table.settings), file)
        except (OSError, StorageFailure) as error:
            logger.warning("%s will be indexed when a line is first opened: %s", name, error)
    return noting_zone(parsed.table, parsed.stated, options)


@dataclass
class FileToRead:
    """Its methods raise `ReadError`; and `StillWorking`, if it has a limit to its patience."""

    project: Project
    name: str
    sha256: str
    size_bytes: int
    content: bytes | None = None  # of one that is not stored
    patience_s: float | None = None
    progress: Progress | None = None  # of the job that asks

    @classmethod
    def stored(cls, file: StoredFile, **how: Any) -> Self:
        return cls(file.project, file.name, file.sha256, file.size_bytes, **how)

    @classmethod
    def posted(cls, project: Project, name: str, content: bytes) -> Self:
        limits.check_upload_size(len(content), name)
        return cls(project, name, hashlib.sha256(content).hexdigest(), len(content), content)

    @cached_property
    def small_content(self) -> bytes | None:
        """A small file is read on the spot, which is quicker than to ask a worker."""
        if self.size_bytes > SMALL_BYTES:
            return None
        content = StoredFile(sha256=self.sha256).read() if self.content is None else self.content
        return content if is_small(content) else None

    @cached_property
    def kept(self) -> KeptParses:
        return KeptParses(self.project, self.sha256)

    def table(self, options: Options) -> Table:
        if self.small_content is not None:
            return read_here(self.project, self.name, self.small_content, options)
        table, outcome = self._table(Request(options=options, usual_zone=self.project.time_zone))
        settings = msgspec.structs.replace(table.settings, marks=options.marks)
        return noting_zone(replace(table, settings=settings), outcome.stated, options)

    def table_again(self, settings: Settings) -> Table:
        if self.small_content is not None:
            return read_again(self.small_content, settings, self.name)
        return self._table(Request(settings=settings))[0]

    def line_index(self, settings: Settings) -> LineIndex:
        if index := self.kept.record(INDEX, index_key(settings), LineIndex):
            return index
        request = Request(settings=settings, only_index=True)

        def look() -> LineIndex | None:
            outcome = self._outcome(request)
            return self.kept.record(INDEX, outcome.index_key, LineIndex) if outcome else None

        return self._found(request, look)

    def _table(self, request: Request) -> tuple[Table, Outcome]:
        def look() -> tuple[Table, Outcome] | None:
            outcome = self._outcome(request)
            table = outcome and self.kept.record(TABLE, outcome.request.key, Table)
            return (table, outcome) if table and outcome else None

        return self._found(request, look)

    def _outcome(self, request: Request) -> Outcome | None:
        outcome = self.kept.outcome_for(request)
        if outcome and outcome.failure:
            raise outcome.failure.as_error(self.name)
        return outcome

    def _found(self, request: Request, look: Callable[[], Record | None]) -> Record:
        was_parsed = self.kept.outcome_for(request)
        if (found := look()) is not None:
            return found
        if was_parsed:  # but its table or index is gone
            default_storage.delete(self.kept.path(OUTCOME, was_parsed.request.key))
        try:
            if can_wait():
                self._have_parsed(request)
            else:
                self.parse(request)
        except GaveUpError as error:
            error.file = self.name
            raise
        if (found := look()) is None:
            raise StorageFailure(_("What was read of %s has been lost. Try again.") % self.name)
        return found

    def _have_parsed(self, request: Request) -> None:
        if self.content is not None:
            self.kept.keep(ORIGINAL, self.sha256, io.BytesIO(self.content))
        title = _("Read %(file)s") % {"file": self.name}
        asked = msgspec.json.encode(request).decode()
        job = shared_job(self.project, title, parse_job, self.sha256, asked)
        if error := wait_for(job, self.patience_s).error:
            raise GaveUpError(error)

    def parse(self, request: Request) -> None:
        """In a child of this process, under the cap on memory."""

        def on_stage(stage: str) -> None:
            if self.progress and stage in STAGES:
                share, step = STAGES[stage]
                self.progress(share, str(step))

        with TemporaryDirectory(prefix="firedamp-") as name:
            folder = Path(name)
            self._copy_to(folder / ORIGINAL)
            outcome = parse_capped(folder, request, site_settings.READER_MEMORY_MB, on_stage)
            self.kept.keep_all(folder, outcome)

    def _copy_to(self, path: Path) -> None:
        if self.content is not None:
            path.write_bytes(self.content)
            return
        posted = self.kept.path(ORIGINAL, self.sha256)
        source = posted if default_storage.exists(posted) else storage_name(self.sha256)
        with default_storage.open(source) as original, path.open("wb") as copy:
            shutil.copyfileobj(original, copy)


def parse_job(running: Running, sha256: str, asked: str) -> str:
    """A file that cannot be read is an outcome too. The job fails only if it has to give up."""
    file = FileToRead(running.project, "", sha256, 0, progress=running.progress)
    request = msgspec.json.decode(asked, type=Request)
    try:
        if not file.kept.outcome_for(request):
            file.parse(request)
    except GaveUpError as error:
        raise Refusal(error) from error
    return running.project.url("imports")

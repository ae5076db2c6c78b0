"""Reading and writing the ZIP file itself."""

import hashlib
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import msgspec

from projects.errors import Refusal

from . import manifest

PRODUCT = "firedamp-backup"
CHUNK_BYTES = 1 << 20
UNREADABLE = (BadZipFile, KeyError, EOFError, NotImplementedError, zlib.error, msgspec.DecodeError)


@contextmanager
def writing(path: Path) -> Iterator[ZipFile]:
    """The file appears whole and on disk, or not at all; only its owner can read it."""
    try:
        descriptor, draft = tempfile.mkstemp(
            dir=path.parent, prefix=f".{path.name}-", suffix=".partial"
        )
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path.parent)) from None
    try:
        with os.fdopen(descriptor, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                yield archive
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def add(archive: ZipFile, member: str, content: Iterable[bytes | memoryview]) -> str:
    """Returns the content's SHA-256."""
    digest = hashlib.sha256()
    with archive.open(member, "w", force_zip64=True) as target:
        for chunk in content:
            digest.update(chunk)
            target.write(chunk)
    return digest.hexdigest()


def chunks(file: IO[bytes]) -> Iterator[bytes]:
    while chunk := file.read(CHUNK_BYTES):
        yield chunk


def sha256(file: IO[bytes]) -> str:
    digest = hashlib.sha256()
    for chunk in chunks(file):
        digest.update(chunk)
    return digest.hexdigest()


def header(path: Path) -> manifest.Header | None:
    """None if the file is not a backup."""
    try:
        with ZipFile(path) as archive:
            found = msgspec.json.decode(archive.read(manifest.NAME), type=manifest.Header)
    except UNREADABLE:
        return None
    return found if found.product == PRODUCT else None


def verify(path: Path) -> manifest.Manifest:
    """Reads every byte, so that damage is found before anything is changed."""
    found = header(path)
    if found is None:
        raise Refusal(
            f"{path} is not a Firedamp backup, or only part of one. "
            "Give a file that `mrv backup` wrote."
        )
    if found.format > manifest.FORMAT:
        raise Refusal(too_new(path, found))
    member = manifest.NAME
    try:
        with ZipFile(path) as archive:
            contents = msgspec.json.decode(archive.read(member), type=manifest.Manifest)
            entries: list[manifest.Table | manifest.File] = [*contents.tables, *contents.files]
            for entry in entries:
                member = entry.member
                with archive.open(member) as file:
                    if sha256(file) != entry.sha256 or {"", ".."} & set(member.split("/")):
                        raise BadZipFile(member)
    except UNREADABLE:
        raise Refusal(
            f"{path} is damaged: {member} is missing or not as it was written. "
            "Nothing was restored; use another copy."
        ) from None
    return contents


def too_new(path: Path, found: manifest.Header) -> str:
    return (
        f"{path} was written by Firedamp {found.version}, which is newer than this one. "
        "Install that version or a later one to restore it."
    )

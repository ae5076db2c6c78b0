"""Stored files out of Django's storage and back into it, be that a folder or a bucket."""

import posixpath
import re
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import ZipFile

from django.core.files import File as DjangoFile
from django.core.files.storage import default_storage

from projects.errors import Refusal
from projects.models.files import StoredFile, storage_name

from . import archive as archives
from .manifest import File, file_member

HASH_NAME = re.compile("[0-9a-f]{64}")


def recorded_names() -> set[str]:
    hashes = StoredFile.objects.order_by().values_list("sha256", flat=True).distinct()
    return set(map(storage_name, hashes))


def dump(archive: ZipFile, recorded: set[str]) -> list[File]:
    """Bytes are stored before their row and never change, so the snapshot's files are all there.

    A file named by a hash but with no row is an upload still under way, or one that failed.
    """
    files = []
    for name in _names(""):
        if name in recorded or not HASH_NAME.match(posixpath.basename(name)):
            with default_storage.open(name) as content:
                sha256 = archives.add(archive, file_member(name), archives.chunks(content))
            files.append(File(name, sha256))
    return files


def lost_or_altered(recorded: set[str], files: list[File]) -> list[str]:
    return sorted(
        recorded - {file.name for file in files if file.name == storage_name(file.sha256)}
    )


def load(archive: ZipFile, files: list[File]) -> None:
    for file in files:
        if default_storage.exists(file.name):
            with default_storage.open(file.name) as present:
                sha256 = archives.sha256(present)
            if sha256 == file.sha256 or storage_name(sha256) == file.name:
                continue
            default_storage.delete(file.name)
        with archive.open(file.member) as content:
            default_storage.save(file.name, DjangoFile(content))


@contextmanager
def storage_errors_explained() -> Iterator[None]:
    try:
        yield
    except OSError:
        raise
    except Exception as error:  # each storage backend has error classes of its own
        raise Refusal(
            f"The file storage cannot be used: {error}. Check the MRV_S3_ and AWS_ variables."
        ) from error


def _names(folder: str) -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:  # nothing has been stored yet
        return
    yield from (posixpath.join(folder, name) for name in sorted(files))
    for name in sorted(folders):
        yield from _names(posixpath.join(folder, name))

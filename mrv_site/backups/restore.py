"""Restoring a backup, written by this version or any earlier one, into an empty instance."""

from pathlib import Path
from zipfile import ZipFile

from django.db import IntegrityError, connection, transaction
from django.db.migrations.loader import MigrationLoader

from mrv_site import schema
from projects.errors import Refusal

from . import archive as archives
from . import files, tables
from .manifest import Manifest


def restore_backup(path: Path) -> Manifest:
    contents = archives.verify(path)
    if schema.unknown_migrations(set(contents.migrations), MigrationLoader(None)):
        raise Refusal(archives.too_new(path, contents))
    with schema.locked(), ZipFile(path) as archive:
        _require_empty_instance()
        # Files first: if this is cut short the instance is still empty, and it can be run again.
        with files.storage_errors_explained():
            files.load(archive, contents.files)
        try:
            _replace_tables(archive, contents)
        except IntegrityError as error:
            raise Refusal(
                f"The rows in {path} contradict each other, so nothing was restored. "
                f"Use an earlier backup. PostgreSQL says: {error}"
            ) from error
        schema.migrate()
    return contents


def _replace_tables(archive: ZipFile, contents: Manifest) -> None:
    with transaction.atomic(durable=True), connection.cursor() as cursor:
        cursor.execute("SET LOCAL statement_timeout = 0")
        tables.lock_all()
        _require_empty_instance()  # again, for someone may have begun to use it meanwhile
        tables.rebuild(contents.migrations)
        tables.load(archive, contents.tables)


def _require_empty_instance() -> None:
    if not tables.instance_is_empty():
        raise Refusal(
            "This instance already has users or projects, and a restore never overwrites them. "
            "Set MRV_DATA_DIR to a new folder, or DATABASE_URL to a new database."
        )

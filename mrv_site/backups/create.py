"""Writing a backup, while people carry on working."""

from importlib import metadata
from pathlib import Path

import msgspec
from django.conf import settings
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from projects.errors import Refusal

from . import archive as archives
from . import files, manifest, tables


def create_backup(path: Path) -> manifest.Manifest:
    _require_safe_to_replace(path)
    with archives.writing(path) as archive:
        with tables.snapshot():
            created_at = timezone.now()
            migrations = sorted(MigrationRecorder(connection).applied_migrations())
            recorded = files.recorded_names()
            dumped_tables = tables.dump(archive)
        with files.storage_errors_explained():
            dumped_files = files.dump(archive, recorded)
        contents = manifest.Manifest(
            product=archives.PRODUCT,
            format=manifest.FORMAT,
            version=metadata.version("firedamp"),
            created_at=created_at,
            demo=settings.DEMO_MODE,
            migrations=migrations,
            tables=dumped_tables,
            files=dumped_files,
            lost_or_altered_files=files.lost_or_altered(recorded, dumped_files),
        )
        archive.writestr(manifest.NAME, msgspec.json.format(msgspec.json.encode(contents)))
    return contents


def require_whole(path: Path, contents: manifest.Manifest) -> None:
    """An imperfect backup beats none, so it is kept; but it must not pass for a good one."""
    if names := contents.lost_or_altered_files:
        raise Refusal(
            f"{path} holds everything else, but stored files were missing or altered when it was "
            f"made ({len(names)}, the first being {names[0]}). `mrv audit` lists them; copy them "
            "back from the files/ folder of an earlier backup."
        )


def _require_safe_to_replace(path: Path) -> None:
    if path.is_dir():
        raise Refusal(f"{path} is a folder. Name a file, such as {path / 'firedamp.zip'}.")
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return
    if not path.is_file() or archives.header(path) is None:
        raise Refusal(f"{path} exists and is not a backup. Choose another name.")
    if tables.instance_is_empty():
        raise Refusal(
            f"This instance is empty, so its backup will not replace {path}. "
            "Check MRV_DATA_DIR and DATABASE_URL, or choose another name."
        )

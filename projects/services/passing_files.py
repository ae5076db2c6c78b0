"""Files that are kept for a day and are no evidence: exports, and the uploads of a refused form."""

import re
import secrets
from contextlib import suppress
from datetime import timedelta

from django.core.files.storage import default_storage
from django.utils import timezone

from projects.models import Project
from projects.services.files import write_to_storage

FOLDER = "exports"
KEPT_FOR = timedelta(days=1)


def keep_for_a_day(project: Project, name: str, content: bytes) -> str:
    """Returns its token, which looks like a hash so that backups pass the file over."""
    token = secrets.token_hex(32)
    write_to_storage(name, f"{FOLDER}/{project.pk}/{token}", content)
    return token


def kept_path(project: Project, token: str) -> str | None:
    path = f"{FOLDER}/{project.pk}/{token}"
    return path if re.fullmatch("[0-9a-f]{64}", token) and default_storage.exists(path) else None


def purge_passing_files(project: Project) -> None:
    folder = f"{FOLDER}/{project.pk}"
    with suppress(FileNotFoundError):
        for name in default_storage.listdir(folder)[1]:
            if default_storage.get_modified_time(f"{folder}/{name}") < timezone.now() - KEPT_FOR:
                default_storage.delete(f"{folder}/{name}")

"""Files from the browser or the API: kept at once, and imported by a job once they are mapped."""

from collections.abc import Sequence
from typing import Any

import msgspec
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from monitoring.models.mappings import Upload
from monitoring.readers import ReadError
from monitoring.services.imports import Choices, import_table
from monitoring.services.mappings import save_mapping
from monitoring.services.parsed_files import FileToRead
from projects.errors import Refusal
from projects.models import Job, Project, StoredFile, User
from projects.models.members import DATA_ENTRY
from projects.services.access import Actor, require_role
from projects.services.change import changing
from projects.services.jobs import Running, start_job


def add_uploads(user: User, project: Project, files: Sequence[StoredFile]) -> list[Upload]:
    with changing(user, project, *DATA_ENTRY):
        return [
            Upload.objects.get_or_create(project=project, file=file, user=user, waiting=True)[0]
            for file in files
        ]


def waiting_uploads(project: Project) -> QuerySet[Upload]:
    return Upload.objects.filter(project=project, waiting=True).select_related(
        "file", "user", "project"
    )


def set_aside(actor: Actor, upload: Upload) -> None:
    with changing(actor, upload.project, *DATA_ENTRY):
        Upload.objects.filter(pk=upload.pk).update(waiting=False)


def start_import(actor: Actor, upload: Upload, choices: Choices, mapping_name: str = "") -> Job:
    require_role(actor, upload.project, *DATA_ENTRY)
    title = _("Import %(file)s") % {"file": upload}
    chosen = msgspec.to_builtins(choices)
    return start_job(actor, upload.project, title, import_job, upload.pk, chosen, mapping_name)


def import_job(running: Running, upload_id: int, chosen: dict[str, Any], mapping_name: str) -> str:
    project, choices = running.project, msgspec.convert(chosen, Choices)
    upload = Upload.objects.get(project=project, pk=upload_id)
    running.progress(0.1, _("Reading the file"))
    file = FileToRead.stored(
        upload.file, progress=lambda share, step: running.progress(0.6 * share, step)
    )
    try:
        table = file.table(choices.options)
    except ReadError as error:
        raise Refusal(error) from error
    running.progress(0.6, _("Storing the readings"))
    delivery, _found = import_table(running.actor, upload.file, table, choices)
    if mapping_name and not choices.zone_from:
        save_mapping(running.actor, project, mapping_name, table, choices)
    set_aside(running.actor, upload)
    return delivery.get_absolute_url() if delivery else project.url("imports") + "?unchanged"

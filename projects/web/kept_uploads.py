"""A browser empties its file fields when a form comes back, so the server holds on to the files.

Each comes back as a ticked box, whose value is the file's token and name.
"""

from contextlib import suppress

from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.http import HttpRequest
from django.utils.datastructures import MultiValueDict

from projects.models import Project
from projects.services.files import StorageFailure
from projects.services.passing_files import keep_for_a_day, kept_path
from projects.web.fields import AttachmentField
from projects.web.forms import ServiceForm

PREFIX = "kept-"


def files_sent(request: HttpRequest, project: Project) -> MultiValueDict[str, UploadedFile[bytes]]:
    """Those just chosen come last, so in a field for one file they replace the kept one."""
    files: MultiValueDict[str, UploadedFile[bytes]] = MultiValueDict()
    for box in (name for name in request.POST if name.startswith(PREFIX)):
        for token, _, name in (value.partition("/") for value in request.POST.getlist(box)):
            if path := kept_path(project, token):
                with default_storage.open(path) as kept:
                    upload = SimpleUploadedFile(name or "file", kept.read())
                files.appendlist(box.removeprefix(PREFIX), upload)
    for name in request.FILES:
        files.setlist(name, [*files.getlist(name), *request.FILES.getlist(name)])
    return files


def keep_uploads(form: ServiceForm) -> None:
    for name, field in form.fields.items():
        if isinstance(field, AttachmentField) and name not in form.errors:
            uploads = form.files.getlist(name)
            with suppress(StorageFailure):  # the field is then empty, and plainly so
                field.kept = [
                    (f"{_keep(form.project, each)}/{each.name}", each.name)
                    for each in (uploads if field.widget.allow_multiple_selected else uploads[-1:])
                ]
                field.required &= not field.kept


def _keep(project: Project, upload: UploadedFile[bytes]) -> str:
    upload.seek(0)
    return keep_for_a_day(project, upload.name or "", upload.read())

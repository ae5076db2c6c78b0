from io import BytesIO

from django.core.files.storage import default_storage
from django.http import FileResponse

from projects.models import StoredFile
from projects.models.files import storage_name


def download(name: str, content: bytes) -> FileResponse:
    return FileResponse(BytesIO(content), as_attachment=True, filename=name)


def download_stored(file: StoredFile) -> FileResponse:
    return download_from_storage(storage_name(file.sha256), file.name)


def download_from_storage(path: str, name: str) -> FileResponse:
    """Never with a type that a browser would run, whatever the uploader called it."""
    content_type = "application/pdf" if name.endswith(".pdf") else "application/octet-stream"
    return FileResponse(
        default_storage.open(path), as_attachment=True, filename=name, content_type=content_type
    )

from io import BytesIO

from django.core.files.storage import default_storage
from django.http import FileResponse

from projects.models import StoredFile
from projects.models.files import storage_name


def download(name: str, content: bytes) -> FileResponse:
    return FileResponse(BytesIO(content), as_attachment=True, filename=name)


def download_stored(file: StoredFile) -> FileResponse:
    """Never with a type that a browser would run, whatever the uploader called it."""
    content_type = "application/pdf" if file.name.endswith(".pdf") else "application/octet-stream"
    return FileResponse(
        default_storage.open(storage_name(file.sha256)),
        as_attachment=True,
        filename=file.name,
        content_type=content_type,
    )

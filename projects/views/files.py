from typing import Any

from django.http import FileResponse, HttpRequest

from projects.models import StoredFile
from projects.web.downloads import download_stored
from projects.web.pages import ProjectPage


class Download(ProjectPage):
    model = StoredFile

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> FileResponse:  # type: ignore[override]
        return download_stored(self.record)

from typing import Any

from django.http import HttpRequest

from monitoring.models.journal import JournalEntry
from projects.web.downloads import download
from projects.web.pages import ProjectPage
from reports.pdf.release_notice import notice_name, notice_pdf


class ReleaseNotice(ProjectPage):
    section = "journal"
    model = JournalEntry

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return download(notice_name(self.record), notice_pdf(self.record))

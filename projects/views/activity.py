"""Stored files, jobs and notices."""

from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_htmx.http import HttpResponseClientRefresh

from projects.errors import Forbidden, Refusal
from projects.models import Job, Notice, StoredFile
from projects.services.jobs import retry_job
from projects.services.notices import mark_read
from projects.web.downloads import download_stored
from projects.web.pages import ProjectPage
from projects.web.site import SitePage

USUAL_WAIT = timedelta(seconds=20)


class FileDownload(ProjectPage):
    model = StoredFile

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return download_stored(self.record)


class JobList(ProjectPage):
    template_name = "projects/jobs.html"
    title = _("Background jobs")
    section = "audit-trail"

    def context(self) -> dict[str, Any]:
        jobs = Job.objects.filter(project=self.project).select_related("user")
        return {"page_obj": self.paged(jobs)}


class JobPage(ProjectPage):
    """Shows progress, then moves on to the result. Posting to it tries a failed job again."""

    template_name = "projects/job.html"
    model = Job

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.record.result_url:
            return redirect(self.record.result_url)
        return super().get(request, *args, **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            retry_job(self.user, self.record)
        except Forbidden:
            raise
        except Refusal as refusal:
            messages.error(request, str(refusal))
        return redirect(self.record)

    def context(self) -> dict[str, Any]:
        came_from = urlsplit(self.request.headers.get("Referer", "")).path
        own = (
            came_from.startswith(self.project.get_absolute_url()) and came_from != self.request.path
        )
        return {
            "title": self.record.title,
            "back_url": came_from if own else self.project.get_absolute_url(),
        }


class JobProgress(ProjectPage):
    """What components/job.html polls. A page that merely contains it is reloaded at the end."""

    template_name = "components/job.html"
    model = Job

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.record.state == Job.State.DONE and "follow" not in request.GET:
            return HttpResponseClientRefresh()
        return super().get(request, *args, **kwargs)

    def context(self) -> dict[str, Any]:
        return {
            "job": self.record,
            "follow": "follow" in self.request.GET,
            "waited_long": timezone.now() - self.record.created_at > USUAL_WAIT,
        }


class Notices(SitePage):
    template_name = "accounts/notices.html"

    def context(self) -> dict[str, Any]:
        notices = Notice.objects.addressed_to(self.user).select_related("project")
        page = Paginator(notices, 50).get_page(self.request.GET.get("page"))
        return {"title": _("Notices"), "page_obj": page}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        mark_read(self.user)
        return redirect("notices")


class OpenNotice(SitePage):
    http_method_names = ["get"]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        notice = get_object_or_404(Notice.objects.addressed_to(self.user), pk=kwargs["pk"])
        mark_read(self.user, notice)
        return redirect(notice.url or "notices")

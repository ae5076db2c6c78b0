"""What every page of a project has in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Page, Paginator
from django.db import models
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from django.views.generic import TemplateView
from django_stubs_ext import StrOrPromise

from projects.errors import Conflict, Forbidden, Refusal
from projects.models import Job, Role
from projects.services.access import check_roles
from projects.web.forms import ServiceForm
from projects.web.kept_uploads import files_sent, keep_uploads
from projects.web.visit import enter_project, signed_in_user


@dataclass(frozen=True)
class Link:
    label: StrOrPromise
    url: str
    active: bool = False
    icon: str = ""


class ProjectPage(TemplateView):
    title: StrOrPromise = ""
    section: str = ""  # the URL name of the sidebar entry that this page lies under
    roles: tuple[Role, ...] = ()  # with none, any member
    model: type[models.Model] | None = None  # what `pk` in the address names
    # Label and URL name; the address takes the same arguments as this page's.
    tabs: ClassVar[Sequence[tuple[StrOrPromise, str]]] = ()

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        visit = enter_project(request, kwargs["project"], self.section)
        self.user, self.project = signed_in_user(request), visit.project
        self.held_roles = visit.roles
        try:
            self.project.methodology  # noqa: B018  (or a template would be the first to miss it)
            check_roles(visit.roles, self.needed_roles())
            return super().dispatch(request, *args, **kwargs)
        except Forbidden as forbidden:
            raise PermissionDenied(str(forbidden)) from forbidden
        except Refusal as refusal:
            context = {"title": self.title or _("This cannot be shown"), "refusal": refusal}
            return render(request, "refusal.html", context, status=400)

    def needed_roles(self) -> tuple[Role, ...]:
        return self.roles

    def holds(self, *roles: Role) -> bool:
        return not self.held_roles.isdisjoint(roles)

    @cached_property
    def record(self) -> Any:
        if self.model is None or "pk" not in self.kwargs:
            return None
        record: Any = get_object_or_404(self.model, project=self.project, pk=self.kwargs["pk"])
        record.project = self.project
        return record

    def context(self) -> dict[str, Any]:
        return {}

    def tab_links(self) -> list[Link]:
        arguments = [value for name, value in self.kwargs.items() if name != "project"]
        urls = [(label, self.project.url(name, *arguments)) for label, name in self.tabs]
        return [Link(label, url, url == self.request.path) for label, url in urls]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        frame = {"view": self, "title": self.title, "record": self.record, "tabs": self.tab_links()}
        return frame | self.context()

    def back_to(self, label: StrOrPromise, url: str = "") -> dict[str, Any]:
        return {"back_label": label, "back_url": url or self.project.url(self.section)}

    def paged(self, rows: Any, per_page: int = 50) -> Page[Any]:
        return Paginator(rows, per_page).get_page(self.request.GET.get("page"))


class FormPage(ProjectPage):
    """Usually configured in `as_view(form_class=…, section=…, model=…)`.

    The query string gives initial values. After saving it goes to a job's progress, else to the
    result's own page, else to the section's.
    """

    template_name = "form_page.html"
    form_class: type[ServiceForm] = ServiceForm

    def needed_roles(self) -> tuple[Role, ...]:
        return self.form_class.roles

    @cached_property
    def form(self) -> ServiceForm:
        posted = self.request.method == "POST"
        return self.form_class(
            self.request.POST if posted else None,
            files_sent(self.request, self.project) if posted else None,
            user=self.user,
            project=self.project,
            record=self.record,
            initial=self.request.GET.dict(),
        )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {
            "form": self.form,
            "intro": self.form.intro,
            "submit_label": self.form.submit_label,
            "cancel_url": self.url_of(self.record),
            **super().get_context_data(),
            "title": self.title or self.form.title,
        }

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.form.submit():
            keep_uploads(self.form)
            status = 409 if isinstance(self.form.refusal, Conflict) else 200
            return self.render_to_response(self.get_context_data(), status=status)
        if not isinstance(self.form.result, Job):
            messages.success(request, self.form.done_message)
        return redirect(self.success_url())

    def success_url(self) -> str:
        return self.url_of(self.form.result or self.record)

    def url_of(self, record: Any) -> str:
        if hasattr(record, "get_absolute_url") and not getattr(record, "removed", False):
            return str(record.get_absolute_url())
        return self.project.url(self.section)


def form_routes(
    section: str,
    model: type[models.Model] | None,
    prefix: str,
    name: str,
    **form_classes: type[ServiceForm],
) -> list[URLPattern]:
    """`add=F` is at prefix/add/, any other `verb=F` at prefix/<pk>/verb/, named name-verb."""
    routes = []
    for key, form_class in form_classes.items():
        verb = key.replace("_", "-")
        route = f"{prefix}/add/" if verb == "add" else f"{prefix}/<int:pk>/{verb}/"
        page = FormPage.as_view(form_class=form_class, section=section, model=model)
        routes.append(path(route, page, name=f"{name}-{verb}"))
    return routes

"""Pages and API routes that lie outside any project, such as a person's account."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar, cast

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.generic import TemplateView
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from projects.models import Project, User
from projects.web.api import form_errors
from projects.web.api_forms import bind_form, request_schema
from projects.web.api_policies import refusal_status
from projects.web.forms import ServiceForm
from projects.web.visit import signed_in_user

NO_PROJECT = cast(Project, None)
Handler = TypeVar("Handler", bound=Callable[..., Any])


class SitePage(TemplateView):
    @property
    def user(self) -> User:
        return signed_in_user(self.request)

    def context(self) -> dict[str, Any]:
        return {}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return self.context()


class SiteFormPage(SitePage):
    template_name = "form_page.html"
    form_class: type[ServiceForm] = ServiceForm
    back = "account"  # the URL name that it returns to

    def record(self) -> Any:
        return None

    @cached_property
    def form(self) -> ServiceForm:
        return self.form_class(
            self.request.POST if self.request.method == "POST" else None,
            self.request.FILES or None,
            user=self.user,
            project=NO_PROJECT,
            record=self.record(),
            initial=self.request.GET.dict(),
        )

    def context(self) -> dict[str, Any]:
        texts = {name: getattr(self.form, name) for name in ("title", "intro", "submit_label")}
        return {"form": self.form, "cancel_url": reverse(self.back), **texts}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.saved() if self.form.submit() else self.render_to_response(self.context())

    def saved(self) -> HttpResponse:
        messages.success(self.request, self.form.done_message)
        return redirect(self.back)


def takes(
    form_class: type[ServiceForm], returns: Any = None, status: int = 200
) -> Callable[[Handler], Handler]:
    """Documents an API route that hands its request to `submit_form`."""
    return extend_schema(
        summary=str(form_class.title),
        description=str(form_class.intro),
        request=request_schema(form_class),
        responses={status if returns else 204: returns},
    )


def submit_form(
    form_class: type[ServiceForm],
    request: Request,
    returns: Any = None,
    status: int = 200,
    record: Any = None,
    project: Project = NO_PROJECT,
) -> Response:
    user = signed_in_user(request)
    form = bind_form(form_class, request, user=user, project=project, record=record)
    if not form.submit():
        return Response(form_errors(form), status=refusal_status(form.refusal))
    return Response(returns(form.result).data, status=status) if returns else Response(status=204)

"""Paging and errors, the same for every API route."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.defaults import page_not_found
from rest_framework.pagination import PageNumberPagination
from rest_framework.response import Response

from projects.errors import Conflict, Forbidden, Refusal


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """A program that mistypes a route gets JSON, as for every other error."""
    if not request.path.startswith("/api/"):
        return page_not_found(request, exception)
    message = _("There is no such route. They are listed at %s.") % reverse("api:docs")
    return JsonResponse({"detail": message}, status=404)


def refusal_status(refusal: Refusal | None) -> int:
    if isinstance(refusal, Forbidden):
        return 403
    return 409 if isinstance(refusal, Conflict) else 400


def explain_error(error: Exception, context: dict[str, Any]) -> Response | None:
    # DRF imports this module while it sets up its own views.
    from rest_framework.views import exception_handler

    if isinstance(error, Refusal):
        return Response({error.field or "detail": str(error)}, status=refusal_status(error))
    if isinstance(error, Http404) and str(error).endswith("matches the given query."):
        error = Http404(_("There is no such record in your projects."))  # and not a class's name
    return exception_handler(error, context)

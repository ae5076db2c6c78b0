"""Paging and errors, the same for every API route."""

from typing import Any

from rest_framework.pagination import PageNumberPagination
from rest_framework.response import Response

from projects.errors import Conflict, Forbidden, Refusal


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


def refusal_status(refusal: Refusal | None) -> int:
    if isinstance(refusal, Forbidden):
        return 403
    return 409 if isinstance(refusal, Conflict) else 400


def explain_error(error: Exception, context: dict[str, Any]) -> Response | None:
    # DRF imports this module while it sets up its own views.
    from rest_framework.views import exception_handler

    if isinstance(error, Refusal):
        return Response({error.field or "detail": str(error)}, status=refusal_status(error))
    return exception_handler(error, context)

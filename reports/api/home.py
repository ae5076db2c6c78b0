from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.web.api import ProjectResource
from reports.services.agenda import agenda
from reports.services.progress import progress_of


class TaskSerializer(serializers.Serializer[Any]):
    text = serializers.CharField()
    url = serializers.CharField()


class OverviewViewSet(ProjectResource):
    @extend_schema(responses=OpenApiTypes.OBJECT)
    def list(self, request: Request, **kwargs: Any) -> Response:
        """Tonnes so far against the estimate, what is due or in review, and what awaits you."""
        found = progress_of(self.project)
        body = {
            name: getattr(found, name)
            for name in ("verified_t", "calculated_t", "estimate_t", "due")
        }
        body["in_review"] = [
            {"report": each.report.pk, "days": each.days} for each in found.in_review
        ]
        body["agenda"] = TaskSerializer(
            agenda(self.user, self.project, self.visit.roles), many=True
        ).data
        return Response(body)

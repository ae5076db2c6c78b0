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
        tasks = agenda(self.user, self.project, self.visit.roles, found.due)
        return Response(
            {
                "verified_t": found.verified_t,
                "calculated_t": found.calculated_t,
                "estimate_t": found.estimate_t,
                "due": [each.what for each in found.due],
                "in_review": [
                    {"report": each.report.pk, "days": each.days} for each in found.in_review
                ],
                "agenda": TaskSerializer(tasks, many=True).data,
            }
        )

from functools import cached_property
from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from projects.web.api import ProjectViewSet, form_action
from reports.forms.routine import DraftRoutineForm, IssueRoutineForm, ReviewRoutineForm
from reports.models.routine import RoutineReport
from reports.services.routine_now import RoutineFacts
from reports.views.routine import routine_download


class RoutineReportSerializer(serializers.ModelSerializer[RoutineReport]):
    """A draft's content is as the facts are now."""

    class Meta:
        model = RoutineReport
        exclude = ["project", "removed"]

    def to_representation(self, instance: RoutineReport) -> dict[str, Any]:
        return super().to_representation(instance) | {"content": self._facts.content_of(instance)}

    @cached_property
    def _facts(self) -> RoutineFacts:
        return RoutineFacts(self.context["view"].project)


class RoutineReportViewSet(ProjectViewSet):
    queryset = RoutineReport.objects.all()
    serializer_class = RoutineReportSerializer
    filterset_fields = ["kind", "state"]
    create = form_action("create", DraftRoutineForm)
    issue = form_action("issue", IssueRoutineForm)
    review = form_action("review", ReviewRoutineForm)

    @extend_schema(responses=OpenApiTypes.BINARY)
    @action(detail=True)
    def pdf(self, request: Request, **kwargs: Any) -> FileResponse:
        return routine_download(self.get_object())

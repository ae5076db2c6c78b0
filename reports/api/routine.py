from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from projects.web.api import ProjectViewSet, form_action, serializer_for
from reports.forms.routine import DraftRoutineForm, IssueRoutineForm, ReviewRoutineForm
from reports.models.routine import RoutineReport
from reports.views.routine import routine_download


class RoutineReportViewSet(ProjectViewSet):
    queryset = RoutineReport.objects.all()
    serializer_class = serializer_for(RoutineReport)
    filterset_fields = ["kind", "state"]
    create = form_action("create", DraftRoutineForm)
    issue = form_action("issue", IssueRoutineForm)
    review = form_action("review", ReviewRoutineForm)

    @extend_schema(responses=OpenApiTypes.BINARY)
    @action(detail=True)
    def pdf(self, request: Request, **kwargs: Any) -> FileResponse:
        return routine_download(self.get_object())

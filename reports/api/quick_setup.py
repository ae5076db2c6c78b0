from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.errors import Refusal
from projects.models import Job
from projects.web.api import JobSerializer, ProjectResource, form_action
from projects.web.forms import ServiceForm
from reports.api.reports import ReportSerializer
from reports.forms.first_report import FirstReportForm, RecordsForm
from reports.forms.first_result import FirstResultForm
from reports.services.quick_setup import QuickSetUp

FORMS: dict[str, type[ServiceForm]] = {
    "set-up-result": FirstResultForm,
    "set-up-records": RecordsForm,
    "set-up-report": FirstReportForm,
}


class SetUpStepSerializer(serializers.Serializer[Any]):
    step = serializers.CharField()
    title = serializers.CharField()
    is_done = serializers.BooleanField()
    asks = serializers.DictField(help_text="The fields that the step takes now, with their labels.")


class QuickSetUpViewSet(ProjectResource):
    queryset = Job.objects.none()
    serializer_class = JobSerializer
    pagination_class = None
    result = form_action("result", FirstResultForm, detail=False)
    records = form_action("records", RecordsForm, detail=False)
    report = form_action("report", FirstReportForm, detail=False, returns=ReportSerializer)

    @extend_schema(summary="The steps to a first report", responses=SetUpStepSerializer(many=True))
    def list(self, request: Request, **kwargs: Any) -> Response:
        return Response(
            [
                {
                    "step": step.page,
                    "title": step.label,
                    "is_done": step.is_done,
                    "asks": self._fields_of(step.page),
                }
                for step in QuickSetUp(self.project).steps()
            ]
        )

    def _fields_of(self, page: str) -> dict[str, str]:
        if page not in FORMS:
            return {}
        try:
            form = FORMS[page](user=self.user, project=self.project)
        except Refusal:  # an earlier step comes first
            return {}
        return {name: str(form[name].label) for name in form.fields}

from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from monitoring.models.periods import MonitoringPeriod
from projects.web.api import (
    JobSerializer,
    ProjectResource,
    ProjectViewSet,
    form_action,
    serializer_for,
)
from projects.web.site import submit_form, takes
from reports.forms.exports import CheckPdfForm, ExportForm
from reports.models.documents import IssuedDocument
from reports.models.reports import Report
from reports.services.documents import Verdict


class ReportExports(ProjectResource):
    queryset: QuerySet[Any] = Report.objects.all()
    serializer_class = JobSerializer
    export = form_action("export", ExportForm)


class PeriodExports(ReportExports):
    queryset = MonitoringPeriod.objects.all()


class DocumentViewSet(ProjectViewSet):
    """The sealed PDFs. Fetch each from files/."""

    queryset = IssuedDocument.objects.all()
    serializer_class = serializer_for(IssuedDocument)


class VerdictSerializer(serializers.Serializer[Any]):
    issued_here = serializers.BooleanField(source="document")
    is_statement = serializers.BooleanField(help_text="It is a verification statement.")
    is_current = serializers.BooleanField()
    fingerprint = serializers.CharField(source="facts.fingerprint", allow_null=True)
    seal_intact = serializers.BooleanField(source="facts.seal_intact", allow_null=True)
    time_stamped_at = serializers.DateTimeField(source="facts.time_stamped_at", allow_null=True)

    def to_representation(self, verdict: Verdict) -> dict[str, Any]:
        return super().to_representation(verdict) | {"issued_here": verdict.document is not None}


class CheckPdfViewSet(viewsets.ViewSet):
    @takes(CheckPdfForm, VerdictSerializer)
    def create(self, request: Request) -> Response:
        return submit_form(CheckPdfForm, request, VerdictSerializer)

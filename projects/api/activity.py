import json
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from projects.forms.activity import AuditFilter, RetryJobForm
from projects.models import AuditEvent, Job, Notice, StoredFile
from projects.services.notices import mark_read
from projects.web.api import JobSerializer, ProjectViewSet, form_action
from projects.web.downloads import download_stored
from projects.web.visit import signed_in_user


class FileSerializer(serializers.ModelSerializer[StoredFile]):
    class Meta:
        model = StoredFile
        fields = ["id", "name", "sha256", "size_bytes", "created_at", "created_by"]


class FileViewSet(ProjectViewSet):
    """Every file that the project has stored, byte for byte."""

    queryset = StoredFile.objects.all()
    serializer_class = FileSerializer
    filterset_fields = ["sha256"]

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def content(self, request: Request, **kwargs: Any) -> FileResponse:
        return download_stored(self.get_object())


class JobViewSet(ProjectViewSet):
    """Long work. Poll a job until its state is done or failed."""

    queryset = Job.objects.all()
    serializer_class = JobSerializer
    filterset_fields = ["state"]
    lookup_value_converter = "uuid"

    retry = form_action("retry", RetryJobForm)


class AuditEventSerializer(serializers.ModelSerializer[AuditEvent]):
    before = serializers.SerializerMethodField()
    after = serializers.SerializerMethodField()

    class Meta:
        model = AuditEvent
        exclude = ["project"]

    def get_before(self, event: AuditEvent) -> dict[str, Any] | None:
        return dict(json.loads(event.before)) if event.before else None

    def get_after(self, event: AuditEvent) -> dict[str, Any]:
        return event.record_after


class AuditEventViewSet(ProjectViewSet):
    """The audit trail, newest first."""

    queryset = AuditEvent.objects.all()
    serializer_class = AuditEventSerializer
    filterset_class = AuditFilter


class NoticeSerializer(serializers.ModelSerializer[Notice]):
    project = serializers.CharField(source="project.slug")
    subject = serializers.CharField(source="subject_text")
    body = serializers.CharField(source="body_text")

    class Meta:
        model = Notice
        fields = ["id", "project", "subject", "body", "url", "created_at", "read_at"]


class NoticeViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[Notice]):
    """Your notices, from all your projects."""

    queryset = Notice.objects.none()
    serializer_class = NoticeSerializer
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[Notice]:
        if getattr(self, "swagger_fake_view", False):
            return super().get_queryset()
        return Notice.objects.addressed_to(signed_in_user(self.request)).select_related("project")

    @extend_schema(request=None, responses={204: None})
    @action(["post"], detail=True)
    def read(self, request: Request, pk: int) -> Response:
        mark_read(signed_in_user(request), self.get_object())
        return Response(status=204)

    @extend_schema(request=None, responses={204: None})
    @action(["post"], detail=False, url_path="read-all")
    def read_all(self, request: Request) -> Response:
        mark_read(signed_in_user(request))
        return Response(status=204)

from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from monitoring.models.journal import JournalEntry
from monitoring.services.releases import Release, releases_of
from projects.web.api import ProjectResource
from projects.web.downloads import download
from reports.pdf.release_notice import notice_name, notice_pdf


class ReleaseSerializer(serializers.Serializer[Release]):
    entry = serializers.IntegerField(source="entry.pk")
    due_at = serializers.DateTimeField()
    sent_at = serializers.DateTimeField(source="sent.at", allow_null=True)
    has_cause = serializers.BooleanField()
    is_late = serializers.BooleanField()


class ReleaseNotices(ProjectResource):
    queryset = JournalEntry.objects.all()
    serializer_class = ReleaseSerializer

    @extend_schema(responses=ReleaseSerializer(many=True))
    @action(detail=False, pagination_class=None)
    def deadlines(self, request: Request, **kwargs: Any) -> Response:
        """The venting and flaring events that need a notice, each with its deadline."""
        return Response([ReleaseSerializer(each).data for each in releases_of(self.project)])

    @extend_schema(responses=OpenApiTypes.BINARY)
    @action(detail=True)
    def notice(self, request: Request, **kwargs: Any) -> FileResponse:
        """The event’s notice for the authority, as a PDF."""
        entry = self.get_object()
        return download(notice_name(entry), notice_pdf(entry))

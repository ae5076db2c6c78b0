from typing import Any

from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from projects.models import StoredFile
from projects.web.api import ProjectViewSet
from projects.web.downloads import download_stored


class FileSerializer(serializers.ModelSerializer[StoredFile]):
    class Meta:
        model = StoredFile
        fields = ["id", "name", "sha256", "size_bytes", "created_at", "created_by"]


class FileViewSet(ProjectViewSet):
    """Evidence and logger files, kept byte for byte."""

    queryset = StoredFile.objects.all()
    serializer_class = FileSerializer

    @extend_schema(responses={(200, "application/octet-stream"): bytes})
    @action(["get"], detail=True)
    def content(self, request: Request, **kwargs: Any) -> FileResponse:
        return download_stored(self.get_object())

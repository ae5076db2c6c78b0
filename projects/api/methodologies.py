from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from projects import methodologies


class MethodologyVersionSerializer(serializers.Serializer[Any]):
    version = serializers.CharField()
    changes = serializers.ListField(child=serializers.CharField())
    text = serializers.CharField(help_text="The whole file, with the parts that it includes.")


class MethodologySerializer(MethodologyVersionSerializer):
    """The newest version, and under `versions` all of them, oldest first."""

    key = serializers.CharField()
    title = serializers.CharField()
    edition = serializers.CharField()
    versions = serializers.SerializerMethodField()

    @extend_schema_field(MethodologyVersionSerializer(many=True))
    def get_versions(self, newest: methodologies.Methodology) -> Any:
        return MethodologyVersionSerializer(methodologies.versions(newest.key), many=True).data


class MethodologyViewSet(viewsets.ViewSet):
    @extend_schema(responses=MethodologySerializer(many=True))
    def list(self, request: Request) -> Response:
        return Response(MethodologySerializer(methodologies.available().values(), many=True).data)

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from projects import methodologies


class MethodologySerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    version = serializers.CharField()
    title = serializers.CharField()
    edition = serializers.CharField()
    text = serializers.CharField(help_text="The whole file, with the parts that it includes.")


class MethodologyViewSet(viewsets.ViewSet):
    @extend_schema(responses=MethodologySerializer(many=True))
    def list(self, request: Request) -> Response:
        return Response(MethodologySerializer(methodologies.available().values(), many=True).data)

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.services.recalculation import recalculation_of
from monitoring.models.periods import MonitoringPeriod
from projects.web.api import ProjectResource


class RecalculatedSerializer(serializers.Serializer[Any]):
    pollutant = serializers.CharField(source="pollutant.key")
    year = serializers.CharField()
    unit = serializers.CharField()
    before = serializers.JSONField(help_text="A number, or a notation key.")
    after = serializers.JSONField()
    difference = serializers.FloatField(allow_null=True)
    difference_percent = serializers.FloatField(allow_null=True)


class RecalculationSerializer(serializers.Serializer[Any]):
    earlier = serializers.CharField(source="earlier.key")
    later = serializers.CharField(source="later.key")
    rows = RecalculatedSerializer(many=True)
    faults = serializers.ListField(child=serializers.CharField())


class PeriodRecalculation(ProjectResource):
    queryset = MonitoringPeriod.objects.all()
    serializer_class = RecalculationSerializer

    @extend_schema(responses=RecalculationSerializer)
    @action(detail=False, pagination_class=None, filter_backends=[])
    def recalculation(self, request: Request, **kwargs: Any) -> Response:
        """An inventory under two editions of its factors, by pollutant and year."""
        return Response(RecalculationSerializer(recalculation_of(self.project)).data)

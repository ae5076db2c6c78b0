from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.web.api import ProjectResource
from reports.today.board import board_of


def _number(help_text: str = "") -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=help_text or None)


class PlantHourSerializer(serializers.Serializer[Any]):
    start = serializers.DateTimeField()
    value = _number()


class UnitHourSerializer(PlantHourSerializer):
    state = serializers.CharField()


class LatestReadingSerializer(serializers.Serializer[Any]):
    channel = serializers.CharField()
    name = serializers.CharField()
    value = _number()
    unit = serializers.CharField()
    at = serializers.DateTimeField(allow_null=True, help_text="The end of the time that it covers.")
    age_seconds = serializers.IntegerField(allow_null=True)
    is_silent = serializers.BooleanField()


class PlantUnitSerializer(serializers.Serializer[Any]):
    role = serializers.CharField(help_text="feed, site, product, asset or auxiliary.")
    key = serializers.CharField(allow_blank=True)
    name = serializers.CharField()
    state = serializers.CharField(
        help_text="running, stopped, no_data, out_of_service, or a check's code such as cold_flare."
    )
    state_label = serializers.CharField(source="label")
    readings = LatestReadingSerializer(many=True)
    hours = UnitHourSerializer(many=True, help_text="The last 24, with its flow in flow_unit.")
    flow_unit = serializers.CharField(allow_blank=True)
    yesterday_t = _number()


class ConcernSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(help_text="blocks, loses, doubt or awaited.")
    code = serializers.CharField()
    title = serializers.CharField()
    detail = serializers.CharField()
    url = serializers.CharField()
    is_ongoing = serializers.BooleanField()
    tonnes = _number("For unexplained_warnings, those of the largest.")
    tonnes_per_hour = _number()
    asset = serializers.CharField(allow_blank=True)
    channels = serializers.ListField(child=serializers.CharField())


class RunningPeriodSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    calculated_to = serializers.DateField(allow_null=True)
    tonnes = _number()
    estimate_t = _number("For the days that are calculated.")
    percent_of_estimate = _number()
    is_blocked = serializers.BooleanField(help_text="By more than figures that are not due yet.")
    awaits_figures = serializers.BooleanField()


class LatestEmissionSerializer(serializers.Serializer[Any]):
    pollutant = serializers.CharField()
    year = serializers.IntegerField()
    value = serializers.FloatField()
    unit = serializers.CharField()
    change_percent = _number("Against the year before.")


class PlantSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    figure = serializers.CharField(allow_blank=True, help_text="The symbol of all tonnes here.")
    unit = serializers.CharField(allow_blank=True)
    concerns = ConcernSerializer(many=True)
    emissions = LatestEmissionSerializer(many=True, help_text="Of an inventory's latest year.")
    yesterday_t = _number()
    yesterday_has_gaps = serializers.BooleanField()
    today_t = _number()
    is_creditable = serializers.BooleanField()
    hours = PlantHourSerializer(many=True, help_text="The tonnes of the last 24.")
    period = RunningPeriodSerializer(allow_null=True)
    units = PlantUnitSerializer(many=True)


class OneObjectSchema(AutoSchema):
    """A viewset's `list` is otherwise described as a page of objects."""

    def _is_list_view(self, serializer: Any = None) -> bool:
        return False


class PlantViewSet(ProjectResource):
    schema = OneObjectSchema()

    @extend_schema(responses=PlantSerializer)
    def list(self, request: Request, **kwargs: Any) -> Response:
        """How the plant runs now, as Today shows it. Its tonnes are provisional."""
        return Response(PlantSerializer(board_of(self.project)).data)

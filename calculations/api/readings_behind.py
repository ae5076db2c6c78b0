from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.forms.readings_behind import ReadingsFilter
from calculations.models.runs import Run
from calculations.services.readings_behind import readings_behind
from calculations.services.traces import raw_readings, trace_of
from projects.web.api import ProjectResource


class ReadingBehindSerializer(serializers.Serializer[Any]):
    channel = serializers.CharField()
    channel_id = serializers.IntegerField()
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    value = serializers.FloatField()
    unit = serializers.CharField()
    delivery = serializers.IntegerField(source="delivery.pk")


class RunReadings(ProjectResource):
    queryset = Run.objects.all()
    serializer_class = ReadingBehindSerializer

    @extend_schema(
        parameters=[OpenApiParameter(name, str) for name in ReadingsFilter.base_fields],
        responses=ReadingBehindSerializer(many=True),
    )
    @action(detail=True, filter_backends=[])
    def readings(self, request: Request, **kwargs: Any) -> Response:
        """One channel's raw readings behind a figure. `channels` counts those of every channel."""
        run, form = self.get_object(), ReadingsFilter(request.query_params)
        if not form.is_valid():
            return Response(form.errors, status=400)
        asked = form.cleaned_data
        found = trace_of(run, asked["figure"] or run.methodology.main_symbol, asked["span"])
        channel, readings = readings_behind(found, asked["channel"], asked["since"])
        numbers: Any = range(len(readings))
        rows: Any = []
        if (page := self.paginate_queryset(numbers)) and channel:
            own = {
                "channel": channel.key,
                "channel_id": run.channel_ids[channel.key],
                "unit": channel.unit,
            }
            rows = [own | raw._asdict() for raw in raw_readings(readings[page[0] : page[-1] + 1])]
        response = self.get_paginated_response(ReadingBehindSerializer(rows, many=True).data)
        response.data["channels"] = {key: len(each) for key, each in found.readings_behind.items()}
        return response

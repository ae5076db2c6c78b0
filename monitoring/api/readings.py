from functools import cached_property
from typing import Any

import numpy as np
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from monitoring.forms.explorer import ExplorerForm
from monitoring.instants import from_ms
from monitoring.models.channels import Channel
from monitoring.precedence import joined
from monitoring.services.explorer import Exploration
from projects.web.api import EXTENSION, ProjectResource
from projects.web.tables import table_download

_ASKED = [
    OpenApiParameter("channel", int, many=True),
    OpenApiParameter("first_day", OpenApiTypes.DATE),
    OpenApiParameter("last_day", OpenApiTypes.DATE),
]


class ReadingSerializer(serializers.Serializer[Any]):
    channel = serializers.CharField()
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    value = serializers.FloatField()
    delivery = serializers.IntegerField()


class ReadingViewSet(ProjectResource):
    """The readings in force, channel by channel."""

    queryset = Channel.objects.all()
    serializer_class = ReadingSerializer
    filter_backends = ()

    @cached_property
    def shown(self) -> Exploration:
        return ExplorerForm.asked_in(self.request.query_params, self.project).exploration()

    @extend_schema(parameters=_ASKED)
    def list(self, request: Request, **kwargs: Any) -> Response:
        parts = [self.shown.readings[channel.pk] for channel in self.shown.channels]
        readings, ends = joined(parts), np.cumsum([len(part) for part in parts])
        rows = [
            {
                "channel": self.shown.channels[int(np.searchsorted(ends, row, "right"))].key,
                "start": from_ms(int(readings.start_ms[row])),
                "end": from_ms(int(readings.end_ms[row])),
                "value": readings.values[row],
                "delivery": readings.delivery_ids[row],
            }
            for row in self.paginate_queryset(range(len(readings))) or []
        ]
        return self.get_paginated_response(ReadingSerializer(rows, many=True).data)

    @extend_schema(parameters=_ASKED, responses=OpenApiTypes.OBJECT)
    @action(detail=False)
    def completeness(self, request: Request, **kwargs: Any) -> Response:
        """For each channel, the percentage of each day that has readings."""
        days, shares = self.shown.completeness()
        by_key = {channel.key: shares[channel.pk].tolist() for channel in self.shown.channels}
        return Response({"days": days, "channels": by_key})

    @extend_schema(parameters=[*_ASKED, EXTENSION], responses=OpenApiTypes.BINARY)
    @action(detail=False)
    def export(self, request: Request, **kwargs: Any) -> FileResponse:
        return table_download("readings", request.GET.get("as", "csv"), *self.shown.table())

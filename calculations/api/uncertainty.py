from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.models.runs import Run
from calculations.services.uncertainty import uncertainty_of_run
from projects.web.api import ProjectResource


class MeterPartSerializer(serializers.Serializer[Any]):
    meter = serializers.CharField()
    channels = serializers.ListField(child=serializers.CharField())
    contributions = serializers.DictField(
        child=serializers.FloatField(),
        help_text="By figure. Positive where a higher reading raises the figure.",
    )
    share_percent = serializers.FloatField(help_text="Of the main figure’s variance.")
    without = serializers.FloatField(
        help_text="The main figure’s expanded uncertainty if this meter had no error."
    )


class UncertaintySerializer(serializers.Serializer[Any]):
    uncertainty = serializers.DictField(
        source="found.expanded",
        child=serializers.FloatField(),
        help_text="By figure, the expanded uncertainty (k = 2) in the figure’s unit.",
    )
    main_figure = serializers.CharField(source="main.figure", allow_null=True)
    meters = MeterPartSerializer(many=True)
    channels_without_meter = serializers.ListField(
        source="found.unmetered", child=serializers.CharField()
    )
    meters_left_out = serializers.DictField(
        source="found.left_out",
        child=serializers.CharField(),
        help_text="Meters whose error cannot be applied, each with the reason.",
    )


class RunUncertainties(ProjectResource):
    queryset = Run.objects.all()
    serializer_class = UncertaintySerializer

    @extend_schema(responses=UncertaintySerializer)
    @action(detail=True)
    def uncertainty(self, request: Request, **kwargs: Any) -> Response:
        """What follows from the meters’ permissible errors. It changes no claim."""
        return Response(UncertaintySerializer(uncertainty_of_run(self.get_object())).data)

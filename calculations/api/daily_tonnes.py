from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.views.daily_tonnes import tried_channel, tried_file
from monitoring.forms.channels import ChannelForm
from monitoring.forms.imports import ImportForm
from monitoring.models.channels import Channel
from monitoring.models.mappings import Upload
from projects.services.access import check_roles
from projects.web.api import ProjectResource
from projects.web.api_forms import bind_form, request_schema
from projects.web.forms import ServiceForm


class LikelyCheckSerializer(serializers.Serializer[Any]):
    title = serializers.CharField(source="label")
    what = serializers.CharField()
    cause = serializers.CharField()


class DailyTonnesSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    hours = serializers.FloatField(help_text="Of that day, which the readings cover.")
    tonnes = serializers.DictField(child=serializers.FloatField(), help_text="A day, by asset.")
    lacking = serializers.ListField(child=serializers.CharField())
    checks = LikelyCheckSerializer(many=True)


class _Trial(ProjectResource):
    serializer_class = DailyTonnesSerializer

    def bound(self, form_class: type[ServiceForm]) -> ServiceForm:
        check_roles(self.visit.roles, form_class.roles)
        context = {"user": self.user, "project": self.project, "record": self.get_object()}
        return bind_form(form_class, self.request, **context)


class ChannelTonnes(_Trial):
    queryset = Channel.objects.all()

    @extend_schema(request=request_schema(ChannelForm))
    @action(["post"], detail=True, url_path="daily-tonnes")
    def daily_tonnes(self, request: Request, **kwargs: Any) -> Response:
        """What its latest readings would mean with these fields. Nothing is stored."""
        return Response(DailyTonnesSerializer(tried_channel(self.bound(ChannelForm))).data)


class UploadTonnes(_Trial):
    queryset = Upload.objects.filter(waiting=True)

    @extend_schema(request=request_schema(ImportForm))
    @action(["post"], detail=True, url_path="daily-tonnes")
    def daily_tonnes(self, request: Request, **kwargs: Any) -> Response:
        """What the file's last day would mean, if it were imported with these fields."""
        return Response(DailyTonnesSerializer(tried_file(self.bound(ImportForm))).data)

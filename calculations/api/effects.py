from typing import Any, cast

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.services.effects import effect_of, lapse_costs
from calculations.views.effects import tried
from monitoring.forms.substitutions import ProposeForm
from monitoring.models.meters import Meter
from monitoring.models.substitutions import Substitution
from projects.services.access import check_roles
from projects.web.api import ProjectResource
from projects.web.api_forms import bind_form, request_schema


class EffectSerializer(serializers.Serializer[Any]):
    effect_t = serializers.FloatField(source="tonnes", allow_null=True)
    remarks = serializers.ListField(child=serializers.CharField())


class SubstitutionEffects(ProjectResource):
    queryset = Substitution.objects.all()
    serializer_class = EffectSerializer

    @action(detail=True)
    def effect(self, request: Request, **kwargs: Any) -> Response:
        """By how many tonnes it raises the emission reductions."""
        return Response(EffectSerializer(effect_of(self.project, self.get_object())).data)

    @extend_schema(request=request_schema(ProposeForm))
    @action(["post"], detail=False)
    def trial(self, request: Request, **kwargs: Any) -> Response:
        """The effect of a proposal. Nothing is stored."""
        check_roles(self.visit.roles, ProposeForm.roles)
        form = bind_form(ProposeForm, request, user=self.user, project=self.project)
        return Response(
            EffectSerializer(effect_of(self.project, tried(cast(ProposeForm, form)))).data
        )


class MeterEffects(ProjectResource):
    queryset = Meter.objects.all()

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=False, url_path="lapse-costs")
    def lapse_costs(self, request: Request, **kwargs: Any) -> Response:
        """By tag, the tonnes a day that a lapse would cost in the latest calculated period."""
        return Response(lapse_costs(self.project).per_day_t)

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from projects.models.adoptions import Adoption
from projects.services.versions import VersionName
from projects.web.api import ProjectResource, form_action
from reports.forms.adoption import AdoptionForm, effect_asked


class AdoptionSerializer(serializers.ModelSerializer[Adoption]):
    methodology_version = serializers.SerializerMethodField()
    previous_version = serializers.SerializerMethodField()

    class Meta:
        model = Adoption
        exclude = ["project"]

    def get_methodology_version(self, adoption: Adoption) -> str:
        return VersionName(adoption.methodology_key, adoption.methodology_version).shown

    def get_previous_version(self, adoption: Adoption) -> str:
        return VersionName(adoption.previous_key, adoption.previous_version).shown


class VersionChangesSerializer(serializers.Serializer[Any]):
    version = serializers.CharField()
    changes = serializers.ListField(child=serializers.CharField())


class ChangedCheckSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(source="check.code")
    severity = serializers.CharField(source="check.severity")
    message = serializers.CharField(source="text.what")


class ChangedEmissionSerializer(serializers.Serializer[Any]):
    year = serializers.CharField()
    figure = serializers.CharField()
    unit = serializers.CharField()
    before = serializers.JSONField(help_text="A number, or a notation key.")
    after = serializers.JSONField()


class PeriodEffectSerializer(serializers.Serializer[Any]):
    period = serializers.IntegerField(source="period.pk")
    version_now = serializers.CharField()
    is_verified = serializers.BooleanField()
    is_in_review = serializers.BooleanField()
    fault = serializers.CharField(help_text="Why it cannot be calculated, if it cannot.")
    reductions_before_t = serializers.FloatField(allow_null=True)
    reductions_after_t = serializers.FloatField(allow_null=True)
    difference_t = serializers.FloatField(allow_null=True)
    claimable_before_t = serializers.IntegerField(allow_null=True)
    claimable_after_t = serializers.IntegerField(allow_null=True)
    emissions = ChangedEmissionSerializer(many=True)
    new_checks = ChangedCheckSerializer(many=True)
    ended_checks = ChangedCheckSerializer(many=True)


class VersionEffectSerializer(serializers.Serializer[Any]):
    version = serializers.CharField(source="methodology.version")
    first_day = serializers.DateField(allow_null=True)
    gained = VersionChangesSerializer(many=True)
    undone = VersionChangesSerializer(many=True)
    periods = PeriodEffectSerializer(many=True)
    difference_t = serializers.FloatField(allow_null=True)


class AdoptionViewSet(mixins.ListModelMixin, ProjectResource):
    """The project's moves from one version of its methodology to another."""

    queryset = Adoption.objects.all()
    serializer_class = AdoptionSerializer

    create = form_action("create", AdoptionForm)

    @extend_schema(
        parameters=[
            OpenApiParameter(
                "version", str, description="By default the newest. Or another edition's key."
            ),
            OpenApiParameter("period", int, description="By default the first not verified."),
        ],
        responses=VersionEffectSerializer,
    )
    @action(detail=False, pagination_class=None, filter_backends=[])
    def effect(self, request: Request, **kwargs: Any) -> Response:
        """What a version would change from a period on. Nothing is stored."""
        effect = effect_asked(self.project, request.query_params)
        return Response(VersionEffectSerializer(effect).data)

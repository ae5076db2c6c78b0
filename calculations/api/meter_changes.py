from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from calculations.forms.meter_changes import ApproveMeterChangeForm
from calculations.services.meter_changes import Lift, lifts_by_change
from monitoring.models.meter_changes import MeterChange
from projects.web.api import ProjectViewSet, form_action


class LiftSerializer(serializers.Serializer[Any]):
    period = serializers.IntegerField(source="run.period_id")
    run = serializers.IntegerField(source="run.pk")
    tonnes = serializers.FloatField(allow_null=True)


class MeterChangeSerializer(serializers.ModelSerializer[MeterChange]):
    description = serializers.CharField()
    approved = serializers.BooleanField()
    approved_by = serializers.CharField(source="approval.name", allow_null=True)
    approved_at = serializers.DateTimeField(source="approval.created_at", allow_null=True)
    note = serializers.CharField(source="approval.note", allow_null=True)
    lifted = serializers.SerializerMethodField(help_text="By each period's latest calculation.")

    class Meta:
        model = MeterChange
        exclude = ["project", "what", "created_by"]

    @extend_schema_field(LiftSerializer(many=True))
    def get_lifted(self, change: MeterChange) -> Any:
        return LiftSerializer(self.context["view"].lifts.get(change.pk, []), many=True).data


class MeterChangeViewSet(ProjectViewSet):
    """Changes to meters. One that lifted a deduction holds back reports until it is approved."""

    queryset = MeterChange.objects.select_related("approval")
    serializer_class = MeterChangeSerializer
    filterset_fields = ["meter"]

    approve = form_action("approve", ApproveMeterChangeForm)

    @cached_property
    def lifts(self) -> dict[int, list[Lift]]:
        return lifts_by_change(self.project)

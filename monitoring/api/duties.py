from typing import Any

from rest_framework import serializers

from monitoring.forms.duties import RecordDutyForm, ScheduleDutyForm
from monitoring.models.duties import DutyRecord, DutySchedule
from monitoring.services.duties import Duty, duties_of
from monitoring.views.duties import duty_or_404
from projects.web.api import ProjectViewSet, form_action, serializer_for

ScheduleSerializer = serializer_for(DutySchedule)
RecordSerializer = serializer_for(DutyRecord)


class DutySerializer(serializers.Serializer[Any]):
    slug = serializers.CharField()
    name = serializers.CharField(source="__str__")
    role = serializers.CharField(source="terms.role")
    months = serializers.IntegerField(source="terms.months", allow_null=True)
    days = serializers.IntegerField(source="terms.days", allow_null=True)
    last_done = serializers.DateField(allow_null=True)
    due = serializers.DateField(allow_null=True)


class DutyViewSet(ProjectViewSet):
    queryset = DutySchedule.objects.all()
    serializer_class = DutySerializer
    lookup_field = "duty"
    lookup_value_converter = "slug"
    create = form_action("create", ScheduleDutyForm, returns=ScheduleSerializer)
    partial_update = form_action("partial_update", ScheduleDutyForm, returns=ScheduleSerializer)
    record = form_action("record", RecordDutyForm, returns=RecordSerializer)

    def filter_queryset(self, queryset: Any) -> Any:
        return duties_of(self.project)

    def get_object(self) -> Duty:
        return duty_or_404(self.project, self.kwargs["duty"])


class DutyRecordViewSet(ProjectViewSet):
    queryset = DutyRecord.objects.all()
    serializer_class = RecordSerializer
    filterset_fields = ["duty"]

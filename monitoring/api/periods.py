from rest_framework import serializers

from monitoring.forms.periods import PeriodForm, RemovePeriodForm
from monitoring.models.periods import MonitoringPeriod
from projects.web.api import ProjectViewSet, form_action


class PeriodSerializer(serializers.ModelSerializer[MonitoringPeriod]):
    class Meta:
        model = MonitoringPeriod
        fields = ["id", "first_day", "last_day", "days_fixed", "revision"]


class PeriodViewSet(ProjectViewSet):
    queryset = MonitoringPeriod.objects.all()
    serializer_class = PeriodSerializer
    create = form_action("create", PeriodForm)
    partial_update = form_action("partial_update", PeriodForm)
    destroy = form_action("destroy", RemovePeriodForm)

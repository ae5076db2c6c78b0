from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from monitoring.cover import calibration_cover
from monitoring.forms import calibrations, meters
from monitoring.models.calibrations import Calibration
from monitoring.models.meters import Installation, Meter
from monitoring.services.register import register
from projects.web.api import ProjectViewSet, form_action, serializer_for


class CalibrationSerializer(serializers.ModelSerializer[Calibration]):
    state = serializers.CharField()
    certificate = serializers.IntegerField(source="certificate.pk", allow_null=True)

    class Meta:
        model = Calibration
        exclude = ["project"]


class CoverSerializer(serializers.Serializer[Any]):
    state = serializers.CharField()
    start = serializers.DateField(allow_null=True)
    end = serializers.DateField(allow_null=True, help_text="The first day after the span.")
    error = serializers.FloatField()


class MeterViewSet(ProjectViewSet):
    queryset = Meter.objects.all()
    serializer_class = serializer_for(Meter)
    create = form_action("create", meters.MeterForm)
    partial_update = form_action("partial_update", meters.MeterForm)
    destroy = form_action("destroy", meters.RemoveMeterForm)
    calibrate = form_action(
        "calibrate", calibrations.RecordCalibrationForm, returns=CalibrationSerializer
    )

    @extend_schema(responses=CoverSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def cover(self, request: Request, **kwargs: Any) -> Response:
        """All of time, cut into covered, failed, late and missing spans."""
        (entry,) = register(self.project, self.get_object())
        return Response(CoverSerializer(calibration_cover(entry.history), many=True).data)


class InstallationViewSet(ProjectViewSet):
    queryset = Installation.objects.all()
    serializer_class = serializer_for(Installation)
    create = form_action("create", meters.InstallationForm)
    partial_update = form_action("partial_update", meters.InstallationForm)
    destroy = form_action("destroy", meters.RemoveInstallationForm)
    swap = form_action("swap", meters.SwapForm)


class CalibrationViewSet(ProjectViewSet):
    queryset = Calibration.objects.with_details()
    serializer_class = CalibrationSerializer
    supersede = form_action("supersede", calibrations.SupersedeForm)
    void = form_action("void", calibrations.VoidForm)
    certificate = form_action("certificate", calibrations.CertificateForm)
    approve = form_action("approve", calibrations.ApproveCalibrationForm)
    reject = form_action("reject", calibrations.RejectCalibrationForm)
    import_file = form_action("import_file", calibrations.ImportCalibrationsForm, detail=False)

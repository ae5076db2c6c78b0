from django.urls import path

from monitoring.api.meters import CalibrationViewSet, InstallationViewSet, MeterViewSet
from monitoring.forms import calibrations, meters
from monitoring.models.calibrations import Calibration
from monitoring.models.meters import Installation, Meter
from monitoring.views.meters import MeterPage, Meters
from projects.web.pages import FormPage, form_routes

project_pages = [
    path("meters/", Meters.as_view(), name="meters"),
    path("meters/<int:pk>/", MeterPage.as_view(), name="meter"),
    *form_routes(
        "meters",
        Meter,
        "meters",
        "meter",
        add=meters.MeterForm,
        edit=meters.MeterForm,
        remove=meters.RemoveMeterForm,
        calibrate=calibrations.RecordCalibrationForm,
    ),
    *form_routes(
        "meters",
        Installation,
        "installations",
        "installation",
        add=meters.InstallationForm,
        edit=meters.InstallationForm,
        remove=meters.RemoveInstallationForm,
        swap=meters.SwapForm,
    ),
    *form_routes(
        "meters",
        Calibration,
        "calibrations",
        "calibration",
        supersede=calibrations.SupersedeForm,
        void=calibrations.VoidForm,
        certificate=calibrations.CertificateForm,
        approve=calibrations.ApproveCalibrationForm,
        reject=calibrations.RejectCalibrationForm,
    ),
    path(
        "calibrations/import/",
        FormPage.as_view(form_class=calibrations.ImportCalibrationsForm, section="meters"),
        name="calibration-import",
    ),
]
project_api = [
    ("meters", MeterViewSet),
    ("installations", InstallationViewSet),
    ("calibrations", CalibrationViewSet),
]

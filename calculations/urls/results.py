from django.urls import path

from calculations.api import daily_tonnes as tonnes_api
from calculations.api import effects as effects_api
from calculations.api import recalculation as recalculation_api
from calculations.api import runs as api
from calculations.api import uncertainty as uncertainty_api
from calculations.forms.runs import CalculateForm, WaiverForm, WithdrawWaiverForm
from calculations.models.waivers import Waiver
from calculations.views import checks, daily_tonnes, effects, periods, traces, uncertainty
from calculations.views.recalculation import RecalculationPage
from monitoring.models.periods import MonitoringPeriod
from projects.web.pages import form_routes

project_pages = [
    path("periods/", periods.Periods.as_view(), name="periods"),
    path("periods/nfr/", periods.NfrExport.as_view(), name="nfr-export"),
    path("periods/recalculation/", RecalculationPage.as_view(), name="recalculation"),
    path("periods/<int:pk>/", periods.PeriodPage.as_view(), name="period"),
    path("periods/<int:pk>/checks/", checks.Checks.as_view(), name="checks"),
    *form_routes("periods", MonitoringPeriod, "periods", "period", calculate=CalculateForm),
    *form_routes(
        "periods", Waiver, "approvals", "waiver", add=WaiverForm, remove=WithdrawWaiverForm
    ),
    path("runs/<int:pk>/", periods.RunPage.as_view(), name="run"),
    path("runs/<int:pk>/trace/", traces.TracePage.as_view(), name="run-trace"),
    path("runs/<int:pk>/uncertainty/", uncertainty.UncertaintyPanel.as_view(), name="uncertainty"),
    path("runs/<int:pk>/checks/<str:key>/", checks.CheckPage.as_view(), name="check"),
    path("meters/lapse-costs/", effects.LapseCostPanel.as_view(), name="lapse-costs"),
    path("corrections/<int:pk>/effect/", effects.EffectPanel.as_view(), name="substitution-effect"),
    path("corrections/try/", effects.TrialPanel.as_view(), name="substitution-try"),
    path("channels/<int:pk>/tonnes/", daily_tonnes.ChannelPanel.as_view(), name="channel-tonnes"),
    path(
        "imports/uploads/<int:pk>/tonnes/", daily_tonnes.UploadPanel.as_view(), name="upload-tonnes"
    ),
]
project_api = [
    ("channels", tonnes_api.ChannelTonnes),
    ("uploads", tonnes_api.UploadTonnes),
    ("periods", api.PeriodActions),
    ("periods", recalculation_api.PeriodRecalculation),
    ("runs", api.RunViewSet),
    ("runs", uncertainty_api.RunUncertainties),
    ("explanations", api.ExplanationViewSet),
    ("approvals", api.WaiverViewSet),
    ("substitutions", effects_api.SubstitutionEffects),
    ("meters", effects_api.MeterEffects),
]

from monitoring.api.periods import PeriodViewSet
from monitoring.forms.periods import PeriodForm, RemovePeriodForm
from monitoring.models.periods import MonitoringPeriod
from projects.web.pages import form_routes

project_pages = form_routes(
    "periods",
    MonitoringPeriod,
    "periods",
    "period",
    add=PeriodForm,
    edit=PeriodForm,
    remove=RemovePeriodForm,
)
project_api = [("periods", PeriodViewSet)]

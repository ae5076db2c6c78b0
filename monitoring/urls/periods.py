from functools import partial

from django.urls import path

from monitoring.api.periods import PeriodViewSet
from monitoring.forms.periods import PeriodForm, RemovePeriodForm
from monitoring.models.periods import MonitoringPeriod
from projects.web.pages import FormPage

form = partial(FormPage.as_view, section="periods", model=MonitoringPeriod)

project_pages = [
    path("periods/add/", form(form_class=PeriodForm), name="period-add"),
    path("periods/<int:pk>/edit/", form(form_class=PeriodForm), name="period-edit"),
    path("periods/<int:pk>/remove/", form(form_class=RemovePeriodForm), name="period-remove"),
]
project_api = [("periods", PeriodViewSet)]

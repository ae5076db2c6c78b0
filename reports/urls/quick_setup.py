from django.urls import path

from reports.api.quick_setup import QuickSetUpViewSet
from reports.forms.first_report import RecordsForm
from reports.forms.first_result import FirstResultForm
from reports.views.quick_setup import FirstReportPage, QuickSetUpPage, StepPage

project_pages = [
    path("set-up/", QuickSetUpPage.as_view(), name="set-up"),
    path(
        "set-up/result/",
        StepPage.as_view(form_class=FirstResultForm, template_name="reports/set_up/result.html"),
        name="set-up-result",
    ),
    path(
        "set-up/records/",
        StepPage.as_view(form_class=RecordsForm, template_name="reports/set_up/records.html"),
        name="set-up-records",
    ),
    path("set-up/report/", FirstReportPage.as_view(), name="set-up-report"),
]
project_api = [("set-up", QuickSetUpViewSet)]

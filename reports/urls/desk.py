from django.urls import path

from reports.api.desk import ReportDesk
from reports.views.comparison import ComparisonPage
from reports.views.sample import SampleExport

project_pages = [
    path("reports/<int:pk>/sample/export/", SampleExport.as_view(), name="report-sample-export"),
    path("reports/<int:pk>/comparison/", ComparisonPage.as_view(), name="report-comparison"),
]
project_api = [("reports", ReportDesk)]

from django.urls import path

from projects.web.pages import form_routes
from reports.api.routine import RoutineReportViewSet
from reports.forms.routine import DraftRoutineForm, IssueRoutineForm, ReviewRoutineForm
from reports.models.routine import RoutineReport
from reports.views.routine import RoutinePdf, RoutineReportPage, RoutineReports

project_pages = [
    path("routine/", RoutineReports.as_view(), name="routine-reports"),
    path("routine/<int:pk>/", RoutineReportPage.as_view(), name="routine-report"),
    path("routine/<int:pk>/pdf/", RoutinePdf.as_view(), name="routine-pdf"),
    *form_routes(
        "reports",
        RoutineReport,
        "routine",
        "routine",
        add=DraftRoutineForm,
        issue=IssueRoutineForm,
        review=ReviewRoutineForm,
    ),
]
project_api = [("routine-reports", RoutineReportViewSet)]

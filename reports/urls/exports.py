from django.urls import path

from monitoring.models.periods import MonitoringPeriod
from projects.web.pages import form_routes
from reports.api.exports import CheckPdfViewSet, DocumentViewSet, PeriodExports, ReportExports
from reports.forms.exports import ExportForm
from reports.models.reports import Report
from reports.views.exports import CheckPdf, ExportDownload

site_pages = [path("check-pdf/", CheckPdf.as_view(), name="check-pdf")]
project_pages = [
    *form_routes("reports", Report, "reports", "report", export=ExportForm),
    *form_routes("periods", MonitoringPeriod, "periods", "period", export=ExportForm),
    path("exports/<slug:token>/<str:name>", ExportDownload.as_view(), name="export"),
]
site_api = [("check-pdf", CheckPdfViewSet)]
project_api = [
    ("reports", ReportExports),
    ("periods", PeriodExports),
    ("documents", DocumentViewSet),
]

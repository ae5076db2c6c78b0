from monitoring.api.elsewhere import ReportedElsewhereViewSet
from monitoring.forms.elsewhere import ReportedElsewhereForm, WithdrawReportedElsewhereForm
from monitoring.models.elsewhere import SpanReportedElsewhere
from projects.web.pages import form_routes

project_pages = form_routes(
    "periods",
    SpanReportedElsewhere,
    "reported-elsewhere",
    "elsewhere",
    add=ReportedElsewhereForm,
    remove=WithdrawReportedElsewhereForm,
)
project_api = [("reported-elsewhere", ReportedElsewhereViewSet)]

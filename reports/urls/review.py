from functools import partial

from django.urls import path

from projects.web.pages import FormPage
from reports.api.reports import QueueViewSet, ReportViewSet
from reports.forms import drafts, review
from reports.models.reports import Report
from reports.views.reports import (
    OutdatedPanel,
    PeriodReportPanel,
    ReportList,
    ReportPage,
    SigningPage,
)
from reports.views.sample import SamplePage

form = partial(FormPage.as_view, section="reports", model=Report)
signing = SigningPage.as_view

project_pages = [
    path("reports/", ReportList.as_view(), name="reports"),
    path("reports/outdated/", OutdatedPanel.as_view(), name="outdated-reports"),
    path("reports/start/", form(form_class=drafts.StartReportForm), name="report-start"),
    path("reports/<int:pk>/", ReportPage.as_view(), name="report"),
    path("reports/<int:pk>/sample/", SamplePage.as_view(), name="report-sample"),
    path("reports/<int:pk>/text/", form(form_class=drafts.NarrativesForm), name="report-text"),
    path("reports/<int:pk>/discard/", form(form_class=drafts.DiscardForm), name="report-discard"),
    path("reports/<int:pk>/restate/", form(form_class=drafts.RestateForm), name="report-restate"),
    path("reports/<int:pk>/forgo/", form(form_class=drafts.ForgoForm), name="report-forgo"),
    path("reports/<int:pk>/reclaim/", form(form_class=drafts.ReclaimForm), name="report-reclaim"),
    path("reports/<int:pk>/submit/", signing(form_class=review.SubmitForm), name="report-submit"),
    path(
        "reports/<int:pk>/approve/", signing(form_class=review.ApproveForm), name="report-approve"
    ),
    path("reports/<int:pk>/verify/", signing(form_class=review.VerifyForm), name="report-verify"),
    path("reports/<int:pk>/return/", form(form_class=review.ReturnForm), name="report-return"),
    path("periods/<int:pk>/report/", PeriodReportPanel.as_view(), name="period-report"),
]
project_api = [("reports", ReportViewSet)]
site_api = [("queue", QueueViewSet)]

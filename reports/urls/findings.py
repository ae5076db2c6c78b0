from django.urls import path

from projects.web.pages import FormPage
from reports.api.findings import FindingViewSet, MaterialityViewSet
from reports.forms.findings import MaterialityForm
from reports.views.findings import FindingList, FindingPage, RaiseFindingPage

project_pages = [
    path("findings/", FindingList.as_view(), name="findings"),
    path("findings/add/", RaiseFindingPage.as_view(), name="finding-add"),
    path("findings/<int:pk>/", FindingPage.as_view(), name="finding"),
    path(
        "findings/materiality/",
        FormPage.as_view(form_class=MaterialityForm, section="findings"),
        name="materiality",
    ),
]
project_api = [("findings", FindingViewSet), ("materiality", MaterialityViewSet)]

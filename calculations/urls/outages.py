from django.urls import path

from calculations.api.outages import OutageViewSet
from calculations.forms.outages import ApproveOutageForm, RejectOutageForm, WithdrawOutageForm
from calculations.views.outages import OfferPanel, OutagePage, SettleOutagePage
from monitoring.models.outages import Outage
from projects.web.pages import form_routes

project_pages = [
    path("outages/add/", SettleOutagePage.as_view(), name="outage-add"),
    path("outages/offer/", OfferPanel.as_view(), name="outage-offer"),
    path("outages/<int:pk>/", OutagePage.as_view(), name="outage"),
    *form_routes(
        "substitutions",
        Outage,
        "outages",
        "outage",
        approve=ApproveOutageForm,
        reject=RejectOutageForm,
        withdraw=WithdrawOutageForm,
    ),
]
project_api = [("outages", OutageViewSet)]

from django.urls import path

from monitoring.api import imports as api
from monitoring.api.feed import FeedViewSet
from monitoring.api.readings import ReadingViewSet
from monitoring.forms import imports as forms
from monitoring.forms.loggers import LoggerForm, RevokeLoggerForm
from monitoring.models.deliveries import Delivery
from monitoring.models.mappings import FileMapping, Logger, Upload
from monitoring.views import explorer, imports
from projects.web.pages import form_routes

project_pages = [
    path("imports/", imports.Imports.as_view(), name="imports"),
    path("imports/uploads/<int:pk>/", imports.UploadPage.as_view(), name="upload"),
    *form_routes("imports", Upload, "imports/uploads", "upload", set_aside=forms.SetAsideForm),
    path("imports/<int:pk>/", imports.DeliveryPage.as_view(), name="delivery"),
    *form_routes(
        "imports",
        Delivery,
        "imports",
        "delivery",
        withdraw=forms.WithdrawDeliveryForm,
        let_replace=forms.LetReplaceForm,
    ),
    path("imports/<int:pk>/reading/", imports.OriginalPage.as_view(), name="delivery-reading"),
    path("mappings/", imports.Mappings.as_view(), name="mappings"),
    *form_routes("imports", FileMapping, "mappings", "mapping", remove=forms.RemoveMappingForm),
    path("loggers/", imports.Loggers.as_view(), name="loggers"),
    path("loggers/add/", imports.AddLogger.as_view(), name="logger-add"),
    *form_routes("imports", Logger, "loggers", "logger", edit=LoggerForm, revoke=RevokeLoggerForm),
    path("explorer/", explorer.Explorer.as_view(), name="explorer"),
    path("explorer/export/", explorer.ExplorerExport.as_view(), name="explorer-export"),
]
project_api = [
    ("uploads", api.UploadViewSet),
    ("deliveries", api.DeliveryViewSet),
    ("mappings", api.MappingViewSet),
    ("loggers", api.LoggerViewSet),
    ("readings", ReadingViewSet),
]
site_api = [("feed", FeedViewSet)]

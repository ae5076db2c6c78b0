from django.urls import path

from monitoring.api.channels import ChannelViewSet
from monitoring.forms.channels import RemoveChannelForm
from monitoring.forms.facilities import FacilityForm
from monitoring.models.channels import Channel
from monitoring.views.channels import ChannelFormPage, ChannelList
from monitoring.views.parameters import Parameters
from projects.web.pages import form_routes

project_pages = [
    path("channels/", ChannelList.as_view(), name="channels"),
    path("channels/add/", ChannelFormPage.as_view(), name="channel-add"),
    path("channels/<int:pk>/edit/", ChannelFormPage.as_view(), name="channel-edit"),
    *form_routes("channels", Channel, "channels", "channel", remove=RemoveChannelForm),
    *form_routes("assets", None, "facilities", "facility", add=FacilityForm),
    path("parameters/", Parameters.as_view(), name="parameters"),
]
project_api = [("channels", ChannelViewSet)]

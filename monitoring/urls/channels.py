from django.urls import path

from monitoring.api.channels import ChannelViewSet
from monitoring.forms.channels import RemoveChannelForm
from monitoring.models.channels import Channel
from monitoring.views.channels import ChannelFormPage, ChannelList
from projects.web.pages import FormPage

project_pages = [
    path("channels/", ChannelList.as_view(), name="channels"),
    path("channels/add/", ChannelFormPage.as_view(), name="channel-add"),
    path("channels/<int:pk>/edit/", ChannelFormPage.as_view(), name="channel-edit"),
    path(
        "channels/<int:pk>/remove/",
        FormPage.as_view(form_class=RemoveChannelForm, model=Channel, section="channels"),
        name="channel-remove",
    ),
]
project_api = [("channels", ChannelViewSet)]

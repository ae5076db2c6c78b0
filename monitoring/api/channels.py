from monitoring.forms.channels import ChannelForm, RemoveChannelForm
from monitoring.forms.facilities import FacilityForm
from monitoring.models.channels import Channel
from projects.api.project import AssetViewSet
from projects.web.api import ProjectViewSet, form_action, serializer_for


class ChannelViewSet(ProjectViewSet):
    queryset = Channel.objects.all()
    serializer_class = serializer_for(Channel)
    filterset_fields = ["key", "input", "journal"]
    create = form_action("create", ChannelForm)
    partial_update = form_action("partial_update", ChannelForm)
    destroy = form_action("destroy", RemoveChannelForm)
    add_facility = form_action(
        "add_facility", FacilityForm, detail=False, returns=AssetViewSet.serializer_class
    )

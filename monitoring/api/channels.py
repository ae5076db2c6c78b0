from rest_framework import serializers

from monitoring.forms.channels import ChannelForm, RemoveChannelForm
from monitoring.models.channels import Channel
from projects.web.api import ProjectViewSet, form_action


class ChannelSerializer(serializers.ModelSerializer[Channel]):
    class Meta:
        model = Channel
        exclude = ["project", "removed"]


class ChannelViewSet(ProjectViewSet):
    queryset = Channel.objects.all()
    serializer_class = ChannelSerializer
    filterset_fields = ["key", "input", "journal"]

    create = form_action("create", ChannelForm)
    partial_update = form_action("partial_update", ChannelForm)
    destroy = form_action("destroy", RemoveChannelForm)

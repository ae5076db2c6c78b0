from typing import Any

from rest_framework import serializers

from calculations.forms.outages import (
    ApproveOutageForm,
    OutageTermsForm,
    RejectOutageForm,
    SettleOutageForm,
    WithdrawOutageForm,
)
from calculations.services.remedies import Remedy
from monitoring.models.outages import Outage
from projects.web.api import ProjectViewSet, form_action


class OutageSerializer(serializers.ModelSerializer[Outage]):
    state = serializers.CharField()
    substitutions: Any = serializers.PrimaryKeyRelatedField(many=True, read_only=True)

    class Meta:
        model = Outage
        exclude = ["project"]


class GapSerializer(serializers.Serializer[Any]):
    channel = serializers.IntegerField(source="channel.pk")
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    hours = serializers.FloatField()
    included = serializers.BooleanField(source="is_included")


class RemedySerializer(serializers.Serializer[Remedy]):
    key = serializers.CharField()
    title = serializers.CharField(source="label")
    tonnes = serializers.FloatField()
    blocks_lifted = serializers.IntegerField()
    fills = serializers.ListField(child=serializers.CharField())
    still_missing = serializers.ListField(child=serializers.CharField())
    raises = serializers.SerializerMethodField()

    def get_raises(self, remedy: Remedy) -> list[str]:
        return [text for _check, text in remedy.raises]


class StopSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    title = serializers.CharField()


class OfferSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    gaps = GapSerializer(many=True)
    remedies = RemedySerializer(many=True, help_text="The best first.")
    stops = StopSerializer(many=True, help_text="The journal's entries of a stop in that time.")
    notes = serializers.ListField(child=serializers.CharField())


class OutageViewSet(ProjectViewSet):
    queryset = Outage.objects.prefetch_related("substitutions")
    serializer_class = OutageSerializer
    offer = form_action("offer", OutageTermsForm, detail=False, returns=OfferSerializer)
    create = form_action("create", SettleOutageForm)
    approve = form_action("approve", ApproveOutageForm)
    reject = form_action("reject", RejectOutageForm)
    withdraw = form_action("withdraw", WithdrawOutageForm)

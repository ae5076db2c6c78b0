from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.web.api import ProjectResource, ProjectViewSet, form_action
from reports.forms import findings as forms
from reports.models.findings import Finding, FindingMessage, MaterialityRule
from reports.services.materiality import rule_of


class FindingMessageSerializer(serializers.ModelSerializer[FindingMessage]):
    files = serializers.SerializerMethodField()

    class Meta:
        model = FindingMessage
        exclude = ["project", "finding"]

    def get_files(self, message: FindingMessage) -> list[int]:
        return [attachment.file_id for attachment in message.attachments.all()]


class FindingSerializer(serializers.ModelSerializer[Finding]):
    messages = FindingMessageSerializer(many=True)

    class Meta:
        model = Finding
        exclude = ["project", "removed"]


class FindingViewSet(ProjectViewSet):
    queryset = Finding.objects.prefetch_related("messages__attachments")
    serializer_class = FindingSerializer
    filterset_fields = ["kind", "state"]

    create = form_action("create", forms.RaiseFindingForm)
    answer = form_action("answer", forms.AnswerFindingForm)
    assess = form_action("assess", forms.AssessFindingForm)


class MaterialityRuleSerializer(serializers.ModelSerializer[MaterialityRule]):
    class Meta:
        model = MaterialityRule
        fields = ["scheme", "fixed_percent"]


class MaterialityViewSet(ProjectResource):
    queryset = MaterialityRule.objects.all()
    serializer_class = MaterialityRuleSerializer
    pagination_class = None

    create = form_action("create", forms.MaterialityForm)

    def list(self, request: Request, **kwargs: Any) -> Response:
        """The one rule in effect: the project's own, or its methodology's."""
        return Response(MaterialityRuleSerializer([rule_of(self.project)], many=True).data)

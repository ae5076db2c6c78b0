"""A run's checks as its pages show them."""

from typing import Any

from rest_framework import serializers

from calculations.services.check_items import CheckItem


class ShownExplanationSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="explanation.pk")
    reason = serializers.CharField(source="explanation.reason")
    evidence = serializers.IntegerField(source="explanation.evidence_id", allow_null=True)
    created_by = serializers.IntegerField(source="explanation.created_by_id", allow_null=True)
    created_at = serializers.DateTimeField(source="explanation.created_at")
    written_for = serializers.CharField(help_text="The check as it stood then, if that differs.")


class CheckItemSerializer(serializers.Serializer[CheckItem]):
    """Its context holds `cures`, a `CureLinks`."""

    key = serializers.CharField(source="check.key")
    code = serializers.CharField(source="check.code")
    severity = serializers.CharField(source="check.severity")
    title = serializers.CharField(source="label")
    what = serializers.CharField()
    cause = serializers.CharField()
    advice = serializers.CharField()
    tonnes = serializers.FloatField(source="check.tonnes", allow_null=True)
    tonnes_estimated = serializers.BooleanField(source="check.tonnes_estimated")
    cures = serializers.SerializerMethodField()
    explained = serializers.SerializerMethodField()
    explanations = ShownExplanationSerializer(source="applying", many=True)
    earlier_explanations = ShownExplanationSerializer(source="outdated", many=True)
    open_spans = serializers.ListField(
        child=serializers.ListField(child=serializers.DateTimeField()),
        help_text="What is left to explain of a check that is partly explained.",
    )

    def get_cures(self, item: CheckItem) -> list[dict[str, str]]:
        return [link._asdict() for link in self.context["cures"].of(item.check)]

    def get_explained(self, item: CheckItem) -> bool:
        return item.explanation is not None

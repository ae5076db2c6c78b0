from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from monitoring.forms.figures import FiguresForm
from monitoring.forms.journal import EntryForm, JournalFilter, RoundForm, StrikeOutForm
from monitoring.forms.releases import NoticeSentForm
from monitoring.forms.rounds import RoundTimesForm
from monitoring.models.journal import JournalEntry
from monitoring.services.journal_table import journal_download
from monitoring.services.rounds import RoundStatus, round_status
from projects.web.api import EXTENSION, ProjectViewSet, form_action


class EntrySerializer(serializers.ModelSerializer[JournalEntry]):
    number = serializers.IntegerField()
    files = serializers.SerializerMethodField()

    class Meta:
        model = JournalEntry
        exclude = ["project", "once_key", "content_hash"]

    def get_files(self, entry: JournalEntry) -> list[int]:
        return [file.pk for file in entry.files]


class SlotSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    opens = serializers.DateTimeField()
    closes = serializers.DateTimeField()


class RoundStatusSerializer(serializers.Serializer[RoundStatus]):
    times = serializers.ListField(child=serializers.CharField())
    last_at = serializers.DateTimeField(allow_null=True)
    due = SlotSerializer(allow_null=True)
    upcoming = SlotSerializer(allow_null=True)
    missed = SlotSerializer(many=True)


_FILTERS = [OpenApiParameter(name, str) for name in JournalFilter.base_fields]


@extend_schema_view(list=extend_schema(parameters=_FILTERS))
class JournalViewSet(ProjectViewSet):
    """The list holds each entry as last amended. Earlier versions keep their ids."""

    queryset = JournalEntry.objects.with_details()
    serializer_class = EntrySerializer
    create = form_action("create", EntryForm)
    round = form_action("round", RoundForm, detail=False)
    figures = form_action("figures", FiguresForm, detail=False)
    amend = form_action("amend", EntryForm)
    amend_round = form_action("amend_round", RoundForm)
    strike_out = form_action("strike_out", StrikeOutForm)
    notified = form_action("notified", NoticeSentForm)
    round_times = form_action("round_times", RoundTimesForm, detail=False)

    @extend_schema(responses=RoundStatusSerializer)
    @action(detail=False, url_path="rounds-due")
    def rounds_due(self, request: Request, **kwargs: Any) -> Response:
        return Response(RoundStatusSerializer(round_status(self.project) or RoundStatus()).data)

    def filter_queryset(self, queryset: Any) -> Any:
        if self.detail:
            return queryset
        form = JournalFilter(self.request.query_params, self.project)
        form.checked()
        return form.entries()

    @extend_schema(parameters=[*_FILTERS, EXTENSION], responses=OpenApiTypes.BINARY)
    @action(detail=False)
    def export(self, request: Request, **kwargs: Any) -> FileResponse:
        return journal_download(self.filter_queryset(None), request.GET.get("as", "csv"))

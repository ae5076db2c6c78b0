from typing import Any

import msgspec
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.models.runs import Run
from projects.errors import Refusal
from projects.models import AuditEvent
from projects.web.api import EXTENSION, ProjectResource, form_action
from reports.forms.sample import RecordSampleForm
from reports.models.desk import RecordedSample
from reports.models.documents import IssuedDocument
from reports.models.reports import Report
from reports.models.signatures import Step
from reports.services.changes_since import changes_since_verification
from reports.services.comparison import Comparison, compare_with_earlier
from reports.services.review import run_of
from reports.services.sample_records import recorded_samples, sample_download, sample_of
from reports.services.statements import statement_of
from reports.views.sample import SampleForm

DRAW_PARAMETERS = [
    OpenApiParameter("seed", str),
    OpenApiParameter("size", int),
    OpenApiParameter("weighted", bool, description="By tonnes. False unless you send it."),
]


class SampledRowSerializer(serializers.Serializer[Any]):
    channel = serializers.CharField()
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    value = serializers.FloatField()
    unit = serializers.CharField()
    delivery = serializers.IntegerField(source="delivery.pk")
    file = serializers.IntegerField(source="file.pk", allow_null=True)


@extend_schema_serializer(component_name="SampledRow")
class SampleRowSerializer(SampledRowSerializer):
    """A sampled row with its number, and with what the verifier recorded."""

    number = serializers.IntegerField()
    delivery = serializers.IntegerField()
    file = serializers.IntegerField(allow_null=True)
    tonnes = serializers.FloatField(allow_null=True)
    ticked = serializers.BooleanField()
    found = serializers.FloatField(allow_null=True)
    note = serializers.CharField()
    result = serializers.CharField(help_text="unchecked, agrees or differs")


class RecordedSampleSerializer(serializers.ModelSerializer[RecordedSample]):
    rows = SampleRowSerializer(many=True)
    checked = serializers.IntegerField(source="tally.checked")
    differing = serializers.IntegerField(source="tally.differing")

    class Meta:
        model = RecordedSample
        exclude = ["project", "stored_rows"]


def calculated_run(report: Report) -> Run:
    if (run := run_of(report)) is None:
        raise Refusal("Calculate the period first.")
    return run


class ReportDesk(ProjectResource):
    queryset = Report.objects.all()
    serializer_class = RecordedSampleSerializer

    record_sample = form_action("record_sample", RecordSampleForm)

    @extend_schema(responses=RecordedSampleSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def samples(self, request: Request, **kwargs: Any) -> Response:
        """The samples that a verifier has recorded, each as it was recorded last."""
        records: Any = recorded_samples(self.get_object())
        return Response(RecordedSampleSerializer(records, many=True).data)

    @extend_schema(parameters=[*DRAW_PARAMETERS, EXTENSION], responses=OpenApiTypes.BINARY)
    @action(detail=True, url_path="sample-export")
    def sample_export(self, request: Request, **kwargs: Any) -> FileResponse | Response:
        """A sample as a table, with whatever is recorded for its rows."""
        report, form = self.get_object(), SampleForm.asked_in(request.query_params.dict())
        if not form.is_valid():
            return Response(form.errors, status=400)
        sample = sample_of(report, calculated_run(report), form.draw)
        return sample_download(sample, request.query_params.get("as", "xlsx"))

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def comparison(self, request: Request, **kwargs: Any) -> Response:
        """The period beside earlier ones, and the changes since the last verification."""
        report = self.get_object()
        run = calculated_run(report)
        compared = compare_with_earlier(run, report.state == Report.State.VERIFIED)
        since = changes_since_verification(report, run)
        body = _comparison(compared) | {
            "last_verified_report": since.verified.report_id if since.verified else None,
            "changes": [
                each._asdict() | {"events": list(map(_event, each.events))}
                for each in since.changes
            ],
            "other_events": list(map(_event, since.other_events)),
        }
        return Response(body)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def statement(self, request: Request, **kwargs: Any) -> Response:
        """What the verification statement says. `file` is its PDF, once that is sealed."""
        version = self.get_object().signed_version
        if (statement := statement_of(version)) is None:
            raise Refusal(
                "This report has no verification statement. It is not verified yet, or an "
                "earlier release verified it."
            )
        issued = IssuedDocument.objects.filter(submission=version, step=Step.VERIFY).first()
        body = {
            "scope": statement.scope,
            "comments": statement.comments,
            "claimed": version.claim_t,
            "file": issued.statement_id if issued else None,
        }
        return Response(body | msgspec.to_builtins(statement.examination))


def _comparison(compared: Comparison) -> dict[str, Any]:
    return {
        "columns": [
            {"label": c.label, "run": c.run.pk, "span": c.span, "verified": c.is_verified}
            for c in compared.columns
        ],
        "rows": [
            {
                "asset": group.asset,
                "figure": row.figure or "running_hours",
                "label": row.label,
                "unit": row.unit,
                "values": [cell.value for cell in row.cells],
                "per_hour": [cell.per_hour for cell in row.cells],
                "change_percent": row.change_percent,
            }
            for group in compared.groups
            for row in group.rows
        ],
    }


def _event(event: AuditEvent) -> dict[str, Any]:
    told = {"summary": event.summary_text, "reason": event.reason}
    return {"id": event.pk, "at": event.at, "by": event.actor_name} | told

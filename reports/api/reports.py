from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from projects.web.api import ProjectViewSet, form_action
from projects.web.visit import signed_in_user
from reports.api.desk import DRAW_PARAMETERS, SampleRowSerializer, calculated_run
from reports.api.desk import SampledRowSerializer as SampledRowSerializer
from reports.forms import drafts, review
from reports.models.reports import Report, Submission
from reports.models.signatures import Signature
from reports.services.materiality import materiality_of
from reports.services.queue import reports_awaiting
from reports.services.sample_records import sample_of
from reports.services.standing import standing_of
from reports.views.sample import SampleForm


class SignatureSerializer(serializers.ModelSerializer[Signature]):
    class Meta:
        model = Signature
        exclude = ["id", "project", "submission"]


class VersionSerializer(serializers.ModelSerializer[Submission]):
    signatures = SignatureSerializer(many=True)
    claimed = serializers.IntegerField(source="claim_t", allow_null=True)
    returned_because = serializers.CharField(source="returned.reason", allow_null=True)

    class Meta:
        model = Submission
        exclude = ["project", "report"]


class ReportSerializer(serializers.ModelSerializer[Report]):
    project = serializers.CharField(source="project.slug")
    versions = VersionSerializer(source="submissions", many=True)

    class Meta:
        model = Report
        exclude = ["removed", "submission"]


class ObstacleSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    text = serializers.CharField()
    url = serializers.CharField()


class MaterialitySerializer(serializers.Serializer[Any]):
    scheme = serializers.CharField()
    percent = serializers.FloatField()
    threshold_t = serializers.FloatField()
    open_effect_t = serializers.FloatField()
    closed_effect_t = serializers.FloatField()
    exceeded = serializers.BooleanField()


class StandingSerializer(serializers.Serializer[Any]):
    run = serializers.IntegerField(source="run.pk", allow_null=True)
    fingerprint = serializers.CharField(source="run.fingerprint", allow_null=True)
    claim_t = serializers.IntegerField(source="entry.claim_t", allow_null=True)
    claimable = serializers.IntegerField(source="claim.claimable", allow_null=True)
    claimed = serializers.IntegerField(source="claim.claimed", allow_null=True)
    claim_steps = serializers.DictField(source="claim.steps", allow_null=True)
    estimate_t = serializers.FloatField(allow_null=True)
    next_step = serializers.CharField(source="stage.step", allow_null=True)
    statement = serializers.CharField(source="stage.statement", allow_null=True)
    obstacles = ObstacleSerializer(many=True)
    excused = ObstacleSerializer(many=True)
    restatement_due = serializers.BooleanField()
    methodology_version = serializers.CharField(source="run.methodology.version", allow_null=True)
    superseded_by = serializers.CharField(source="superseded_by.version", allow_null=True)
    restatement_version = serializers.CharField(
        source="restatement_version.version", allow_null=True
    )
    materiality = MaterialitySerializer(allow_null=True)


_WITH_VERSIONS = ("project", "submissions__signatures", "submissions__returned")


class ReportViewSet(ProjectViewSet):
    queryset = Report.objects.prefetch_related(*_WITH_VERSIONS)
    serializer_class = ReportSerializer
    filterset_fields = ["state"]

    create = form_action("create", drafts.StartReportForm)
    partial_update = form_action("partial_update", drafts.NarrativesForm)
    destroy = form_action("destroy", drafts.DiscardForm)
    restate = form_action("restate", drafts.RestateForm)
    forgo = form_action("forgo", drafts.ForgoForm)
    reclaim = form_action("reclaim", drafts.ReclaimForm)
    submit = form_action("submit", review.SubmitForm)
    approve = form_action("approve", review.ApproveForm)
    verify = form_action("verify", review.VerifyForm)
    send_back = form_action("send_back", review.ReturnForm)

    @extend_schema(responses=StandingSerializer)
    @action(detail=True)
    def standing(self, request: Request, **kwargs: Any) -> Response:
        """The figures, the next step, and what is in its way."""
        report = self.get_object()
        standing = standing_of(report, signed_in_user(request))
        facts = vars(standing) | {"materiality": materiality_of(report.period, standing.run)}
        return Response(StandingSerializer(facts).data)

    @extend_schema(parameters=DRAW_PARAMETERS, responses=SampleRowSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def sample(self, request: Request, **kwargs: Any) -> Response:
        """Raw readings to check. The same seed gives the same rows."""
        report, form = self.get_object(), SampleForm.asked_in(request.query_params.dict())
        run = calculated_run(report)
        if not form.is_valid():
            return Response(form.errors, status=400)
        rows: Any = sample_of(report, run, form.draw).rows
        return Response(SampleRowSerializer(rows, many=True).data)


class QueueViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[Report]):
    """The reports that await your signature, in all your projects."""

    queryset = Report.objects.none()
    serializer_class = ReportSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        return reports_awaiting(signed_in_user(self.request)).prefetch_related(*_WITH_VERSIONS)

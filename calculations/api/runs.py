import json
from typing import Any

import msgspec
from django.http import FileResponse, Http404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.api.checks import CheckItemSerializer
from calculations.engine.storage import as_json
from calculations.engine.tracing.trace import Term
from calculations.forms.check_filter import CheckFilter
from calculations.forms.runs import CalculateForm, ExplainForm, WaiverForm, WithdrawWaiverForm
from calculations.models.explanations import Explanation
from calculations.models.runs import BULKY, Run
from calculations.models.waivers import Waiver
from calculations.services.check_cures import CureLinks
from calculations.services.check_items import check_items
from calculations.services.claims import claim_json, claim_of_run
from calculations.services.inventory import inventory_of
from calculations.services.runs import changed_causes, latest_run
from calculations.services.traces import MOST_READINGS, raw_readings, trace_of
from monitoring.api.periods import PeriodSerializer
from monitoring.models.periods import MonitoringPeriod
from projects.web.api import (
    EXTENSION,
    JobSerializer,
    ProjectResource,
    ProjectViewSet,
    form_action,
    serializer_for,
)
from projects.web.tables import table_download


class RunSerializer(serializers.ModelSerializer[Run]):
    class Meta:
        model = Run
        exclude = ["project", "store_position", *BULKY]


class RunWithClaimSerializer(RunSerializer):
    claimed = serializers.IntegerField(
        read_only=True, help_text="What it added to the ledger, or would add if it were reported."
    )
    claim_steps = serializers.DictField(
        read_only=True, help_text="Their sum, rounded down and never below zero, is `claimed`."
    )

    def to_representation(self, run: Run) -> dict[str, Any]:
        return super().to_representation(run) | claim_json(claim_of_run(run))


class RunViewSet(ProjectViewSet):
    queryset = Run.objects.defer(*BULKY)
    serializer_class = RunSerializer

    def get_serializer_class(self) -> type[RunSerializer]:
        return RunWithClaimSerializer if self.action == "retrieve" else RunSerializer

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def results(self, request: Request, **kwargs: Any) -> Response:
        """Figures, checks, corrections, completeness and losses, and what has changed since."""
        run = self.get_object()
        return Response(
            as_json(run.results)
            | {"changed_since": changed_causes(run)}
            | claim_json(claim_of_run(run))
        )

    @extend_schema(
        parameters=[OpenApiParameter(name, str) for name in CheckFilter.base_fields],
        responses=CheckItemSerializer(many=True),
    )
    @action(detail=True, pagination_class=None)
    def checks(self, request: Request, **kwargs: Any) -> Response:
        """Each check in words, with its cause, its cures and how far it is explained."""
        run = self.get_object()
        chosen = CheckFilter(request.query_params, run, check_items(run))
        chosen.checked()
        items: Any = chosen.shown()
        context = {"cures": CureLinks(run, self.visit.roles)}
        return Response(CheckItemSerializer(items, many=True, context=context).data)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def inputs(self, request: Request, **kwargs: Any) -> Response:
        """All that the run pinned, but for the readings."""
        return Response(as_json(self.get_object().inputs))

    @extend_schema(
        parameters=[OpenApiParameter("figure", str), OpenApiParameter("span", str)],
        responses=OpenApiTypes.OBJECT,
    )
    @action(detail=True)
    def trace(self, request: Request, **kwargs: Any) -> Response:
        """How a figure was reached. Each term and step names the figure and span to ask next."""
        run = self.get_object()
        found = trace_of(
            run, request.GET.get("figure", run.methodology.main_symbol), request.GET.get("span", "")
        )
        readings = raw_readings(found.readings) if len(found.readings) <= MOST_READINGS else []
        body = _term(found.subject) | {
            "formula": found.fitted.form.case.formula if found.fitted else None,
            "terms": [_term(term) for term in found.terms],
            "steps": [
                {"span": s.stretch.key, "value": s.value, "origin": s.origin} for s in found.steps
            ],
            "sources": [{"value": each.value, "source": each.source} for each in found.entries],
            "readings": [each._asdict() | {"delivery": each.delivery.pk} for each in readings],
            "corrections": found.corrections,
            "substitutions": found.substitutions,
        }
        return Response(json.loads(msgspec.json.encode(body)))  # which turns NaN into null


def _term(term: Term) -> dict[str, Any]:
    named = {"figure": term.figure, "span": term.stretch.key, "label": term.declared.label}
    return named | {"value": term.value, "unit": term.declared.unit}


class PeriodActions(ProjectResource):
    queryset = MonitoringPeriod.objects.all()
    serializer_class = PeriodSerializer
    calculate = form_action("calculate", CalculateForm, returns=JobSerializer)
    explain = form_action("explain", ExplainForm)

    @extend_schema(responses=RunWithClaimSerializer)
    @action(detail=True, url_path="latest-run")
    def latest_run(self, request: Request, **kwargs: Any) -> Response:
        if not (run := latest_run(self.get_object())):
            raise Http404(_("This period has not been calculated."))
        return Response(RunWithClaimSerializer(run).data)

    @extend_schema(parameters=[EXTENSION], responses=OpenApiTypes.BINARY)
    @action(detail=False)
    def nfr(self, request: Request, **kwargs: Any) -> FileResponse:
        """An inventory's row for NFR reporting, for every year that has been calculated."""
        return table_download(
            "nfr", request.GET.get("as", "xlsx"), *inventory_of(self.project).nfr_table()
        )


class ExplanationViewSet(ProjectViewSet):
    queryset = Explanation.objects.all()
    serializer_class = serializer_for(Explanation)


class WaiverViewSet(ProjectViewSet):
    queryset = Waiver.objects.all()
    serializer_class = serializer_for(Waiver)
    create = form_action("create", WaiverForm)
    destroy = form_action("destroy", WithdrawWaiverForm)

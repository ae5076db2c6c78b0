from dataclasses import asdict
from functools import partial
from typing import Any, cast

import msgspec
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from monitoring.forms import imports as forms
from monitoring.forms.explorer import ReadingForm
from monitoring.forms.loggers import LoggerForm, RevokeLoggerForm
from monitoring.models.deliveries import Delivery
from monitoring.models.mappings import FileMapping, Logger, Upload
from monitoring.readers.summary import summary
from projects.models.members import DATA_ENTRY
from projects.services.access import check_roles
from projects.services.waiting import StillWorking
from projects.web.api import JobSerializer, ProjectViewSet, form_action, form_errors, serializer_for
from projects.web.api_forms import bind_form, request_schema
from projects.web.site import submit_form, takes

UploadSerializer = serializer_for(Upload)
PREFER = OpenApiParameter(
    "Prefer",
    location=OpenApiParameter.HEADER,
    enum=["respond-async"],
    description="If the file must be read first, answer 202 with that job. Ask again once it ends.",
)
OR_A_JOB = {200: OpenApiTypes.OBJECT, 202: JobSerializer}


def prefers_a_job(request: Request) -> bool:
    return "respond-async" in request.headers.get("Prefer", "").lower()


def job_reply(working: StillWorking) -> Response:
    headers = {"Preference-Applied": "respond-async"}
    return Response(JobSerializer(working.job).data, status=202, headers=headers)


class UploadViewSet(ProjectViewSet):
    """Files that await their import."""

    queryset = Upload.objects.filter(waiting=True)
    serializer_class = UploadSerializer
    start_import = form_action("start_import", forms.ImportForm)
    destroy = form_action("destroy", forms.SetAsideForm)

    @takes(forms.UploadForm, UploadSerializer(many=True), 201)
    def create(self, request: Request, **kwargs: Any) -> Response:
        check_roles(self.visit.roles, DATA_ENTRY)
        many = partial(UploadSerializer, many=True)
        return submit_form(forms.UploadForm, request, many, 201, project=self.project)

    @extend_schema(
        request=request_schema(forms.ImportForm), parameters=[PREFER], responses=OR_A_JOB
    )
    @action(["post"], detail=True)
    def preview(self, request: Request, **kwargs: Any) -> Response:
        """What start-import would store if it were sent the same fields. Nothing is stored."""
        check_roles(self.visit.roles, DATA_ENTRY)
        context = {"user": self.user, "project": self.project, "record": self.get_object()}
        form_class = forms.ImpatientImportForm if prefers_a_job(request) else forms.ImportForm
        try:
            form = cast(forms.ImportForm, bind_form(form_class, request, **context))
        except StillWorking as working:
            return job_reply(working)
        if not form.is_valid():
            return Response(form_errors(form), status=400)
        found = form.preview
        counts = asdict(found.tally) | {"unreadable": found.unreadable, "doubts": found.doubts}
        counts["questions"] = [
            {"kind": each.kind, "subject": each.subject, "text": str(each)}
            for each in found.questions
        ]
        return Response(
            summary(found.table) | counts | {"recipe": msgspec.to_builtins(found.recipe)}
        )


class DeliverySerializer(serializers.ModelSerializer[Delivery]):
    is_withdrawn = serializers.BooleanField()

    class Meta:
        model = Delivery
        exclude = ["project"]


class DeliveryViewSet(ProjectViewSet):
    queryset = Delivery.objects.select_related("withdrawal")
    serializer_class = DeliverySerializer
    filterset_fields = ["kind"]
    withdraw = form_action("withdraw", forms.WithdrawDeliveryForm)
    let_replace = form_action("let_replace", forms.LetReplaceForm)

    @extend_schema(
        parameters=[
            OpenApiParameter("channel", int),
            OpenApiParameter("start", OpenApiTypes.DATETIME),
            PREFER,
        ],
        responses=OR_A_JOB,
    )
    @action(detail=True)
    def reading(self, request: Request, **kwargs: Any) -> Response:
        """Where a stored reading stands in this delivery's file, with the lines around it."""
        form = ReadingForm(request.query_params, self.project)
        try:
            found = form.original(self.get_object(), 0 if prefers_a_job(request) else None)
        except StillWorking as working:
            return job_reply(working)
        return Response(
            {"column": found.mapped.column, "value": found.value, **found.excerpt._asdict()}
        )


class MappingViewSet(ProjectViewSet):
    queryset = FileMapping.objects.all()
    serializer_class = serializer_for(FileMapping)
    destroy = form_action("destroy", forms.RemoveMappingForm)


class IssuedLoggerSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="logger.pk")
    token = serializers.CharField(help_text="Shown this once.")


class LoggerViewSet(ProjectViewSet):
    queryset = Logger.objects.all()
    serializer_class = serializer_for(Logger, "sha256")
    create = form_action("create", LoggerForm, returns=IssuedLoggerSerializer)
    partial_update = form_action("partial_update", LoggerForm)
    destroy = form_action("destroy", RevokeLoggerForm)

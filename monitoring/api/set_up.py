from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from msgspec.structs import asdict
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from monitoring.api.imports import UploadSerializer
from monitoring.folders.plant_templates import plant_templates
from monitoring.forms import starting
from monitoring.forms.column_setup import COLUMN_FIELDS, ColumnSetUpForm
from monitoring.forms.meter_import import ImportMetersForm
from monitoring.models.mappings import Upload
from monitoring.models.meters import Meter
from monitoring.services.meter_template import meter_template
from projects.api.project import ProjectSerializer
from projects.errors import Refusal
from projects.services.access import check_roles
from projects.web.api import JobSerializer, ProjectResource, form_action
from projects.web.api_forms import bind_form
from projects.web.downloads import download
from projects.web.site import submit_form, takes


class TemplateSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    name = serializers.CharField()
    summary = serializers.CharField()
    methodology = serializers.CharField()


class NewProjectViewSet(viewsets.ViewSet):
    @extend_schema(summary="The template plants", responses=TemplateSerializer(many=True))
    @action(["get"], detail=False)
    def templates(self, request: Request) -> Response:
        rows = [{"key": key, **asdict(each)} for key, each in plant_templates().items()]
        return Response(TemplateSerializer(rows, many=True).data)

    @takes(starting.TemplateProjectForm, ProjectSerializer, 201)
    @action(["post"], detail=False, url_path="from-template")
    def from_template(self, request: Request) -> Response:
        return submit_form(starting.TemplateProjectForm, request, ProjectSerializer, 201)

    @takes(starting.CopyProjectForm, ProjectSerializer, 201)
    @action(["post"], detail=False, url_path="from-copy")
    def from_copy(self, request: Request) -> Response:
        return submit_form(starting.CopyProjectForm, request, ProjectSerializer, 201)

    @takes(starting.FolderProjectForm, ProjectSerializer, 201)
    @action(["post"], detail=False, url_path="from-folder")
    def from_folder(self, request: Request) -> Response:
        return submit_form(starting.FolderProjectForm, request, ProjectSerializer, 201)


class ColumnGuessSerializer(serializers.Serializer[Any]):
    column = serializers.CharField()
    input = serializers.CharField(allow_null=True)
    asset = serializers.CharField(allow_null=True)
    unit = serializers.CharField(allow_null=True)
    reading = serializers.CharField(allow_null=True)
    limit = serializers.FloatField(allow_null=True)


class UploadSetUp(ProjectResource):
    queryset = Upload.objects.all()
    serializer_class = UploadSerializer
    set_up = form_action("set_up", ColumnSetUpForm)

    @extend_schema(
        summary="What set-up would make of each column", responses=ColumnGuessSerializer(many=True)
    )
    @action(["get"], detail=True, pagination_class=None)
    def guesses(self, request: Request, **kwargs: Any) -> Response:
        check_roles(self.visit.roles, ColumnSetUpForm.roles)
        context = {"user": self.user, "project": self.project, "record": self.get_object()}
        form = bind_form(ColumnSetUpForm, request, **context)
        assert isinstance(form, ColumnSetUpForm)
        if form.read_error:
            raise Refusal(form.read_error)
        return Response(
            [
                {"column": row.column.name}
                | {
                    name: field.value() or None
                    for name, field in zip(COLUMN_FIELDS, row.fields, strict=True)
                }
                for row in form.rows
            ]
        )


class MeterImportSerializer(serializers.Serializer[Any]):
    meters = serializers.IntegerField()
    calibrations = serializers.IntegerField()
    certificates = serializers.IntegerField()
    unknown_columns = serializers.ListField(child=serializers.CharField())


class MeterSheets(ProjectResource):
    queryset = Meter.objects.all()
    serializer_class = MeterImportSerializer
    import_file = form_action("import_file", ImportMetersForm, detail=False)

    @extend_schema(summary="The spreadsheet to fill in", responses=OpenApiTypes.BINARY)
    @action(["get"], detail=False)
    def template(self, request: Request, **kwargs: Any) -> FileResponse:
        return download(f"{self.project.slug}-meters.xlsx", meter_template(self.project))


class FolderViewSet(ProjectResource):
    serializer_class = JobSerializer
    export = form_action("export", starting.ExportFolderForm, detail=False)

"""API routes read through serializers and write through the pages' own forms."""

from functools import cached_property
from typing import Any, cast

from django.db.models import Model, QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from projects.models import Job, Project, User
from projects.services.access import check_roles
from projects.web.api_forms import bind_form, request_schema
from projects.web.api_policies import refusal_status
from projects.web.forms import ServiceForm
from projects.web.visit import Visit, enter_project, signed_in_user

EXTENSION = OpenApiParameter("as", str, enum=["csv", "xlsx"])
STANDARD_ACTIONS = {"create": False, "partial_update": True, "destroy": True}


class JobSerializer(serializers.ModelSerializer[Job]):
    class Meta:
        model = Job
        fields = ["id", "title", "state", "percent", "step", "error", "result_url", "created_at"]


def serializer_for(model: type[Model], *hidden: str) -> type[serializers.ModelSerializer[Any]]:
    """All of a record's fields, but for its project and those named."""
    own = {each.name for each in model._meta.fields}
    meta = type("Meta", (), {"model": model, "exclude": [*own & {"project", "removed"}, *hidden]})
    return type(f"{model.__name__}Serializer", (serializers.ModelSerializer,), {"Meta": meta})


class ProjectResource(viewsets.GenericViewSet[Any]):
    """Of this project alone."""

    lookup_value_converter = "int"

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.visit  # noqa: B018  (a stranger gets the 404 before anything else happens)

    @cached_property
    def visit(self) -> Visit:
        return enter_project(self.request, self.kwargs["project"])

    @property
    def project(self) -> Project:
        return self.visit.project

    @property
    def user(self) -> User:
        return signed_in_user(self.request)

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        if getattr(self, "swagger_fake_view", False):
            return rows.none()
        return rows.filter(project=self.project)


class ProjectViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ProjectResource):
    """Any member of the project may read these."""


def form_action(
    name: str,
    form_class: type[ServiceForm],
    *,
    detail: bool = True,
    returns: type[serializers.BaseSerializer[Any]] | None = None,
) -> Any:
    """Assign it to the viewset attribute called `name`.

    Any name but create, partial_update and destroy becomes a POST route of its own. `returns` is
    needed where the form's result is not the viewset's kind of record.
    """
    detail = STANDARD_ACTIONS.get(name, detail)

    def handle(view: ProjectResource, request: Request, **kwargs: Any) -> Response:
        check_roles(view.visit.roles, form_class.roles)
        record = view.get_object() if detail else None
        form = bind_form(form_class, request, user=view.user, project=view.project, record=record)
        if not form.submit():
            return Response(form_errors(form), status=refusal_status(form.refusal))
        if isinstance(form.result, Job):
            return Response(JobSerializer(form.result).data, status=202)
        if name == "destroy" or (form.result is None and record is None):
            return Response(status=204)
        serializer = returns or view.get_serializer_class()
        body = serializer(form.result or record, context=view.get_serializer_context()).data
        return Response(body, status=201 if name == "create" else 200)

    handle.__name__ = name
    if name not in STANDARD_ACTIONS:  # first, since `action` drops a schema that is already there
        action(["post"], detail, url_path=name.replace("_", "-"))(cast(Any, handle))
    return extend_schema(
        summary=str(form_class.title) or None,
        description=str(form_class.intro) or None,
        request=request_schema(form_class),
        **cast(Any, {"responses": returns} if returns else {}),
    )(handle)


def form_errors(form: ServiceForm) -> dict[str, list[str]]:
    return {
        "detail" if field == "__all__" else field: [str(message) for message in errors]
        for field, errors in form.errors.items()
    }

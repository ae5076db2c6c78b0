"""The two routes that a logger's token opens."""

from typing import Any, cast

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import RequestDataTooBig
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import (
    authentication,
    exceptions,
    permissions,
    serializers,
    throttling,
    viewsets,
)
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from monitoring.models.mappings import Logger
from monitoring.readers.limits import MAX_UPLOAD_BYTES
from monitoring.services.journal import record_alarm
from monitoring.services.loggers import actor_of, receive_file, receive_json
from projects.errors import Refusal, unknown
from projects.models import Asset
from projects.models.users import token_hash


class LoggerAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[Any, Logger]:
        logger = Logger.objects.filter(sha256=token_hash(key)).select_related("project").first()
        if logger is None:
            message = _(
                "This is not a logger’s token, or it was revoked. The administrator issues them."
            )
            raise exceptions.AuthenticationFailed(message)
        timezone.activate(logger.project.zone)
        return AnonymousUser(), logger


class LoggerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = LoggerAuthentication
    name = "loggerToken"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "apiKey", "in": "header", "name": "Authorization"}


class IsLogger(permissions.BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        return isinstance(request.auth, Logger)


class EachLoggersRate(throttling.UserRateThrottle):
    def get_cache_key(self, request: Request, view: Any) -> str:
        return f"throttle-logger-{cast(Logger, request.auth).pk}"


class ReceiptSerializer(serializers.Serializer[Any]):
    delivery = serializers.IntegerField(source="delivery.pk", allow_null=True)
    new = serializers.IntegerField(source="tally.new")
    identical = serializers.IntegerField(source="tally.identical")
    conflicting = serializers.IntegerField(source="tally.conflicting")
    problems = serializers.ListField(child=serializers.CharField())


class AlarmSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    title = serializers.CharField(max_length=200)
    key = serializers.CharField(required=False, help_text="The logger's own id for the alarm.")
    text = serializers.CharField(required=False)
    asset = serializers.CharField(required=False, help_text="An asset's key.")
    ended_at = serializers.DateTimeField(required=False, allow_null=True)
    downtime = serializers.BooleanField(required=False)


_READING = {
    "type": "object",
    "required": ["channel", "time", "value"],
    "properties": {
        "channel": {"type": "string"},
        "time": {"type": "string", "format": "date-time"},
        "value": {"type": "number", "nullable": True},
        "end": {"type": "string", "format": "date-time"},
    },
}
_POSTED = {
    "application/json": {
        "properties": {
            "readings": {"type": "array", "items": _READING},
            "interval": {"type": "string"},
            "stamps": {"enum": ["start", "end"]},
        }
    },
    "multipart/form-data": {"properties": {"file": {"type": "string", "format": "binary"}}},
}


class FeedViewSet(viewsets.ViewSet):
    authentication_classes = [LoggerAuthentication]
    permission_classes = [IsLogger]
    throttle_classes = [EachLoggersRate]

    @extend_schema(request=_POSTED, responses=ReceiptSerializer)
    @action(["post"], detail=False)
    def readings(self, request: Request) -> Response:
        """As JSON, as the form field `file`, or as a file in the body. A repeat changes nothing."""
        logger = cast(Logger, request.auth)
        if request.content_type.startswith("application/json"):
            receipt = receive_json(logger, _body(request))
        elif not request.content_type.startswith("multipart/"):
            receipt = receive_file(logger, f"{logger}.csv", _body(request))
        elif upload := request.FILES.get("file"):
            receipt = receive_file(logger, upload.name or "", upload.read(MAX_UPLOAD_BYTES + 1))
        else:
            raise Refusal(_("Send the file in the field “file”."))
        return Response(ReceiptSerializer(receipt).data, status=201 if receipt.delivery else 200)

    @extend_schema(request=AlarmSerializer, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=False)
    def alarms(self, request: Request) -> Response:
        """It lands in the journal. Send it again with `ended_at` when it is over."""
        logger, sent = cast(Logger, request.auth), AlarmSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        alarm = dict(sent.validated_data)
        if key := alarm.pop("asset", ""):
            assets = {each.key: each for each in Asset.objects.filter(project=logger.project)}
            if key not in assets:
                raise Refusal(unknown("asset", key, assets), "asset")
            alarm["asset"] = assets[key]
        entry = record_alarm(actor_of(logger), logger.project, source=logger.name, **alarm)
        return Response({"entry": entry.number})


def _body(request: Request) -> bytes:
    try:
        return bytes(request.body)
    except RequestDataTooBig as error:
        message = _(
            "The body is larger than 20 MB. Send less at a time, or as the form field “file”."
        )
        raise Refusal(message) from error

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from projects.forms import accounts as forms
from projects.models import ApiToken, User
from projects.services.accounts import pending_authenticator
from projects.services.identity import authenticator_of
from projects.web.site import submit_form, takes
from projects.web.visit import signed_in_user


class AccountSerializer(serializers.ModelSerializer[User]):
    has_authenticator = serializers.SerializerMethodField()
    email_proven = serializers.BooleanField()

    class Meta:
        model = User
        fields = [
            "id",
            "username",
            "full_name",
            "email",
            "email_proven",
            "organisation",
            "accreditation",
            "has_authenticator",
        ]

    def get_has_authenticator(self, user: User) -> bool:
        return authenticator_of(user) is not None


class AuthenticatorKeySerializer(serializers.Serializer[Any]):
    config_url = serializers.CharField(help_text="The otpauth:// address that a QR code holds.")


class AccountViewSet(viewsets.ViewSet):
    """The account that the request comes from."""

    @extend_schema(responses=AccountSerializer)
    @action(["get"], detail=False)
    def profile(self, request: Request) -> Response:
        return Response(AccountSerializer(signed_in_user(request)).data)

    @takes(forms.ProfileForm, AccountSerializer)
    @profile.mapping.patch
    def change_profile(self, request: Request) -> Response:
        return submit_form(forms.ProfileForm, request, AccountSerializer)

    @takes(forms.SendProofForm)
    @action(["post"], detail=False, url_path="send-proof")
    def send_proof(self, request: Request) -> Response:
        return submit_form(forms.SendProofForm, request)

    @takes(forms.ProveAddressForm)
    @action(["post"], detail=False, url_path="prove-address")
    def prove_address(self, request: Request) -> Response:
        return submit_form(forms.ProveAddressForm, request)

    @takes(forms.PasswordChangeForm)
    @action(["post"], detail=False)
    def password(self, request: Request) -> Response:
        return submit_form(forms.PasswordChangeForm, request)

    @extend_schema(responses=AuthenticatorKeySerializer)
    @action(["get"], detail=False)
    def authenticator(self, request: Request) -> Response:
        """The key of an authenticator that is yet to be turned on."""
        pending = pending_authenticator(signed_in_user(request))
        return Response(AuthenticatorKeySerializer(pending).data)

    @takes(forms.EnrolAuthenticatorForm)
    @authenticator.mapping.post
    def enrol_authenticator(self, request: Request) -> Response:
        return submit_form(forms.EnrolAuthenticatorForm, request)

    @takes(forms.RemoveAuthenticatorForm)
    @authenticator.mapping.delete
    def remove_authenticator(self, request: Request) -> Response:
        return submit_form(forms.RemoveAuthenticatorForm, request)


class TokenSerializer(serializers.ModelSerializer[ApiToken]):
    class Meta:
        model = ApiToken
        fields = ["id", "name", "created_at", "revoked_at"]


class NewTokenSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    token = serializers.CharField(help_text="Shown this once.")


class TokenViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[ApiToken]):
    """Your own API tokens."""

    queryset = ApiToken.objects.none()
    serializer_class = TokenSerializer
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[ApiToken]:
        return ApiToken.objects.filter(user=self.request.user.pk or 0)

    @takes(forms.TokenForm, NewTokenSerializer, 201)
    def create(self, request: Request) -> Response:
        return submit_form(forms.TokenForm, request, NewTokenSerializer, 201)

    @takes(forms.RevokeTokenForm)
    def destroy(self, request: Request, pk: int) -> Response:
        return submit_form(forms.RevokeTokenForm, request, record=self.get_object())

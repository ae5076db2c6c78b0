"""Who a request comes from."""

from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.utils.translation import gettext as _
from rest_framework import authentication, exceptions

from projects.models.users import LOGGER_TOKEN_PREFIX, ApiToken, User, token_hash


class AccountBackend(ModelBackend):
    def user_can_authenticate(self, user: Any) -> bool:
        return isinstance(user, User) and user.may_sign_in


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        if key.startswith(f"{LOGGER_TOKEN_PREFIX}_"):
            raise exceptions.AuthenticationFailed(
                _("A logger’s token opens only the routes under feed/.")
            )
        live = ApiToken.objects.filter(revoked_at=None).select_related("user")
        token = live.filter(sha256=token_hash(key)).first()
        if token is None or not token.user.may_sign_in:
            raise exceptions.AuthenticationFailed(
                _("This token is unknown or revoked. Make a new one on your account page.")
            )
        return token.user, token

import hashlib
import secrets

from django.conf import settings
from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class User(AbstractUser):
    # One field, because names do not split into first and last everywhere.
    first_name = None  # type: ignore[assignment]
    last_name = None  # type: ignore[assignment]
    full_name = models.CharField(_("full name"), max_length=200, blank=True)
    organisation = models.CharField(
        _("organisation"), max_length=200, blank=True, default="", db_default=""
    )
    accreditation = models.CharField(
        _("accreditation"), max_length=300, blank=True, default="", db_default=""
    )
    is_demo = models.BooleanField(default=False, editable=False)
    # The address at which this account's holder opened a link that went by mail alone.
    proven_email = models.EmailField(blank=True, editable=False)

    def __str__(self) -> str:
        return self.full_name or self.username

    def get_full_name(self) -> str:
        return str(self)

    def get_short_name(self) -> str:
        return str(self)

    @property
    def email_proven(self) -> bool:
        return bool(self.email) and self.email.lower() == self.proven_email.lower()

    @property
    def may_sign_in(self) -> bool:
        """The demo's passwords are public, so its accounts open nothing outside demo mode."""
        return self.is_active and (settings.DEMO_MODE or not self.is_demo)


LOGGER_TOKEN_PREFIX = "fdl"


def new_token(prefix: str) -> str:
    return f"{prefix}_{secrets.token_urlsafe(32)}"


def token_hash(token: str) -> str:
    """Tokens are long and random, so a fast hash is enough."""
    return hashlib.sha256(token.encode()).hexdigest()


class ApiToken(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField(_("name"), max_length=100)
    sha256 = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    revoked_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

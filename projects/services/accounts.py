"""A person's own account: name, password, authenticator and API tokens."""

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from projects.errors import Refusal, did_you_mean
from projects.models import ApiToken, User
from projects.models.users import new_token, token_hash
from projects.services.identity import authenticator_of, forget_failures


def create_account(username: str, email: str, full_name: str, password: str | None) -> User:
    """With no password, the account opens only through a `password_link`."""
    user = User(username=username, email=email, full_name=full_name)
    if User.objects.filter(username__iexact=username).exists():
        message = _("The user name “%(name)s” is taken. Choose another.")
        raise Refusal(message % {"name": username}, "username")
    if password is not None:
        _require_strong(user, password, "password")
    user.set_password(password)
    _save(user)
    return user


def find_account(name_or_address: str) -> User | None:
    """By user name, or by an e-mail address that only one account has."""
    for lookup in ("username", "username__iexact", "email__iexact"):
        found = User.objects.filter(**{lookup: name_or_address})[:2]
        if name_or_address and len(found) == 1:
            return found[0]
    return None


def account_named(name: str) -> User:
    """For commands: its refusal tells which names there are."""
    if user := find_account(name):
        return user
    known = User.objects.values_list("username", flat=True)
    message = _("No account is called “%(name)s”.") % {"name": name}
    raise Refusal(message + did_you_mean(name, known))


def update_profile(
    user: User,
    full_name: str,
    email: str,
    organisation: str | None = None,
    accreditation: str | None = None,
) -> User:
    """An organisation or accreditation that is left out stays as it is."""
    user.full_name, user.email = full_name, email
    if organisation is not None:
        user.organisation = organisation
    if accreditation is not None:
        user.accreditation = accreditation
    if not user.email_proven:
        user.proven_email = ""
    _save(user)
    return user


def change_password(user: User, new_password: str) -> None:
    _require_strong(user, new_password, "new_password")
    user.set_password(new_password)
    user.save(update_fields=["password"])


def password_link(user: User) -> str:
    arguments = [
        urlsafe_base64_encode(str(user.pk).encode()),
        default_token_generator.make_token(user),
    ]
    return settings.BASE_URL + reverse("password-reset-confirm", args=arguments)


def mail_is_set_up() -> bool:
    return not settings.EMAIL_BACKEND.endswith((".console.EmailBackend", ".dummy.EmailBackend"))


def pending_authenticator(user: User) -> TOTPDevice:
    """The same key until it is confirmed, so that a mistyped code needs no second scan."""
    pending = TOTPDevice.objects.filter(user=user, confirmed=False).first()
    return pending or TOTPDevice.objects.create(user=user, name="authenticator", confirmed=False)


def enrol_authenticator(user: User, code: str) -> None:
    if authenticator_of(user):
        raise Refusal(_("You have an authenticator already. Remove it before adding another."))
    device = pending_authenticator(user)
    if not device.verify_token("".join(code.split())):
        raise Refusal(
            _("That code does not match. Check the phone's clock and enter the current code."),
            "code",
        )
    device.confirmed = True
    device.save()


def remove_authenticator(user: User) -> None:
    TOTPDevice.objects.filter(user=user).delete()


@transaction.atomic
def recover_account(user: User, *, without_authenticator: bool) -> str:
    """For whoever runs the server to give to a person who is shut out."""
    forget_failures(user)
    if without_authenticator:
        remove_authenticator(user)
    return password_link(user)


def issue_token(user: User, name: str) -> tuple[ApiToken, str]:
    """The token's text is returned this once; only its hash is kept."""
    secret = new_token("fdu")
    return ApiToken.objects.create(user=user, name=name, sha256=token_hash(secret)), secret


def revoke_token(token: ApiToken) -> None:
    ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now())


def _require_strong(user: User, password: str, field: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Refusal(" ".join(error.messages), field) from error


def _save(user: User) -> None:
    try:
        user.full_clean()
    except ValidationError as error:
        field, messages = next(iter(error.message_dict.items()))
        raise Refusal(" ".join(messages), field) from error
    user.save()

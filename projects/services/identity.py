"""Asking a person to prove who they are. Wrong answers count towards the sign-in lock-out."""

from collections.abc import Callable
from dataclasses import dataclass

from axes.handlers.proxy import AxesProxyHandler
from django.conf import settings
from django.contrib.auth.signals import user_login_failed
from django.db import transaction
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from projects.errors import Refusal
from projects.models import Project, User


@dataclass(frozen=True)
class ConfirmedIdentity:
    """What a service that records a signature takes instead of a bare user."""

    user: User


def confirm_identity(
    user: User, project: Project, password: str, code: str = ""
) -> ConfirmedIdentity:
    """Call it before any transaction, as `SigningForm` does: a rollback would forget a failure."""
    if not project.requires_one_time_code:
        confirm_password(user, password)
    elif authenticator_of(user) is None:
        raise Refusal(
            _("This project's signers need a one-time code. Set one up on your account page.")
        )
    else:
        confirm_password_and_code(user, password, code)
    _forget_failures_if_fully_proven(user, project)
    return ConfirmedIdentity(user)


def confirm_password(user: User, password: str) -> None:
    wrong = Refusal(_("That is not your password."), "password")
    _attempt(user, lambda: user.check_password(password), wrong)


def confirm_code(user: User, code: str) -> None:
    def matches() -> bool:
        device = authenticator_of(user)
        return device is not None and device.verify_token("".join(code.split()))

    if not code.strip():
        raise Refusal(_("Enter the six digits that your authenticator app shows."), "code")
    message = _("That code is wrong or has been used. Wait for the next one, then enter it.")
    _attempt(user, matches, Refusal(message, "code"))


def confirm_password_and_code(user: User, password: str, code: str) -> None:
    confirm_password(user, password)
    confirm_code(user, code)


def authenticator_of(user: User) -> TOTPDevice | None:
    return TOTPDevice.objects.filter(user=user, confirmed=True).first()


def forget_failures(user: User) -> None:
    AxesProxyHandler.reset_attempts(username=user.username)


def _forget_failures_if_fully_proven(user: User, project: Project) -> None:
    # Otherwise the password alone would buy fresh guesses at the code.
    if project.requires_one_time_code or authenticator_of(user) is None:
        forget_failures(user)


def _attempt(user: User, is_right: Callable[[], bool], wrong: Refusal) -> None:
    request, credentials = HttpRequest(), {"username": user.username}
    with transaction.atomic(durable=True):
        # One guess at a time, so that each is counted and no code is used twice.
        User.objects.select_for_update(no_key=True).values("pk").get(pk=user.pk)
        if not AxesProxyHandler.is_allowed(request, credentials):
            raise _locked_out()
        if is_right():
            return
        user_login_failed.send(__name__, credentials=credentials, request=request)
    raise wrong


def lockout_minutes() -> int:
    return int(settings.AXES_COOLOFF_TIME.total_seconds() // 60)


def _locked_out() -> Refusal:
    message = _("Too many wrong attempts. Wait %(minutes)s minutes, or reset your password.")
    return Refusal(message % {"minutes": lockout_minutes()})

"""Proving an e-mail address. Only a link that went by mail alone proves one."""

import logging
from typing import Any

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.mail import send_mail
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from projects.errors import Refusal
from projects.models import User
from projects.services.accounts import change_password, mail_is_set_up

logger = logging.getLogger(__name__)


class ProofTokens(PasswordResetTokenGenerator):
    """A token holds for one account, address and password, and until it is used."""

    key_salt = "firedamp.address-proof"

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        return f"{user.pk} {user.email.lower()} {user.proven_email} {user.password} {timestamp}"


class MailedResetTokens(PasswordResetTokenGenerator):
    """For password links that go by mail alone. Any other kind ends the address's proof."""

    key_salt = "firedamp.mailed-password-reset"


def send_proof_link(user: User) -> None:
    if not user.email:
        raise Refusal(_("Your account has no e-mail address. Add one to your profile first."))
    if user.email_proven:
        raise Refusal(_("Your address is proven already."))
    if user.is_demo:
        raise Refusal(_("The demo’s accounts get no mail, so their addresses cannot be proven."))
    if not mail_is_set_up():
        raise Refusal(
            _("This installation sends no mail. Ask whoever runs the server to set EMAIL_URL.")
        )
    path = reverse("address-prove", args=[ProofTokens().make_token(user)])
    context = {"user": user, "link": settings.BASE_URL + path}
    body = render_to_string("accounts/proof_mail.txt", context)
    try:
        send_mail(_("Prove your e-mail address in Firedamp"), body, None, [user.email])
    except (OSError, ValueError) as error:
        logger.warning("The proof link of account %s was not mailed: %s", user.pk, error)
        raise Refusal(_("The mail could not be sent. Try again later.")) from error


def prove_address(user: User, token: str, new_password: str) -> None:
    """`user` is who is signed in, so a mailbox's owner cannot prove someone else's account.

    Whoever made the account may know its password, and could sign as its holder. So it changes.
    """
    if not ProofTokens().check_token(user, token):
        raise Refusal(
            _(
                "This link has been used, has expired, or is for another account or address. "
                "Ask for a new one on your account page."
            )
        )
    if user.check_password(new_password):
        raise Refusal(_("That is the password you have now. Choose a new one."), "new_password")
    with transaction.atomic():
        change_password(user, new_password)
        record_proof(user, user.email)


def record_proof(user: User, email: str) -> None:
    """The user chose their password by a link mailed to `email`, which must be their address."""
    if user.email.lower() == email.lower():
        user.proven_email = email
        user.save(update_fields=["proven_email"])


def forget_proof(user: User) -> None:
    user.proven_email = ""
    user.save(update_fields=["proven_email"])

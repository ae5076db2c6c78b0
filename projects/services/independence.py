"""A verifier is someone else: not a person who holds, or has ever held, another role."""

import json

from django.utils.translation import gettext as _

from projects.errors import Refusal
from projects.models import AuditEvent, Membership, Project, Role, User


def require_independent(project: Project, user: User) -> None:
    """Judges the account alone, so that the refusal tells nothing about a masked address."""
    if user.pk in _insider_ids(project):
        message = _(
            "The account %(name)s has held another role in this project, so it cannot be its "
            "verifier. Choose someone from outside the project."
        )
        raise Refusal(message % {"name": user.username}, "roles")


def require_outside_address(project: Project, email: str) -> None:
    """A second account does not make a second person."""
    insiders = Membership.with_removed.filter(project=project, user__in=_insider_ids(project))
    for insider in insiders.select_related("user"):
        known = {_mailbox(insider.shown_email), _mailbox(insider.invited_email)}
        if email and _mailbox(email) in known:
            message = _(
                "%(email)s is the address of %(name)s, who has held another role in this project. "
                "A verifier must be someone else, with an address of their own."
            )
            raise Refusal(message % {"email": email, "name": insider.shown_name}, "email")


def require_fit_to_verify(project: Project, user: User) -> None:
    """Tested again at the signature: addresses change, and older memberships were never tested."""
    require_independent(project, user)
    require_outside_address(project, user.email)
    if not Project.objects.filter(pk=project.pk, requires_proven_verifier=True).exists():
        return
    invited = Membership.objects.get(project=project, user=user).invited_email
    if invited and invited.lower() != user.email.lower():
        message = _(
            "This project needs its verifier’s address to be proven, and you were invited as "
            "%(email)s. Put that address on your account and prove it, or ask the administrator "
            "to remove you and invite your present address."
        )
        raise Refusal(message % {"email": invited})
    if not user.email_proven:
        raise Refusal(
            _(
                "This project needs its verifier’s address to be proven. "
                "Prove yours on your account page, then sign."
            )
        )


def _insider_ids(project: Project) -> set[int]:
    """Return everyone who has ever held, or signed in, a role other than the verifier's."""
    events = AuditEvent.objects.filter(project=project).order_by()
    found = set()
    for text in events.filter(record_type="projects.membership").values_list("after", flat=True):
        membership = json.loads(text)
        if set(membership["roles"]) - {Role.VERIFIER}:
            found.add(membership["user_id"])
    for text in events.filter(record_type="reports.signature").values_list("after", flat=True):
        signature = json.loads(text)
        if signature["role"] != Role.VERIFIER:
            found.add(signature["created_by_id"])
    return found


def _mailbox(email: str) -> str:
    """Mail to name+anything@host reaches name@host."""
    name, _at, host = email.lower().rpartition("@")
    return f"{name.partition('+')[0]}@{host}"

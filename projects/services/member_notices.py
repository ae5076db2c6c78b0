"""Signers vouch for a report together, so each of them hears of every change of roles."""

from collections.abc import Iterable

from django.urls import reverse
from django.utils import translation

from projects.messages import Message, Term, message_template
from projects.models import Membership, Role, User
from projects.models.members import SIGNERS
from projects.services.access import holders_of, user_of
from projects.services.change import Change
from projects.services.notices import notify

_ADDED = message_template("members.added", "{actor} added {name} as {roles}")
_YOU_WERE_ADDED = message_template(
    "members.you_were_added", "{actor} added you to the project as {roles}"
)
_YOU_MAY_LEAVE = message_template(
    "members.you_may_leave",
    "Its members see your full name and e-mail address once you open the project. "
    "If you do not want to take part, leave it on your account page.",
)
_JOINED = message_template("members.joined", "{name} joined as {roles}")
_PROVEN = message_template(
    "members.invited_proven", "The invitation was for {email}, and that address is proven."
)
_NOT_PROVEN = message_template(
    "members.invited_not_proven",
    "The invitation was for {email}. That address is not proven to be theirs.",
)
_CHANGED = message_template("members.changed", "{actor} changed the roles of {name}")
_BEFORE_AND_NOW = message_template("members.before_and_now", "Before: {before}. Now: {roles}.")
LEFT = message_template("members.left", "{name} ({roles}) left the project")
_REMOVED = message_template("members.removed", "{actor} removed {name} ({roles})")
_PROOF_REQUIRED = message_template(
    "members.proof_required", "{actor} now requires the verifier’s address to be proven"
)
_PROOF_DROPPED = message_template(
    "members.proof_dropped", "{actor} no longer requires the verifier’s address to be proven"
)


def tell_of_added_member(change: Change, membership: Membership) -> None:
    values = message_values(change, membership)
    _tell_signers(change, _ADDED(**values), but=membership.user)
    body = _YOU_MAY_LEAVE() if membership.masked else ""
    _tell_member(change, membership, _YOU_WERE_ADDED(**values), body)


def tell_of_accepted_invitation(change: Change, membership: Membership) -> None:
    proven = membership.user.proven_email.lower() == membership.invited_email.lower()
    body = (_PROVEN if proven else _NOT_PROVEN)(email=membership.invited_email)
    _tell_signers(change, _JOINED(**message_values(change, membership)), body)


def tell_of_changed_roles(change: Change, membership: Membership, before: list[str]) -> None:
    subject = _CHANGED(**message_values(change, membership))
    body = _BEFORE_AND_NOW(before=_terms(before), roles=_terms(membership.roles))
    _tell_signers(change, subject, body, but=membership.user)
    _tell_member(change, membership, subject, body)


def tell_of_removed_member(change: Change, membership: Membership, reason: str) -> None:
    template = LEFT if membership.user == change.actor else _REMOVED
    subject = template(**message_values(change, membership))
    _tell_signers(change, subject, reason)
    _tell_member(change, membership, subject, reason)  # it reaches them by mail alone


def tell_of_verifier_rule(change: Change, required: bool) -> None:
    template = _PROOF_REQUIRED if required else _PROOF_DROPPED
    _tell_signers(change, template(actor=change.actor))


def message_values(change: Change, membership: Membership) -> dict[str, object]:
    return {"actor": change.actor, "name": membership.shown_name, "roles": _terms(membership.roles)}


def _terms(roles: Iterable[str]) -> list[Term]:
    with translation.override(None):
        return [Term(str(Role(role).label)) for role in roles]


def _tell_member(
    change: Change, membership: Membership, subject: Message, body: Message | str
) -> None:
    if membership.user != change.actor:
        # Not to a page of the project, as opening one ends the masking.
        notify(change.project, [membership.user], subject, body, reverse("account"))


def _tell_signers(
    change: Change, subject: Message, body: Message | str = "", but: User | None = None
) -> None:
    spared = (user_of(change.actor), but)
    signers = [user for user in holders_of(change.project, *SIGNERS) if user not in spared]
    notify(change.project, signers, subject, body, change.project.url("members"))

import logging
from collections.abc import Collection
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import Q
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from projects.errors import Refusal
from projects.models import Membership, Project, Role, User
from projects.models.invitations import Invitation
from projects.models.users import new_token, token_hash
from projects.services.access import Actor, roles_of
from projects.services.accounts import mail_is_set_up
from projects.services.addresses import record_proof
from projects.services.change import Change, changing, lock_project
from projects.services.independence import require_independent, require_outside_address
from projects.services.member_notices import tell_of_accepted_invitation
from projects.services.members import checked_roles
from projects.services.notices import one_line

logger = logging.getLogger(__name__)
VALID_FOR = timedelta(days=14)


@dataclass
class Issued:
    """The inviter's link exists only here: the database keeps its hash."""

    invitation: Invitation
    path: str
    mailed: bool = False  # known once the transaction has committed

    @property
    def link(self) -> str:
        return settings.BASE_URL + self.path


def invite(inviter: User, project: Project, email: str, roles: Collection[str]) -> Issued:
    """A new invitation to the same address cancels the earlier one."""
    secret, mailed_secret = new_token("join"), new_token("join")
    with changing(inviter, project, Role.ADMINISTRATOR) as change:
        # Not the masked ones, or the refusal would confirm a guess at their address.
        members = Membership.objects.filter(project=project, masked=False, user__is_active=True)
        if members.filter(user__email__iexact=email).exists():
            raise Refusal(_("A member has this address already. Edit their roles."), "email")
        if Role.VERIFIER in checked_roles(roles):
            require_outside_address(project, email)
        for earlier in Invitation.objects.filter(project=project, email__iexact=email):
            change.remove(earlier, "Replaced by a new invitation")
        invitation = Invitation(
            email=email,
            roles=checked_roles(roles),
            sha256=token_hash(secret),
            mailed_sha256=token_hash(mailed_secret),
            invited_by=inviter,
            expires_at=timezone.now() + VALID_FOR,
        )
        change.add(invitation, f"Invited {invitation}")
        issued = Issued(invitation, reverse("join", args=[secret]))
        transaction.on_commit(lambda: _mail(issued, mailed_secret))
    return issued


def withdraw_invitation(actor: Actor, invitation: Invitation, reason: str) -> None:
    with changing(actor, invitation.project, Role.ADMINISTRATOR) as change:
        change.remove(invitation, reason, f"Withdrew the invitation of {invitation}")


def open_invitation(secret: str) -> Invitation:
    """It lapses with its inviter's role, so that a removed administrator keeps no way back in."""
    digest = token_hash(secret)
    found = Invitation.objects.filter(Q(sha256=digest) | Q(mailed_sha256=digest)).first()
    if (
        found is None
        or found.expired
        or Role.ADMINISTRATOR not in roles_of(found.invited_by, found.project)
    ):
        raise Refusal(
            _(
                "This invitation has been used, withdrawn or has expired. "
                "Ask the project's administrator for a new one."
            )
        )
    return found


@transaction.atomic
def accept_invitation(user: User, secret: str, *, account_is_new: bool = False) -> Membership:
    """The mailed link proves only a new account, as others may know an older one's password."""
    lock_project(open_invitation(secret).project)
    invitation = open_invitation(secret)  # again, now that no one else can accept it
    if roles_of(user, invitation.project):
        raise Refusal(_("You are a member of this project already; the link is for someone else."))
    if Role.VERIFIER in invitation.roles:
        require_independent(invitation.project, user)
        require_outside_address(invitation.project, user.email)
    if account_is_new and token_hash(secret) == invitation.mailed_sha256:
        record_proof(user, invitation.email)
    Membership.with_removed.filter(project=invitation.project, user=user).update(masked=False)
    change = Change(user, invitation.project)
    change.remove(invitation, "", f"Accepted the invitation of {invitation}")
    reason = f"Invited by {invitation.invited_by}"
    membership = Membership(user=user, roles=invitation.roles, invited_email=invitation.email)
    change.add(membership, reason=reason)
    tell_of_accepted_invitation(change, membership)
    return membership


def _mail(issued: Issued, mailed_secret: str) -> None:
    if not mail_is_set_up():
        return
    invitation = issued.invitation
    subject = one_line(_("Join %(project)s in Firedamp") % {"project": invitation.project})
    link = settings.BASE_URL + reverse("join", args=[mailed_secret])
    body = render_to_string("accounts/invitation_mail.txt", {"issued": issued, "link": link})
    try:
        issued.mailed = bool(send_mail(subject, body, None, [invitation.email]))
    except (OSError, ValueError) as error:
        logger.warning("Invitation %s was not mailed: %s", invitation.pk, error)

"""Who belongs to a project. A removed member's account, entries and signatures all stay."""

from collections.abc import Collection

from django.db import transaction
from django.utils.translation import gettext as _

from projects.errors import Refusal
from projects.models import AuditEvent, Membership, Project, Role, User
from projects.services import member_notices
from projects.services.access import COMMAND_LINE, Actor, holders_of
from projects.services.accounts import mail_is_set_up
from projects.services.change import Change, changing, lock_project
from projects.services.independence import require_independent


def add_member(actor: Actor, project: Project, user: User, roles: Collection[str]) -> Membership:
    with changing(actor, project, Role.ADMINISTRATOR) as change:
        membership = Membership(user=user, roles=_allowed_roles(project, user, roles))
        if isinstance(actor, User):  # whoever runs commands can read every account anyway
            _require_not_declined(project, user)
            earlier = Membership.with_removed.filter(project=project, user=user)
            membership.masked = not earlier.filter(masked=False).exists()
        change.add(membership)
        member_notices.tell_of_added_member(change, membership)
        return membership


def change_roles(
    actor: Actor, membership: Membership, roles: Collection[str], revision: int | None = None
) -> Membership:
    with changing(actor, membership.project, Role.ADMINISTRATOR) as change:
        membership.refresh_from_db()
        before = membership.roles
        allowed = _allowed_roles(membership.project, membership.user, roles)
        change.update(membership, {"roles": allowed}, revision=revision)
        _require_an_administrator(membership.project)
        if allowed != before:
            member_notices.tell_of_changed_roles(change, membership, before)
    return membership


def remove_member(actor: Actor, membership: Membership, reason: str) -> None:
    with changing(actor, membership.project, Role.ADMINISTRATOR) as change:
        change.remove(membership, reason)
        _require_an_administrator(membership.project)
        member_notices.tell_of_removed_member(change, membership, reason)


@transaction.atomic
def leave_project(user: User, project: Project) -> None:
    """Leaving is not using the project, so a masked member stays masked."""
    lock_project(project)
    membership = Membership.objects.filter(project=project, user=user).first()
    if membership is None:
        raise Refusal(_("You are not a member of this project."))
    # The audit trail records the actor's name.
    actor = User(pk=user.pk, username=user.username) if membership.masked else user
    change = Change(actor, project)
    summary = member_notices.LEFT(**member_notices.message_values(change, membership))
    change.remove(membership, "", summary)
    # Nobody is held in a project that they never agreed to keep.
    if Role.ADMINISTRATOR in membership.roles and not membership.masked:
        _require_an_administrator(project)
    member_notices.tell_of_removed_member(change, membership, "")


def adopt_unstaffed_projects(user: User) -> list[Project]:
    """A project loaded from a folder has no members, so no one could open it."""
    unstaffed = list(Project.objects.filter(memberships=None))
    for project in unstaffed:
        add_member(COMMAND_LINE, project, user, [Role.ADMINISTRATOR, Role.PROJECT_MANAGER])
    return unstaffed


def set_signing_rule(
    actor: Actor,
    project: Project,
    requires_one_time_code: bool,
    requires_proven_verifier: bool | None = None,
) -> None:
    """With no `requires_proven_verifier`, that rule stays as it is."""
    with changing(actor, project, Role.ADMINISTRATOR) as change:
        project.refresh_from_db()
        required_before = bool(project.requires_proven_verifier)
        values = {"requires_one_time_code": requires_one_time_code}
        if requires_proven_verifier is not None:
            values["requires_proven_verifier"] = requires_proven_verifier
        if requires_proven_verifier and not required_before:
            require_mail_for_proof()
        change.update(project, values, "Changed what signing needs")
        if bool(project.requires_proven_verifier) != required_before:
            member_notices.tell_of_verifier_rule(change, not required_before)


def require_mail_for_proof() -> None:
    if not mail_is_set_up():
        message = _(
            "This installation sends no mail, so no verifier could prove an address. "
            "Ask whoever runs the server to set EMAIL_URL."
        )
        raise Refusal(message, "requires_proven_verifier")


def checked_roles(roles: Collection[str]) -> list[str]:
    known = [role.value for role in Role if role in roles]
    if not known or len(known) != len(set(roles)):
        message = _("Choose at least one of these roles: %(roles)s.")
        raise Refusal(message % {"roles": ", ".join(Role.values)}, "roles")
    if Role.VERIFIER in known and len(known) > 1:
        raise Refusal(_("A verifier holds no other role in the project."), "roles")
    return known


def _allowed_roles(project: Project, user: User, roles: Collection[str]) -> list[str]:
    known = checked_roles(roles)
    if Role.VERIFIER in known:
        require_independent(project, user)
    return known


def _require_not_declined(project: Project, user: User) -> None:
    """A person who left without using the project is not added again against their will."""
    latest = Membership.with_removed.filter(project=project, user=user).last()
    if latest is None or not latest.masked:
        return
    events = AuditEvent.objects.filter(record_type="projects.membership", record_id=latest.pk)
    if events.filter(user=user).exists():
        message = _("This person left the project. Invite them, so that they can choose to join.")
        raise Refusal(message, "username")


def _require_an_administrator(project: Project) -> None:
    if not holders_of(project, Role.ADMINISTRATOR).exists():
        raise Refusal(
            _("The project would have no administrator. Give someone else that role first.")
        )

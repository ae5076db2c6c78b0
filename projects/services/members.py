"""Who belongs to a project. A removed member's account, entries and signatures all stay."""

from collections.abc import Collection

from django.utils.translation import gettext as _

from projects.errors import Refusal
from projects.models import Membership, Project, Role, User
from projects.services.access import COMMAND_LINE, Actor, holders_of
from projects.services.change import changing


def add_member(actor: Actor, project: Project, user: User, roles: Collection[str]) -> Membership:
    with changing(actor, project, Role.ADMINISTRATOR) as change:
        return change.add(Membership(user=user, roles=checked_roles(roles)))


def change_roles(
    actor: Actor, membership: Membership, roles: Collection[str], revision: int | None = None
) -> Membership:
    with changing(actor, membership.project, Role.ADMINISTRATOR) as change:
        change.update(membership, {"roles": checked_roles(roles)}, revision=revision)
        _require_an_administrator(membership.project)
    return membership


def remove_member(actor: Actor, membership: Membership, reason: str) -> None:
    with changing(actor, membership.project, Role.ADMINISTRATOR) as change:
        change.remove(membership, reason)
        _require_an_administrator(membership.project)


def adopt_unstaffed_projects(user: User) -> list[Project]:
    """A project loaded from a folder has no members, so no one could open it."""
    unstaffed = list(Project.objects.filter(memberships=None))
    for project in unstaffed:
        add_member(COMMAND_LINE, project, user, [Role.ADMINISTRATOR, Role.PROJECT_MANAGER])
    return unstaffed


def set_signing_rule(actor: Actor, project: Project, requires_one_time_code: bool) -> None:
    with changing(actor, project, Role.ADMINISTRATOR) as change:
        values = {"requires_one_time_code": requires_one_time_code}
        change.update(project, values, "Changed what signing needs")


def checked_roles(roles: Collection[str]) -> list[str]:
    known = [role.value for role in Role if role in roles]
    if not known or len(known) != len(set(roles)):
        message = _("Choose at least one of these roles: %(roles)s.")
        raise Refusal(message % {"roles": ", ".join(Role.values)}, "roles")
    if Role.VERIFIER in known and len(known) > 1:
        raise Refusal(_("A verifier holds no other role in the project."), "roles")
    return known


def _require_an_administrator(project: Project) -> None:
    if not holders_of(project, Role.ADMINISTRATOR).exists():
        raise Refusal(
            _("The project would have no administrator. Give someone else that role first.")
        )

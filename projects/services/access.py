"""Who is acting, and whether their role allows it."""

from collections.abc import Collection
from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from projects.errors import Forbidden
from projects.models import Membership, Project, Role, User


@dataclass(frozen=True)
class Automaton:
    """A command, a task or a logger. It holds no role; whoever lets it in has checked it."""

    name: str

    def __str__(self) -> str:
        return self.name


Actor = User | Automaton
COMMAND_LINE = Automaton("Command line")
SCHEDULER = Automaton("Scheduler")


def user_of(actor: Actor) -> User | None:
    return actor if isinstance(actor, User) else None


def roles_of(user: User, project: Project) -> frozenset[str]:
    membership = Membership.objects.filter(project=project, user=user).first()
    return frozenset(membership.roles if membership else ())


def use_project(user: User, project: Project) -> frozenset[str]:
    """Return the roles of a person who opens or changes the project, and stop masking them."""
    membership = Membership.objects.filter(project=project, user=user).first()
    if membership is None:
        return frozenset()
    if membership.masked:
        Membership.with_removed.filter(project=project, user=user).update(masked=False)
    return frozenset(membership.roles)


def name_in(project: Project, user: User) -> str:
    """Return the name by which the project's members may know this person."""
    memberships = Membership.with_removed.filter(project=project, user=user)
    latest = memberships.last()
    return latest.shown_name if latest else str(user)


def holders_of(project: Project, *roles: Role) -> QuerySet[User]:
    members = Membership.objects.filter(project=project, roles__overlap=list(roles or Role))
    return User.objects.filter(pk__in=members.values("user"), is_active=True).order_by("id")


def check_roles(held: Collection[str], needed: Collection[Role]) -> None:
    """Any one of the needed roles will do; with none named, any member may."""
    if not any(role in held for role in needed or Role):
        labels = _(" or ").join(str(role.label).lower() for role in needed or Role)
        raise Forbidden(
            _("This needs the role of %(roles)s. The project's administrator gives out roles.")
            % {"roles": labels}
        )


def require_role(actor: Actor, project: Project, *roles: Role) -> None:
    if not isinstance(actor, Automaton):
        check_roles(use_project(actor, project), roles)

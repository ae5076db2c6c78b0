"""What corrections and substitutions share: one person proposes, and another approves."""

from django.utils.translation import gettext as _

from projects.errors import Forbidden
from projects.messages import Message
from projects.models import Role, User
from projects.services.access import Actor, holders_of
from projects.services.change import Change
from projects.services.notices import notify


def require_second_person(actor: Actor, author: User | None) -> None:
    if actor == author:
        raise Forbidden(_("You proposed this, so another project manager must approve it."))


def tell_project_managers(change: Change, subject: str | Message, body: str, url: str) -> None:
    managers = holders_of(change.project, Role.PROJECT_MANAGER)
    notify(change.project, [user for user in managers if user != change.actor], subject, body, url)


def tell_author(change: Change, author: User | None, subject: str, body: str, url: str) -> None:
    if author and author != change.actor:
        notify(change.project, holders_of(change.project).filter(pk=author.pk), subject, body, url)

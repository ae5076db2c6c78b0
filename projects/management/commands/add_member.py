from typing import Any

from django.core.management import BaseCommand, CommandParser

from projects.models import Membership, Role
from projects.services.access import COMMAND_LINE
from projects.services.accounts import account_named
from projects.services.members import add_member, change_roles
from projects.services.projects import project_named


class Command(BaseCommand):
    help = "Give an account roles in a project, besides those it has."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("slug", metavar="SLUG", help="the project's short name")
        parser.add_argument("username", metavar="NAME", help="the account's user name")
        parser.add_argument("roles", metavar="ROLE", nargs="+", help=", ".join(Role.values))

    def handle(
        self, *args: Any, slug: str, username: str, roles: list[str], **options: Any
    ) -> None:
        project = project_named(slug)
        user = account_named(username)
        if member := Membership.objects.filter(project=project, user=user).first():
            change_roles(COMMAND_LINE, member, {*member.roles, *roles})
        else:
            member = add_member(COMMAND_LINE, project, user, roles)
        self.stdout.write(f"{member} is a member of {slug}.")

import sys
from getpass import getpass
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from projects.services.accounts import create_account, password_link
from projects.services.members import adopt_unstaffed_projects


class Command(BaseCommand):
    help = (
        "Create an account that can set up projects and invite others. "
        "Asks for its password; with no terminal, prints a link for choosing one."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", metavar="NAME", help="the user name to sign in with")
        parser.add_argument("--email", default="", help="for notices and password resets")
        parser.add_argument("--full-name", default="", help="as it should stand under signatures")
        parser.add_argument(
            "--password-stdin", action="store_true", help="read the password from standard input"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        password = sys.stdin.readline().rstrip("\r\n") if options["password_stdin"] else _ask()
        user = create_account(options["username"], options["email"], options["full_name"], password)
        for project in adopt_unstaffed_projects(user):
            self.stdout.write(f"{user.username} now keeps {project.slug}, which had no members.")
        if password is None:
            self.stdout.write(f"Created {user.username}. Choose its password within three days at")
            self.stdout.write(password_link(user))
        else:
            self.stdout.write(f"Created {user.username}. Start `mrv serve` and sign in.")


def _ask() -> str | None:
    if not sys.stdin.isatty():
        return None
    password = getpass("Password: ")
    if password != getpass("Password again: "):
        raise CommandError("The two passwords differ. Run the command again.")
    return password

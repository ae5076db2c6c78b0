from typing import Any

from django.core.management import BaseCommand, CommandParser

from projects.services.accounts import account_named, recover_account


class Command(BaseCommand):
    help = "Unlock an account and print a link for choosing a new password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", metavar="NAME", help="its user name or e-mail address")
        parser.add_argument(
            "--remove-authenticator", action="store_true", help="for a person who lost their phone"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        user = account_named(options["username"])
        link = recover_account(user, without_authenticator=options["remove_authenticator"])
        self.stdout.write(link)

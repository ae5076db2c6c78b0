from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser
from django.core.management.base import CommandError

from projects.methodologies import catalogue
from projects.methodologies.errors import MethodologyError
from projects.methodologies.reference import reference_page
from projects.methodologies.wording import wording_faults
from projects.text_tables import text_table


class Command(BaseCommand):
    help = "List the methodologies, check a methodology file, or print one's reference page."
    needs_database = False
    actions: tuple[str, ...] = ("list", "check", "reference")
    subject = "KEY_OR_FILE"

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("action", choices=self.actions)
        parser.add_argument("name", metavar=self.subject, nargs="?")
        parser.add_argument("number", metavar="VERSION", nargs="?", help="default: the newest")

    def handle(self, *args: Any, action: str, name: str | None, **options: Any) -> None:
        if action == "list":
            rows = [
                [methodology.key, methodology.version, methodology.title]
                for key in catalogue.files()
                for methodology in catalogue.versions(key)
            ]
            self.stdout.write(text_table([["Key", "Version", "Title"], *rows], left=3))
            return
        if not name:
            raise CommandError("Name a methodology's key, or its file.")
        try:
            if name in catalogue.files():
                methodology = catalogue.get(name, options.get("number"))
            else:
                methodology = catalogue.load(Path(name))
        except MethodologyError as error:
            raise CommandError("\n".join(f"{name}: {fault}" for fault in error.faults)) from error
        if action == "reference":
            self.stdout.write(reference_page(methodology))
        elif faults := list(wording_faults(methodology.key)):
            raise CommandError("\n".join(faults))
        else:
            self.stdout.write(f"{name}: no faults in {len(methodology.equations)} equations.")

from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser

from monitoring.folders.loading import load_folder
from monitoring.management.importing import (
    add_conflict_arguments,
    all_or_nothing,
    conflict_choices,
    tell,
)
from projects.services.access import COMMAND_LINE, holders_of
from projects.services.parameters import doubtful_values


class Command(BaseCommand):
    help = "Create a project from a folder, and import its files. All or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", metavar="FOLDER", type=Path, help="with a project.toml")
        add_conflict_arguments(parser)

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        with all_or_nothing():
            project, imported = load_folder(COMMAND_LINE, folder, **conflict_choices(options))
        for outcome in imported:
            tell(self, *outcome)
        for doubt in doubtful_values(project).values():
            self.stderr.write(f"Check this parameter: {doubt.message}", style_func=str)
        self.stdout.write(f"The project {project.slug} is loaded.")
        if not holders_of(project).exists():
            hint = (
                "It has no members yet: `mrv create-admin NAME` or `mrv add-member` gives it one."
            )
            self.stderr.write(hint, style_func=str)

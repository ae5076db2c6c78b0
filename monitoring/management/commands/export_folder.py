import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from monitoring.folders.writing import LEFT_OUT, folder_files
from projects.services.projects import project_named


class Command(BaseCommand):
    help = "Write a project as a folder that `mrv load` reads."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("slug", metavar="SLUG")
        parser.add_argument("folder", metavar="FOLDER", type=Path, help="new or empty")
        parser.add_argument("--no-readings", action="store_true", help="write only the set-up")

    def handle(self, *args: Any, slug: str, folder: Path, **options: Any) -> None:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise CommandError(f"{folder} is not an empty folder. Name a new one.")
        with TemporaryDirectory() as draft:  # so that a refusal leaves no half folder
            for path, content in folder_files(project_named(slug), not options["no_readings"]):
                file = Path(draft, path)
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_bytes(content)
            folder.mkdir(parents=True, exist_ok=True)
            for each in Path(draft).iterdir():
                shutil.move(each, folder)
        self.stdout.write(f"The project {slug} is written to {folder}.")
        self.stdout.write(str(LEFT_OUT))

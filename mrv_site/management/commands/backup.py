from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from mrv_site.backups.create import create_backup, require_whole


class Command(BaseCommand):
    help = "Write the database and the stored files to one archive. People can keep working."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="the ZIP archive to write")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        contents = create_backup(file)
        require_whole(file, contents)
        self.stdout.write(f"Wrote {contents.summary} to {file}.")

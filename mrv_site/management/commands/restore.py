from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from mrv_site.backups.create import require_whole
from mrv_site.backups.restore import restore_backup


class Command(BaseCommand):
    help = "Restore a backup into an empty instance. One from an older version is upgraded."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="what `mrv backup` wrote")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        contents = restore_backup(file)
        made_at = f"{contents.created_at:%Y-%m-%d %H:%M} UTC"
        self.stdout.write(f"Restored {contents.summary} as of {made_at}.")
        if contents.demo and not settings.DEMO_MODE:
            self.stdout.write("This is a backup of the demo, whose logins do not work here.")
        require_whole(file, contents)

from typing import Any

from django.core.management import BaseCommand, CommandParser

from monitoring.services.merging import merge_blocks
from projects.models import Project


class Command(BaseCommand):
    help = "Join the loggers' hourly blocks into days, as the scheduler does each night."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--afresh", action="store_true", help="make all merged blocks again")

    def handle(self, *args: Any, afresh: bool, **options: Any) -> None:
        for project in Project.objects.all():
            merge_blocks(project, afresh)
            self.stdout.write(f"{project.slug}: merged.")

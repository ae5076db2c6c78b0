from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser
from django.core.management.base import CommandError

from calculations.management.arguments import add_span_arguments
from calculations.services.runs import is_stale
from projects.services.projects import project_named
from reports.dossier import Dossier
from reports.services.exports import FORMATS, export


class Command(BaseCommand):
    help = "Write a report (.pdf), a workbook (.xlsx) or an evidence pack (.zip) for some days."

    def add_arguments(self, parser: CommandParser) -> None:
        add_span_arguments(parser)
        parser.add_argument("-o", "--output", metavar="FILE", type=Path, required=True)

    def handle(
        self, *args: Any, slug: str, first_day: date, last_day: date, output: Path, **options: Any
    ) -> None:
        if (extension := output.suffix[1:].lower()) not in FORMATS:
            raise CommandError(f"{output}: End the name in .pdf, .xlsx or .zip.")
        if not output.parent.is_dir():
            raise CommandError(f"{output}: There is no folder {output.parent}. Make it first.")
        dossier = Dossier.of_days(project_named(slug), first_day, last_day)
        output.write_bytes(export(dossier, extension))
        self.stdout.write(f"Wrote {output} ({dossier.status}).")
        if dossier.version and is_stale(dossier.run):
            self.stderr.write(
                "It is the signed report; the inputs have changed since.", style_func=str
            )

import json
from datetime import date
from typing import Any

from django.core.management import BaseCommand, CommandParser

from calculations.engine.results import contract_json
from calculations.management.arguments import add_span_arguments
from calculations.services.pinning import calculate_days
from calculations.services.summary import summary_text
from projects.services.projects import project_named


class Command(BaseCommand):
    help = "Calculate a project's results for some days. Nothing is stored."

    def add_arguments(self, parser: CommandParser) -> None:
        add_span_arguments(parser)
        parser.add_argument("--json", action="store_true", help="print every figure, unrounded")

    def handle(
        self, *args: Any, slug: str, first_day: date, last_day: date, **options: Any
    ) -> None:
        calculation = calculate_days(project_named(slug), first_day, last_day)
        if options["json"]:
            self.stdout.write(json.dumps(contract_json(calculation.results), indent=1))
        else:
            self.stdout.write(summary_text(calculation.results, calculation.methodology))

import json
from datetime import date
from typing import Any

from django.core.management import BaseCommand, CommandParser

from calculations.engine.results import contract_json
from calculations.engine.uncertainty import uncertainty_of
from calculations.management.arguments import add_span_arguments
from calculations.services.pinning import calculate_days
from calculations.services.summary import summary_text, uncertainty_text
from projects.services.projects import project_named


class Command(BaseCommand):
    help = "Calculate a project's results for some days. Nothing is stored."

    def add_arguments(self, parser: CommandParser) -> None:
        add_span_arguments(parser)
        parser.add_argument("--json", action="store_true", help="print every figure, unrounded")
        parser.add_argument(
            "--uncertainty",
            action="store_true",
            help="add the uncertainty that follows from the meters’ permissible errors",
        )

    def handle(
        self, *args: Any, slug: str, first_day: date, last_day: date, **options: Any
    ) -> None:
        calculation = calculate_days(project_named(slug), first_day, last_day)
        uncertainty = uncertainty_of(calculation.outcome) if options["uncertainty"] else None
        if options["json"]:
            printed = contract_json(calculation.results)
            if uncertainty:
                printed["uncertainty"] = uncertainty.expanded
            self.stdout.write(json.dumps(printed, indent=1))
        else:
            self.stdout.write(summary_text(calculation.results, calculation.methodology))
            if uncertainty:
                self.stdout.write("\n" + uncertainty_text(uncertainty, calculation.methodology))
        for tag, reason in uncertainty.left_out.items() if uncertainty else ():
            self.stderr.write(f"The uncertainty leaves out meter {tag}. {reason}")

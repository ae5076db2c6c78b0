"""Adds `stress`, which needs the engine, to the command of the app below."""

import os
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import CommandParser
from django.core.management.base import CommandError

from calculations.engine.errors import CalculationError
from calculations.stress.plants import plant_in
from calculations.stress.summary import summary
from calculations.stress.sweep import DEFAULT_SEED, sweep
from monitoring.readers import ReadError
from projects.management.commands import methodology


class Command(methodology.Command):
    help = (
        "List the methodologies, check a file, print a reference page, or try slips on a plant. "
        "`stress FOLDER` applies one slip at a time to a sound project folder, and lists those "
        "that pay with no check."
    )
    actions = (*methodology.Command.actions, "stress")
    subject = "KEY_FILE_OR_FOLDER"

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        stress = parser.add_argument_group("stress")
        for flag, name in (("--from", "first_day"), ("--to", "last_day")):
            stress.add_argument(
                flag,
                dest=name,
                metavar="DAY",
                type=date.fromisoformat,
                help="default: by the readings",
            )
        stress.add_argument("--seed", type=int, default=DEFAULT_SEED, help="for when faults begin")
        stress.add_argument("--all", action="store_true", help="list every slip")
        stress.add_argument(
            "--strict",
            action="store_true",
            help="exit 1 if a slip pays unnoticed or doubles a claim",
        )

    def handle(self, *args: Any, action: str, name: str | None, **options: Any) -> None:
        if action != "stress":
            super().handle(*args, action=action, name=name, **options)
            return
        if not name or not (Path(name) / "project.toml").is_file():
            raise CommandError("Name a project folder: one that holds a project.toml.")
        if options["number"]:
            raise CommandError("Give the version as methodology_version in project.toml.")
        try:
            plant = plant_in(Path(name), options["first_day"], options["last_day"])
            found = sweep(plant, options["seed"], processes=os.cpu_count() or 1)
        except ReadError as error:
            raise CommandError(str(error)) from error
        except CalculationError as error:
            raise CommandError(f"{name}: {error}") from error
        self.stdout.write(summary(found, every_slip=options["all"]))
        if options["strict"] and (found.unnoticed or found.doubling):
            raise CommandError(f"{name}: Some slips get through.")

from argparse import ArgumentTypeError
from pathlib import Path
from typing import Any

import msgspec
from django.core.management import BaseCommand, CommandParser
from django.core.management.base import CommandError

from monitoring.management.arguments import add_reader_arguments, read_bytes, reader_options
from monitoring.management.importing import (
    add_conflict_arguments,
    all_or_nothing,
    conflict_choices,
    tell,
)
from monitoring.models.mappings import FileMapping
from monitoring.services.imports import import_content
from monitoring.services.mappings import read_with_mapping, with_units
from projects.models import Project
from projects.services.access import COMMAND_LINE
from projects.services.projects import project_named


class Command(BaseCommand):
    help = "Import more readings into a project, with its saved mappings. All or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("slug", metavar="SLUG", help="the project's short name")
        parser.add_argument("files", metavar="FILE", type=Path, nargs="+")
        parser.add_argument("--mapping", metavar="NAME", help="where several saved ones fit")
        parser.add_argument("--interval", help="that one row covers, such as '15 min'")
        parser.add_argument("--stamps", choices=("start", "end"), help="of their interval")
        parser.add_argument(
            "--unit",
            dest="units",
            metavar="COLUMN=UNIT",
            type=_unit,
            action="append",
            help="that a column is in, whatever the file states; may be repeated",
        )
        add_reader_arguments(parser)
        add_conflict_arguments(parser)

    def handle(self, *args: Any, slug: str, files: list[Path], **options: Any) -> None:
        project = project_named(slug)
        mappings = _mappings(project, options["mapping"])
        chosen = {name: options[name] for name in ("interval", "stamps") if options[name]}
        if options["mapping"]:
            chosen["zone_from"] = ""  # to name a mapping is to say that it holds
        outcomes = []
        with all_or_nothing():
            for file in files:
                content, name = read_bytes(file), str(file)
                overrides = reader_options(options)
                table, choices, _ = read_with_mapping(project, name, content, overrides, mappings)
                chosen["columns"] = with_units(table, choices.columns, dict(options["units"] or ()))
                choices = msgspec.structs.replace(choices, **chosen, **conflict_choices(options))
                outcomes.append(
                    (name, *import_content(COMMAND_LINE, project, name, content, table, choices))
                )
        for outcome in outcomes:
            tell(self, *outcome)


def _unit(text: str) -> tuple[str, str]:
    column, _, unit = text.rpartition("=")
    if not (column and unit):
        raise ArgumentTypeError("write it like flow=Nm3/h")
    return column, unit


def _mappings(project: Project, name: str | None) -> list[FileMapping]:
    saved = list(FileMapping.objects.filter(project=project))
    if name and name not in (names := [each.name for each in saved]):
        raise CommandError(f"No mapping is called “{name}”. Saved: {', '.join(names) or 'none'}.")
    return [each for each in saved if name in (None, each.name)]

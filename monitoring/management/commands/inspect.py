import json
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from monitoring.management.arguments import (
    add_reader_arguments,
    naming_the_flag,
    read_bytes,
    reader_options,
)
from monitoring.readers import Options, read
from monitoring.readers.conflict_causes import GIVE_THE_ZONE
from monitoring.readers.summary import summary
from projects import formatting
from projects.text_tables import text_table

MOST_PROBLEMS = 20


class Command(BaseCommand):
    help = "Show what the reader finds in a logger's file. Nothing is stored."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)
        parser.add_argument("--json", action="store_true", help="print JSON")
        add_reader_arguments(parser)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with naming_the_flag():
            table = read(read_bytes(file), Options(**reader_options(options)), str(file))
        if not any(len(column) for column in table.columns):
            first = next(each for each in table.problems if each.kind == "conflict")
            raise CommandError(f"{file}: No time has just one value. First of all, {first}")
        found = summary(table)
        self.stdout.write(json.dumps(found, indent=1) if options["json"] else _text(found))
        for note in table.notes:
            self.stderr.write(f"{file}: {note.text}", style_func=str)
        for problem in table.problems[:MOST_PROBLEMS]:
            self.stderr.write(f"{file}, {problem}", style_func=str)
        more = sum(table.problem_counts.values()) - MOST_PROBLEMS
        if len(table.problems) > MOST_PROBLEMS:
            self.stderr.write(f"…and {more:,} more.", style_func=str)
        if "unknown_mark" in table.problem_counts:
            self.stderr.write("--mark MARK=good says how a quality mark counts.", style_func=str)
        if any(GIVE_THE_ZONE in each.message for each in table.problems) and not table.zoned:
            self.stderr.write("--time-zone gives the zone of the file's clock.", style_func=str)


def _text(found: dict[str, Any]) -> str:
    texts = ("name", "unit", "step", "first", "last")
    rows = [
        [*(each[key] or "" for key in texts), f"{each['count']:,}", formatting.exact(each["sum"])]
        for each in found["columns"]
    ]
    table = text_table([[key.capitalize() for key in (*texts, "count", "sum")], *rows], left=5)
    skipped = ", ".join(found["skipped"])
    parts = [table]
    if found["marks"]:
        marks = [
            [each["mark"], each["counts_as"], f"{each['values']:,}"] for each in found["marks"]
        ]
        parts.append(text_table([["Quality mark", "Counts as", "Values"], *marks], left=2))
    if skipped:
        parts.append(f"With no numbers: {skipped}")
    return "\n\n".join(parts)

"""What `mrv load` and `mrv import` share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.management import BaseCommand, CommandParser
from django.core.management.base import CommandError
from django.db import transaction

from monitoring.management.arguments import naming_the_flag
from monitoring.models.deliveries import Delivery
from monitoring.services.imports import Preview
from projects.errors import Refusal


def add_conflict_arguments(parser: CommandParser) -> None:
    parser.add_argument(
        "--on-conflict", choices=("keep", "replace"), default="", help="stored values that differ"
    )
    parser.add_argument("--reason", default="", help="why they are replaced")
    parser.add_argument(
        "--repeated", choices=("first", "last"), default="", help="of two values in one file"
    )


def conflict_choices(options: dict[str, Any]) -> dict[str, Any]:
    return {name: options[name] for name in ("on_conflict", "reason", "repeated")}


@contextmanager
def all_or_nothing() -> Iterator[None]:
    flags = {
        "on_conflict": '--on-conflict keep, or --on-conflict replace --reason "…"',
        "repeated": "--repeated first or --repeated last",
    }
    try:
        with naming_the_flag(), transaction.atomic():
            yield
    except Refusal as refusal:
        hint = f" Give {flags[refusal.field]}." if refusal.field in flags else ""
        raise CommandError(f"{refusal}{hint} Nothing was stored.") from refusal


def tell(command: BaseCommand, name: str, delivery: Delivery | None, found: Preview) -> None:
    notes = [f"{name}: {doubt}" for doubt in (*found.doubts, *found.table.remarks)]
    notes += [f"{name}, {problem}" for problem in found.problems[:20]]
    notes += [
        f"{name}: {each.column} is converted from {each.unit} to {each.channel_unit}."
        for each in found.recipe.columns
        if each.unit != each.channel_unit
    ]
    if skipped := found.unmapped + [each.name for each in found.table.skipped]:
        notes.append(f"{name}: skipped, as they match no channel: {', '.join(skipped)}")
    if found.estimated.readings:
        notes.append(f"{name}: values marked as estimated: {found.estimated.readings:,}.")
    if delivery and found.questions:
        notes.append(
            f"{name}: stored with an open question, so its days are in doubt. Settle it on the "
            f"delivery's page, {delivery.get_absolute_url()}, or through the API."
        )
    for note in notes:
        command.stderr.write(note, style_func=str)
    counted = found.tally
    command.stdout.write(
        f"{name}: {counted.new:,} new, {counted.identical:,} identical, {counted.conflicting:,} "
        f"conflicting, {found.unreadable:,} unreadable.{'' if delivery else ' Nothing changed.'}"
    )

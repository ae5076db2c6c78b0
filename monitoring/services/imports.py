"""Importing a file: first a preview of what it would bring, then all of it or nothing."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Literal

import msgspec
from django.db import transaction
from django.utils.translation import gettext as _
from msgspec import Struct

from monitoring.column_units import unit_of_column
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Delivery
from monitoring.models.mappings import Logger
from monitoring.readers import Column, Options, Table, read
from monitoring.readers.settings import StampSide
from monitoring.readers.table import Problem
from monitoring.recipes import ByChannel, Mapped, Recipe, from_table, settled, unit_fault
from monitoring.services.deliveries import MOST_LISTED, Tally, deliver, same_as, tally
from monitoring.services.import_doubts import (
    doubts_about,
)
from projects import formatting
from projects.errors import Refusal
from projects.models import Project, StoredFile
from projects.models.members import DATA_ENTRY
from projects.services.access import Actor
from projects.services.change import changing
from projects.services.files import store_file


class Target(Struct, frozen=True):
    channel: int
    unit: str = ""  # of the column; none means the one that the file states, else the channel's


class Choices(Struct, frozen=True, kw_only=True):
    """All that a person can decide about a file."""

    options: Options = Options()
    columns: dict[str, Target] = {}
    interval: str = ""
    stamps: StampSide = "start"
    repeated: Literal["", "first", "last"] = ""
    on_conflict: Literal["", "keep", "replace"] = ""
    reason: str = ""


@dataclass(frozen=True)
class Preview:
    table: Table
    recipe: Recipe
    readings: ByChannel
    tally: Tally
    doubts: list[str]

    @cached_property
    def problems(self) -> list[Problem]:
        """Those of whole rows and of the mapped columns."""
        mapped = {"", *(each.column for each in self.recipe.columns)}
        return [each for each in self.table.problems if each.column in mapped]

    @property
    def remarks(self) -> list[str]:
        return [*self.doubts, *map(str, self.problems)]

    @property
    def unreadable(self) -> int:
        """Values; a row that is left out counts once for each mapped column."""
        of_values = ("unreadable_value", "conflict", "bad_quality")
        rows = sum(n for kind, n in self.table.problem_counts.items() if kind not in of_values)
        return sum(column.unreadable + rows for column in self.columns)

    @property
    def repeated(self) -> int:
        return sum(len(column.conflicts) for column in self.columns)

    @property
    def columns(self) -> list[Column]:
        mapped = {each.column for each in self.recipe.columns}
        return [column for column in self.table.columns if column.name in mapped]

    @property
    def unmapped(self) -> list[str]:
        mapped = {each.column for each in self.recipe.columns}
        return [column.name for column in self.table.columns if column.name not in mapped]


def read_for(project: Project, name: str, content: bytes, options: Options) -> Table:
    zoned = msgspec.structs.replace(options, time_zone=options.time_zone or project.time_zone)
    return read(content, zoned, name)


def preview(project: Project, table: Table, choices: Choices) -> Preview:
    channels = Channel.objects.filter(project=project).select_related("project").in_bulk()
    recipe = Recipe(
        time_zone=table.settings.time_zone or project.time_zone,
        columns=_mapped(channels, table, choices.columns),
        interval=choices.interval,
        stamps=choices.stamps,
        repeated=choices.repeated,
    )
    columns = {column.name: settled(column, recipe) for column in table.columns}
    try:
        readings = from_table(table, recipe)
        doubts = [
            doubt
            for each in recipe.columns
            for doubt in doubts_about(
                columns[each.column],
                channels[each.channel_id],
                readings[each.channel_id],
                recipe.interval,
                unit_is_given=bool(choices.columns[each.column].unit),
            )
        ]
    except ValueError as error:
        raise Refusal(error, "interval") from error
    lines = {each.channel_id: columns[each.column].lines for each in recipe.columns}
    counted = tally(project, readings, lines)
    return Preview(table, recipe, readings, counted, list(dict.fromkeys(doubts)))


def import_table(
    actor: Actor,
    file: StoredFile,
    table: Table,
    choices: Choices,
    logger: Logger | None = None,
) -> tuple[Delivery | None, Preview]:
    """No delivery is made where the file brings nothing."""
    with changing(actor, file.project, *DATA_ENTRY) as change:
        try:
            found = preview(change.project, table, choices)
        except Refusal as refusal:
            raise Refusal(f"{file.name}: {refusal}", refusal.field) from refusal
        replaces = choices.on_conflict == "replace" and found.tally.conflicting > 0
        earlier = same_as(change.project, found.readings)
        if not replaces and (earlier if logger else earlier.filter(withdrawal=None)).exists():
            return None, found
        require_settled(file.name, found, choices)
        if not (found.tally.new or found.tally.conflicting):
            return None, found
        delivery = Delivery(
            kind=Delivery.Kind.FEED if logger else Delivery.Kind.FILE,
            file=file,
            logger=logger,
            settings=msgspec.to_builtins(table.settings),
            recipe=msgspec.to_builtins(found.recipe),
            replaces=replaces,
            reason=choices.reason,
            unreadable=found.unreadable,
            problems=found.remarks[:MOST_LISTED],
        )
        return deliver(change, delivery, found.readings, found.tally), found


def import_content(
    actor: Actor,
    project: Project,
    name: str,
    content: bytes,
    table: Table,
    choices: Choices,
    logger: Logger | None = None,
) -> tuple[Delivery | None, Preview]:
    """A file that brings nothing leaves no trace."""
    with transaction.atomic():
        file = store_file(actor, project, name, content)
        delivery, found = import_table(actor, file, table, choices, logger)
        transaction.set_rollback(delivery is None)
        return delivery, found


def require_settled(name: str, found: Preview, choices: Choices) -> None:
    if not found.recipe.columns:
        message = _("%(file)s: No column goes to a channel. Its columns are %(columns)s.")
        raise Refusal(message % {"file": name, "columns": ", ".join(found.unmapped[:30])})
    if found.repeated and not choices.repeated:
        first = next(each for each in found.table.problems if each.kind == "conflict")
        message = _(
            "%(file)s, %(problem)s Mend the file, or choose whether the first or last holds."
        )
        raise Refusal(message % {"file": name, "problem": first}, "repeated")
    if found.tally.conflicting and not choices.on_conflict:
        message = _(
            "%(file)s, line %(line)s: %(channel)s is %(offered).12g here, but %(stored).12g is "
            "stored for %(time)s. Conflicts in all: %(count)s. Choose to keep or to replace them."
        )
        facts = {"file": name, "count": found.tally.conflicting, **found.tally.conflicts[0]}
        facts["time"] = formatting.moment(
            datetime.fromisoformat(facts["time"]), found.recipe.time_zone
        )
        raise Refusal(message % facts, "on_conflict")
    if found.tally.conflicting and choices.on_conflict == "replace" and not choices.reason.strip():
        raise Refusal(_("Say why the stored values are replaced."), "reason")


def _mapped(channels: dict[int, Channel], table: Table, targets: dict[str, Target]) -> list[Mapped]:
    mapped: dict[int, Mapped] = {}
    for column in table.columns:
        if not (target := targets.get(column.name)):
            continue
        if not (channel := channels.get(target.channel)):
            raise Refusal(_("The channel for “%s” is not in this project.") % column.name)
        if twin := mapped.get(channel.pk):
            message = _("“%(one)s” and “%(other)s” both go to %(channel)s. Map only one of them.")
            raise Refusal(message % {"one": twin.column, "other": column.name, "channel": channel})
        unit = target.unit or unit_of_column(column, channel).unit
        if fault := unit_fault(unit, channel.unit, channel.reading):
            raise Refusal(f"{column.name}: {fault}")
        mapped[channel.pk] = Mapped(column.name, channel.pk, unit, channel.unit, channel.reading)
    return list(mapped.values())

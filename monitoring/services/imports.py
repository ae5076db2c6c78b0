"""Importing a file: first a preview of what it would bring, then all of it or nothing."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Literal

import msgspec
from django.db import transaction
from django.utils.translation import gettext as _
from msgspec import UNSET, Struct, UnsetType

from monitoring.array_files import in_turn
from monitoring.column_units import given_unit, unit_of_column
from monitoring.instants import from_ms
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Delivery
from monitoring.models.mappings import Logger
from monitoring.packing import digest
from monitoring.questions import Question
from monitoring.readers import Column, Options, Table
from monitoring.readers.reading import AllMarkedError
from monitoring.readers.settings import StampSide
from monitoring.readers.table import Problem
from monitoring.recipes import ByChannel, Mapped, Recipe, from_table, settled, unit_fault
from monitoring.services.deliveries import MOST_LISTED, Tally, deliver, tally
from monitoring.services.import_doubts import (
    doubts_about,
)
from monitoring.services.import_questions import (
    Estimated,
    Fed,
    estimated_in,
    questions_about,
    questions_about_layout,
)
from monitoring.services.parsed_files import FileToRead, read_here
from monitoring.services.questions import store_estimated, store_questions
from projects import formatting
from projects.errors import Refusal
from projects.models import Project, StoredFile
from projects.models.members import DATA_ENTRY
from projects.services.access import Actor
from projects.services.change import Change, changing
from projects.services.files import store_file


class Target(Struct, frozen=True):
    channel: int
    unit: str = ""  # of the column; none means the one that the file states, else the channel's
    stated: str | UnsetType = UNSET  # what the file stated when that unit was given


class Choices(Struct, frozen=True, kw_only=True):
    """All that a person can decide about a file."""

    options: Options = Options()
    columns: dict[str, Target] = {}
    interval: str = ""
    stamps: StampSide = "start"
    repeated: Literal["", "first", "last"] = ""
    on_conflict: Literal["", "keep", "replace"] = ""
    reason: str = ""
    zone_from: str = ""  # another source's mapping, if nobody has confirmed its time zone


@dataclass(frozen=True)
class Preview:
    table: Table
    recipe: Recipe
    readings: ByChannel
    tally: Tally
    doubts: list[str]  # the questions' words among them
    questions: list[Question] = field(default_factory=list)
    estimated: Estimated = field(default_factory=lambda: Estimated({}, 0))

    @cached_property
    def readings_sha256(self) -> str:
        return digest(self.readings)

    @property
    def other_doubts(self) -> list[str]:
        """Those that are no questions: a person need only confirm them."""
        asked = set(map(str, self.questions))
        return [each for each in self.doubts if each not in asked]

    @property
    def withheld_spans(self) -> list[tuple[int, int]]:
        """When values are left out until a person says what their mark means."""
        return [each.span_ms for each in self.questions if each.kind == "mark" and each.span_ms]

    @cached_property
    def problems(self) -> list[Problem]:
        """Those of whole rows and of the mapped columns."""
        mapped = {"", *(each.column for each in self.recipe.columns)}
        return [each for each in self.table.problems if each.column in mapped]

    @property
    def remarks(self) -> list[str]:
        return [*self.doubts, *self.table.remarks, *map(str, self.problems)]

    @property
    def unreadable(self) -> int:
        """Values; a row that is left out counts once for each mapped column."""
        of_values = (
            "unreadable_value",
            "conflict",
            "bad_quality",
            "unknown_mark",
            "not_calculated",
        )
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


def read_for(project: Project, name: str, content: bytes | FileToRead, options: Options) -> Table:
    """Bytes are read in this process, so only a command may pass them.

    Quality marks may leave the table empty, so that a person can say how they count.
    """
    if isinstance(content, FileToRead):
        return content.table(options)
    return read_here(project, name, content, options)


def preview(project: Project, table: Table, choices: Choices) -> Preview:
    channels = Channel.objects.filter(project=project).select_related("project").in_bulk()
    recipe = Recipe(
        time_zone=table.settings.time_zone or project.time_zone,
        columns=_mapped(channels, table, choices.columns),
        interval=choices.interval,
        stamps=table.stamps or choices.stamps,
        repeated=choices.repeated,
    )
    columns = {column.name: settled(column, recipe) for column in table.columns}
    try:
        readings = from_table(table, recipe)
        fed = [
            Fed(
                columns[each.column],
                channels[each.channel_id],
                readings[each.channel_id],
                unit_is_given=bool(choices.columns[each.column].unit),
            )
            for each in recipe.columns
        ]
        questions = questions_about(fed, recipe, choices.zone_from)
        questions += questions_about_layout(table, fed)
        doubts = [str(question) for question in questions]
        for column, channel, own, is_given in in_turn(fed):
            doubts += doubts_about(column, channel, own, recipe.interval, unit_is_given=is_given)
    except ValueError as error:
        raise Refusal(error, "interval") from error
    lines = {each.channel_id: columns[each.column].lines for each in recipe.columns}
    counted = tally(project, readings, lines)
    return Preview(
        table, recipe, readings, counted, list(dict.fromkeys(doubts)), questions, estimated_in(fed)
    )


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
        if not replaces and _was_delivered(file, found, logger):
            return None, found
        require_settled(file.name, found, choices)
        if not (found.tally.new or found.tally.conflicting or found.withheld_spans):
            return None, found
        delivery = Delivery(
            kind=Delivery.Kind.FEED if logger else Delivery.Kind.FILE,
            file=file,
            logger=logger,
            replaces=replaces,
            reason=choices.reason,
        )
        if withheld := found.withheld_spans:
            delivery.start = from_ms(min(start_ms for start_ms, _end_ms in withheld))
            delivery.end = from_ms(max(end_ms for _start_ms, end_ms in withheld))
        return store_import(change, delivery, found), found


def store_import(change: Change, delivery: Delivery, found: Preview) -> Delivery:
    """`delivery` comes with its kind and file, and with a span in case it has no readings."""
    delivery.settings = msgspec.to_builtins(found.table.settings)
    delivery.recipe = msgspec.to_builtins(found.recipe)
    delivery.unreadable = found.unreadable
    delivery.problems = found.remarks[:MOST_LISTED]
    deliver(change, delivery, found.readings, found.tally, found.readings_sha256)
    store_questions(change, delivery, found.questions)
    store_estimated(change, delivery, found.estimated)
    return delivery


def _was_delivered(file: StoredFile, found: Preview, logger: Logger | None) -> bool:
    earlier = Delivery.objects.filter(project=file.project, readings_sha256=found.readings_sha256)
    if found.withheld_spans:  # equal readings say nothing of the values that are left out
        earlier = earlier.filter(file__sha256=file.sha256)
    if (earlier if logger else earlier.filter(withdrawal=None)).exists():
        return True
    # Its question was settled, and the file read again.
    in_force = Delivery.objects.filter(
        project=file.project, file__sha256=file.sha256, withdrawal=None
    )
    return bool(found.questions) and earlier.exists() and in_force.exists()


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
    columns = found.table.columns
    if not (found.withheld_spans or any(len(each) or each.conflicts for each in columns)):
        raise Refusal(f"{name}: {AllMarkedError(found.table)}")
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
            names = {"one": twin.column, "other": column.name, "channel": channel.display_name}
            raise Refusal(message % names)
        unit = (
            given_unit(target.unit, channel)
            if target.unit
            else unit_of_column(column, channel).unit
        )
        if fault := unit_fault(unit, channel.unit, channel.reading):
            raise Refusal(f"{column.name}: {fault}")
        mapped[channel.pk] = Mapped(column.name, channel.pk, unit, channel.unit, channel.reading)
    return list(mapped.values())

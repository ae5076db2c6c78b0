"""Which column feeds which channel: by a saved mapping, or by equal names."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from pathlib import PurePath
from typing import Any

import msgspec
import numpy as np
from django.utils.translation import gettext as _

from monitoring.array_files import in_turn
from monitoring.models.channels import Channel
from monitoring.models.mappings import FileMapping, Logger
from monitoring.parsing.capped import GaveUpError
from monitoring.readers import AmbiguityError, Column, Interval, Options, ReadError, Table
from monitoring.readers.settings import chosen_marks
from monitoring.readers.words import name_key
from monitoring.services.import_doubts import outlasts_step
from monitoring.services.imports import Choices, Target, read_for
from monitoring.services.parsed_files import FileToRead
from projects.errors import Refusal, unknown
from projects.models import Project
from projects.models.members import DATA_ENTRY
from projects.services.access import Actor
from projects.services.change import changing

ZONE_OVERRULES_FILE = "zone_overrules_file"  # among a mapping's options

SAME_SOURCE = 0.75  # of the columns of a file and a mapping together, that both must have


def targets_by_name(
    table: Table, channels: Iterable[Channel], given: Mapping[str, Target] | None = None
) -> dict[str, Target]:
    """`given` comes first. Any other column goes to the channel of its name."""
    targets = {
        column.name: target if _unit_holds(target, header, column) else Target(target.channel)
        for header, target in (given or {}).items()
        if (column := table.column(header)) is not None
    }
    taken = {target.channel for target in targets.values()}
    for channel in channels:
        column = table.column(channel.key)
        if column is not None and column.name not in targets and channel.pk not in taken:
            targets[column.name] = Target(channel.pk)
    return targets


def _unit_holds(target: Target, header: str, column: Column) -> bool:
    """A unit that was given for a column does not outlast a change in what the file states."""
    return not column.unit or (
        column.name == header and target.stated in (msgspec.UNSET, column.unit)
    )


def with_units(
    table: Table, targets: Mapping[str, Target], units: Mapping[str, str]
) -> dict[str, Target]:
    """`units` holds, by header, the unit that a column is in whatever the file states."""
    targets = dict(targets)
    for header, unit in units.items():
        column = table.column(header)
        if column is None or column.name not in targets:
            raise Refusal(unknown("mapped column", header, targets), "units")
        targets[column.name] = Target(targets[column.name].channel, unit, column.unit)
    return targets


def targets_by_key(
    table: Table, keys: Mapping[str, Any], channels: Iterable[Channel]
) -> dict[str, Target]:
    """`keys` holds a channel's key for each header."""
    by_key, targets = {channel.key: channel for channel in channels}, {}
    for header, key in keys.items():
        if (column := table.column(header)) is None:
            raise Refusal(unknown("column", header, [c.name for c in table.columns]), "columns")
        if key and str(key) not in by_key:
            raise Refusal(unknown("channel", key, by_key), "columns")
        if key:
            targets[column.name] = Target(by_key[str(key)].pk)
    return targets


def choices_of(mapping: FileMapping) -> Choices:
    saved = {name: getattr(mapping, name) for name in ("options", "columns", "interval", "stamps")}
    return msgspec.convert(saved, Choices)


def read_with_mapping(
    project: Project,
    name: str,
    content: bytes | FileToRead,
    overrides: Mapping[str, Any] | None = None,
    mappings: Sequence[FileMapping] | None = None,
) -> tuple[Table, Choices, FileMapping | None]:
    """Finds the saved mapping that knows the file's columns best. Raises `ReadError`."""
    if mappings is None:
        mappings = list(FileMapping.objects.filter(project=project))
    channels = list(Channel.objects.filter(project=project))
    attempts: dict[Options, Table | ReadError] = {}

    def attempt(choices: Choices, **more: Any) -> Table | ReadError:
        options = _overridden(choices.options, {**(overrides or {}), **more})
        if options not in attempts:
            try:
                attempts[options] = read_for(project, name, content, options)
            except GaveUpError:
                raise
            except ReadError as error:
                attempts[options] = error
        return attempts[options]

    def may_fit(mapping: FileMapping) -> bool:
        """Its zone and date order change no column's name, so any table can rule it out."""
        naming = _naming_part(_overridden(choices_of(mapping).options, overrides or {}))
        return all(
            _fit(table, mapping)
            for options, table in attempts.items()
            if isinstance(table, Table) and _naming_part(options) == naming
        )

    fits = [(_fit(attempt(choices_of(each)), each), each) for each in mappings if may_fit(each)]
    mapping = _best(name, [pair for pair in fits if pair[0]])
    choices = choices_of(mapping) if mapping else Choices()
    if isinstance(table := attempt(choices), ReadError):
        raise table
    if mapping and table.zone_overrules_file and not mapping.options.get(ZONE_OVERRULES_FILE):
        # The mapping's zone was chosen for files that state none.
        unzoned = msgspec.structs.replace(choices.options, time_zone=None)
        choices = msgspec.structs.replace(choices, options=unzoned)
        if isinstance(table := attempt(choices), ReadError):
            raise table
    # A column that was left out on purpose stays out.
    known = set(map(name_key, mapping.headers if mapping else ()))
    open_to_names = [channel for channel in channels if name_key(channel.key) not in known]
    live = {channel.pk for channel in channels}
    saved = {header: each for header, each in choices.columns.items() if each.channel in live}
    columns = targets_by_name(table, open_to_names, saved)
    options = _overridden(choices.options, overrides or {})
    if (
        mapping
        and "time_zone" not in (overrides or {})
        and options.time_zone not in (None, project.time_zone)
        and not is_of_same_source(mapping, table)
        and not _has_same_times(table, attempt(choices, time_zone=None))
    ):
        choices = msgspec.structs.replace(choices, zone_from=mapping.name)
    fits_no_longer = table.step_changes or outlasts_step(choices.interval, table.step)
    interval = "" if fits_no_longer else choices.interval
    choices = msgspec.structs.replace(choices, columns=columns, options=options, interval=interval)
    return table, choices, mapping


def _overridden(options: Options, overrides: Mapping[str, Any]) -> Options:
    marks = chosen_marks(dict(options.marks), dict(overrides.get("marks", ())))
    return msgspec.structs.replace(options, **{**overrides, "marks": marks})


def _naming_part(options: Options) -> Options:
    return msgspec.structs.replace(options, time_zone=None, date_order=None, decimal_mark=None)


def _has_same_times(table: Table, other: Table | ReadError) -> bool:
    """The zone makes no difference to a file whose stamps carry their own."""
    if isinstance(other, ReadError) or len(other.columns) != len(table.columns):
        return False
    pairs = in_turn(zip(table.columns, other.columns, strict=True))
    return all(np.array_equal(ours.times_ms, theirs.times_ms) for ours, theirs in pairs)


def _names_of(table: Table, mapping: FileMapping) -> tuple[set[str], set[str]]:
    """The table's columns and the mapping's, which may count quality codes as a column."""
    ours = {name_key(each.name) for each in table.columns}
    marks = {name_key(each.name) for layout in table.settings.layouts for each in layout.marks}
    theirs = {name_key(each) for each in mapping.headers}
    return ours, {each for each in theirs if each in ours or each.split(" (")[0] not in marks}


def is_of_same_source(mapping: FileMapping, table: Table) -> bool:
    """Whether the mapping is of such a file, though a logger may gain or lose a column."""
    ours, theirs = _names_of(table, mapping)
    return len(ours & theirs) >= SAME_SOURCE * len(ours | theirs)


def own_mapping_name(logger: Logger) -> str:
    """The mapping that keeps the answers about a logger's files, if it was given no other."""
    return f"{logger.name} (logger {logger.pk})"


def knows_no_more_than(mapping: FileMapping, table: Table) -> bool:
    """Whether the table has all of the mapping's columns, so that saving it anew loses none."""
    ours, theirs = _names_of(table, mapping)
    return theirs <= ours


def free_name(project: Project, wish: str, table: Table, *, overwrite: bool = True) -> str:
    """One under which the table's mapping can be saved without harm to another."""
    saved = FileMapping.objects.filter(project=project)
    taken = {each.name for each in saved if not (overwrite and knows_no_more_than(each, table))}
    spellings = chain([wish], (f"{wish[:240]} ({number})" for number in itertools.count(2)))
    return next(each for each in spellings if each not in taken)


def _fit(table: Table | ReadError, mapping: FileMapping) -> tuple[float, ...]:
    if isinstance(table, ReadError):
        return ()
    if not (served := sum(table.column(header) is not None for header in mapping.columns)):
        return ()
    ours, theirs = {name_key(c.name) for c in table.columns}, set(map(name_key, mapping.headers))
    same_step = not mapping.interval or Interval.parse(mapping.interval) == table.step
    return served, len(ours & theirs) / len(ours | theirs), same_step


def _best(name: str, fits: list[tuple[tuple[float, ...], FileMapping]]) -> FileMapping | None:
    best = [mapping for fit, mapping in fits if fit == max(each for each, _ in fits)]
    named = [each for each in best if PurePath(each.name).name == PurePath(name).name]
    best = named or best
    if any(choices_of(each) != choices_of(best[0]) for each in best):
        names = {each.name: _("saved mapping") for each in best}
        error = AmbiguityError(_("Several mappings fit."), option="mapping", choices=names)
        error.file = name
        raise error
    return best[-1] if best else None


def stored_options(options: Options) -> dict[str, Any]:
    plain = msgspec.json.decode(msgspec.json.encode(options), type=dict)
    return {key: value for key, value in plain.items() if value}


def save_mapping(
    actor: Actor, project: Project, name: str, table: Table, choices: Choices
) -> FileMapping:
    """One of the same name is brought up to date."""
    options = table.settings.as_options()
    if table.zone_is_stated:
        options = msgspec.structs.replace(options, time_zone=None)
    overrules = {ZONE_OVERRULES_FILE: True} if table.zone_overrules_file else {}
    values = {
        "name": name,
        "options": stored_options(options) | overrules,
        "headers": [column.name for column in table.columns],
        "columns": msgspec.to_builtins(choices.columns),
        "interval": choices.interval,
        "stamps": choices.stamps,
    }
    with changing(actor, project, *DATA_ENTRY) as change:
        mapping = FileMapping.objects.filter(project=project, name=name).first() or FileMapping()
        if any(getattr(mapping, key) != value for key, value in values.items()):
            change.save(mapping, values)
        return mapping


def remove_mapping(actor: Actor, mapping: FileMapping, reason: str) -> None:
    with changing(actor, mapping.project, *DATA_ENTRY) as change:
        change.remove(mapping, reason)

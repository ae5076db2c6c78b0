"""Which column feeds which channel: by a saved mapping, or by equal names."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from pathlib import PurePath
from typing import Any

import msgspec
from django.utils.translation import gettext as _

from monitoring.models.channels import Channel
from monitoring.models.mappings import FileMapping
from monitoring.readers import AmbiguityError, Interval, Options, ReadError, Table
from monitoring.readers.words import name_key
from monitoring.services.import_doubts import outlasts_step
from monitoring.services.imports import Choices, Target, read_for
from projects.errors import Refusal, unknown
from projects.models import Project
from projects.models.members import DATA_ENTRY
from projects.services.access import Actor
from projects.services.change import changing


def targets_by_name(
    table: Table, channels: Iterable[Channel], given: Mapping[str, Target] | None = None
) -> dict[str, Target]:
    """`given` comes first. Any other column goes to the channel of its name."""
    targets = {
        # A unit that was given for a column does not outlast a change of the column's header.
        column.name: target if column.name == header or not column.unit else Target(target.channel)
        for header, target in (given or {}).items()
        if (column := table.column(header)) is not None
    }
    taken = {target.channel for target in targets.values()}
    for channel in channels:
        column = table.column(channel.key)
        if column is not None and column.name not in targets and channel.pk not in taken:
            targets[column.name] = Target(channel.pk)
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
    content: bytes,
    overrides: Mapping[str, Any] | None = None,
    mappings: Sequence[FileMapping] | None = None,
) -> tuple[Table, Choices, FileMapping | None]:
    """Finds the saved mapping that knows the file's columns best. Raises `ReadError`."""
    if mappings is None:
        mappings = list(FileMapping.objects.filter(project=project))
    channels = list(Channel.objects.filter(project=project))
    attempts: dict[Options, Table | ReadError] = {}

    def attempt(choices: Choices) -> Table | ReadError:
        options = msgspec.structs.replace(choices.options, **overrides or {})
        if options not in attempts:
            try:
                attempts[options] = read_for(project, name, content, options)
            except ReadError as error:
                attempts[options] = error
        return attempts[options]

    fits = [(_fit(attempt(choices_of(each)), each), each) for each in mappings]
    mapping = _best(name, [pair for pair in fits if pair[0]])
    choices = choices_of(mapping) if mapping else Choices()
    if isinstance(table := attempt(choices), ReadError):
        raise table
    # A column that was left out on purpose stays out.
    known = set(map(name_key, mapping.headers if mapping else ()))
    open_to_names = [channel for channel in channels if name_key(channel.key) not in known]
    live = {channel.pk for channel in channels}
    saved = {header: each for header, each in choices.columns.items() if each.channel in live}
    columns = targets_by_name(table, open_to_names, saved)
    options = msgspec.structs.replace(choices.options, **overrides or {})
    interval = "" if outlasts_step(choices.interval, table.step) else choices.interval
    choices = msgspec.structs.replace(choices, columns=columns, options=options, interval=interval)
    return table, choices, mapping


def knows_no_more_than(mapping: FileMapping, table: Table) -> bool:
    """Whether the table has all of the mapping's columns, so that saving it anew loses none."""
    return set(map(name_key, mapping.headers)) <= {name_key(each.name) for each in table.columns}


def free_name(project: Project, wish: str, table: Table) -> str:
    """One under which the table's mapping can be saved without harm to another."""
    saved = FileMapping.objects.filter(project=project)
    taken = {each.name for each in saved if not knows_no_more_than(each, table)}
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


def save_mapping(
    actor: Actor, project: Project, name: str, table: Table, choices: Choices
) -> FileMapping:
    """One of the same name is brought up to date."""
    options = msgspec.to_builtins(table.settings.as_options())
    values = {
        "name": name,
        "options": {key: value for key, value in options.items() if value},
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

"""A guess at which column feeds which channel, for a person to confirm."""

from collections.abc import Mapping, Sequence

from monitoring.column_units import known_unit
from monitoring.models.channels import Channel
from monitoring.readers import Column, Table
from monitoring.readers.words import label_words, without_unit
from monitoring.recipes import unit_fault
from monitoring.services.imports import Target
from projects.methodologies import units

LEAST_LIKENESS = 0.6
SAME_UNIT = 0.2


def suggested_targets(
    table: Table,
    channels: Sequence[Channel],
    settled: Mapping[str, Target],
) -> dict[str, Target]:
    """Adds to the settled ones: by names that are alike, then by a unit that fits only one."""
    targets = dict(settled)

    def open_pairs() -> list[tuple[Column, Channel]]:
        taken = {target.channel for target in targets.values()}
        return [
            (column, channel)
            for column in table.columns
            if column.name not in targets
            for channel in channels
            if channel.pk not in taken and not _unit_rules_out(column, channel)
        ]

    scored = [(_likeness(*pair), *pair) for pair in open_pairs()]
    for likeness, column, channel in sorted(scored, key=lambda each: -each[0]):
        is_open = column.name not in targets and Target(channel.pk) not in targets.values()
        if likeness >= LEAST_LIKENESS and is_open:
            targets[column.name] = Target(channel.pk)

    alike = [pair for pair in open_pairs() if _same_kind_of_unit(*pair) and not pair[1].journal]
    for column, channel in alike:
        if sum(other[0] is column or other[1] is channel for other in alike) == 1:
            targets[column.name] = Target(channel.pk)
    return targets


def _unit_rules_out(column: Column, channel: Channel) -> bool:
    plain = "" if column.unit_is_shared else known_unit(column.unit)
    return bool(plain and unit_fault(plain, channel.unit, channel.reading))


def _same_kind_of_unit(column: Column, channel: Channel) -> bool:
    plain = "" if column.unit_is_shared else known_unit(column.unit)
    return bool(plain) and units.compatible(plain, channel.unit)


def _likeness(column: Column, channel: Channel) -> float:
    header = label_words(without_unit(column.name)).split()

    def share_found(name: str) -> float:
        wanted = label_words(name).split()
        found = [w for w in wanted if any(w[:4] == each[:4] for each in header)]
        return len(found) / len(wanted) - 0.01 * (len(header) - len(found)) if wanted else 0

    hinted = 0.05 * (channel.asset is not None and share_found(channel.asset.key) > 0.5)
    by_name = max(share_found(channel.key), share_found(channel.input) - 0.1)
    return (
        by_name + hinted + SAME_UNIT * _same_kind_of_unit(column, channel) - 0.2 * channel.journal
    )

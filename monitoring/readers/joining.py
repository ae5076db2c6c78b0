"""Strands → columns: joined by name, sorted by time, and with no instant twice."""

import re
from dataclasses import replace
from itertools import chain, count

import numpy as np

from monitoring.readers import sheets, zones
from monitoring.readers.conflict_causes import cause_of
from monitoring.readers.extraction import Strand
from monitoring.readers.intervals import usual_step
from monitoring.readers.marks import merged
from monitoring.readers.settings import FIRST_RULES
from monitoring.readers.step_changes import Stretch, longest_step_ms
from monitoring.readers.table import Column, Conflict, Problem, ProblemLog


def join(
    strands: list[Strand], zone: str | None, log: ProblemLog, rules: int = FIRST_RULES
) -> list[Column]:
    groups: dict[str, list[Strand]] = {}
    for strand in strands:
        name, sheet = strand.column.name, strand.column.sheet
        names = chain(
            [name, *[f"{name}, {sheet}"] * bool(sheet)], (f"{name} ({n})" for n in count(2))
        )
        free = next(n for n in names if _belongs(groups.get(n, []), strand, rules))
        groups.setdefault(free, []).append(strand)
    columns = []
    for name, group in groups.items():
        parts = [each.column for each in group]
        column = _joined(name, parts)
        if rules > FIRST_RULES:
            column = replace(column, other_steps=_other_steps(parts, column))
            _note_joins(column, parts, groups.get(parts[0].name, group)[0].column, log)
        columns.append(_without_repeats(column, parts, zone, log))
    return columns


def _belongs(group: list[Strand], strand: Strand, rules: int) -> bool:
    if not all(_continues(earlier, strand) for earlier in group):
        return False
    return rules == FIRST_RULES or sheets.continues([each.column for each in group], strand.column)


def _other_steps(parts: list[Column], joined: Column) -> tuple[Stretch, ...]:
    """A logger that is set to another step often writes its header again."""
    stretches = []
    for part in parts:
        step_ms = part.step.nominal_ms if part.step else 0
        longest_ms = longest_step_ms(joined.step) if joined.step else 0
        if part.step != joined.step and len(part) > 2 and 0 < step_ms <= longest_ms:
            times_ms = part.times_ms
            stretches.append(Stretch(int(times_ms.min()) - 1, int(times_ms.max()) + 1, step_ms))
        stretches += part.other_steps
    return tuple(stretches)


def _note_joins(column: Column, parts: list[Column], namesake: Column, log: ProblemLog) -> None:
    on_sheets = list(dict.fromkeys(part.sheet for part in parts))
    if len(on_sheets) > 1:
        log.note(
            f"Columns of the same name on the sheets {', '.join(on_sheets)} are read as one. If "
            "they hold different things, read one sheet at a time."
        )
    if namesake.sheet not in on_sheets:
        log.note(
            f"Sheet {on_sheets[0]} does not continue sheet {namesake.sheet}, so its columns are "
            "kept apart, with the sheet's name added to theirs."
        )
    if column.other_steps:
        steps = {usual_step(np.array([0, each.step_ms])) for each in column.other_steps}
        others = " and ".join(sorted(map(str, steps)))
        log.note(
            f"The step changes within the file, between {column.step} and {others}. Each row "
            "covers its own step, unless you give an interval."
        )


def stem_of(name: str) -> str:
    """What `join` leaves of a name. Strands of different stems never affect each other."""
    return re.split("[,(]", name)[0].strip()


def _continues(earlier: Strand, strand: Strand) -> bool:
    """A sheet for each month continues a column; a sheet for each boiler does not."""
    one, other = earlier.column, strand.column
    if earlier.place == strand.place or one.unit != other.unit:
        return False
    if (one.ends_ms is None) != (other.ends_ms is None) or one.stamps != other.stamps:
        return False
    return one.sheet == other.sheet or (
        one.step == other.step and len(np.intersect1d(one.times_ms, other.times_ms)) < 2
    )


def _joined(name: str, parts: list[Column]) -> Column:
    only = parts[0]
    if len(parts) == 1 and (only.times_ms[1:] >= only.times_ms[:-1]).all():
        return replace(only, name=name, marks=merged(only.marks))
    times_ms = np.concatenate([part.times_ms for part in parts])
    order = np.argsort(times_ms, kind="stable")
    ends = [part.ends_ms for part in parts if part.ends_ms is not None]
    return replace(
        max(parts, key=len),
        name=name,
        times_ms=times_ms[order],
        values=np.concatenate([part.values for part in parts])[order],
        lines=np.concatenate([part.lines for part in parts])[order],
        ends_ms=np.concatenate(ends)[order] if ends else None,
        unreadable=sum(part.unreadable for part in parts),
        marks=merged(mark for part in parts for mark in part.marks),
        estimated_ms=np.concatenate([part.estimated_ms for part in parts]),
    )


def _without_repeats(
    column: Column, parts: list[Column], zone: str | None, log: ProblemLog
) -> Column:
    times_ms, values, ends_ms = column.times_ms, column.values, column.ends_ms
    repeats = np.append(False, np.diff(times_ms) == 0)[: len(times_ms)]
    if not repeats.any():
        return column
    disputed = np.unique(times_ms[1:][repeats[1:] & (np.diff(values) != 0)])
    bounds = (np.searchsorted(times_ms, disputed, side).tolist() for side in ("left", "right"))
    conflicts = tuple(
        Conflict(
            int(times_ms[first]),
            tuple(column.lines[first:end].tolist()),
            tuple(values[first:end].tolist()),
            None if ends_ms is None else int(ends_ms[first]),
        )
        for first, end in zip(*bounds, strict=True)
    )
    if conflicts:
        tables = sum(bool(np.isin(disputed, part.times_ms).any()) for part in parts)
        cause = cause_of(times_ms, disputed, zone, tables=tables)
        problems = (_problem(column, each, zone, cause) for each in conflicts)
        log.add("conflict", len(conflicts), problems)
    kept = ~repeats & ~np.isin(times_ms, disputed)
    return replace(
        column,
        times_ms=times_ms[kept],
        values=values[kept],
        lines=column.lines[kept],
        ends_ms=None if ends_ms is None else ends_ms[kept],
        conflicts=conflicts,
    )


def _problem(column: Column, conflict: Conflict, zone: str | None, cause: str) -> Problem:
    pairs = zip(conflict.values[:4], conflict.lines, strict=False)
    found = " and ".join(f"{value:.12g} (line {line})" for value, line in pairs)
    message = f"{column.name} has {found} for {zones.iso_time(conflict.time_ms, zone)}. {cause}"
    return Problem(conflict.lines[-1], "conflict", message, column.name, column.sheet)

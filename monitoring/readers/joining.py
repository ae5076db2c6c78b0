"""Strands → columns: joined by name, sorted by time, and with no instant twice."""

import re
from dataclasses import replace
from itertools import chain, count

import numpy as np

from monitoring.readers import zones
from monitoring.readers.extraction import Strand
from monitoring.readers.marks import merged
from monitoring.readers.table import Column, Conflict, Problem, ProblemLog


def join(strands: list[Strand], zone: str | None, log: ProblemLog) -> list[Column]:
    groups: dict[str, list[Strand]] = {}
    for strand in strands:
        name, sheet = strand.column.name, strand.column.sheet
        names = chain(
            [name, *[f"{name}, {sheet}"] * bool(sheet)], (f"{name} ({n})" for n in count(2))
        )
        free = next(n for n in names if all(_continues(o, strand) for o in groups.get(n, ())))
        groups.setdefault(free, []).append(strand)
    return [
        _without_repeats(_joined(name, [each.column for each in group]), zone, log)
        for name, group in groups.items()
    ]


def stem_of(name: str) -> str:
    """What `join` leaves of a name. Strands of different stems never affect each other."""
    return re.split("[,(]", name)[0].strip()


def _continues(earlier: Strand, strand: Strand) -> bool:
    """A sheet for each month continues a column; a sheet for each boiler does not."""
    one, other = earlier.column, strand.column
    if earlier.place == strand.place or one.unit != other.unit:
        return False
    if (one.ends_ms is None) != (other.ends_ms is None):
        return False
    return one.sheet == other.sheet or (
        one.step == other.step and len(np.intersect1d(one.times_ms, other.times_ms)) < 2
    )


def _joined(name: str, parts: list[Column]) -> Column:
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


def _without_repeats(column: Column, zone: str | None, log: ProblemLog) -> Column:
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
    log.add("conflict", len(conflicts), (_problem(column, each, zone) for each in conflicts))
    kept = ~repeats & ~np.isin(times_ms, disputed)
    return replace(
        column,
        times_ms=times_ms[kept],
        values=values[kept],
        lines=column.lines[kept],
        ends_ms=None if ends_ms is None else ends_ms[kept],
        conflicts=conflicts,
    )


def _problem(column: Column, conflict: Conflict, zone: str | None) -> Problem:
    pairs = zip(conflict.values[:4], conflict.lines, strict=False)
    found = " and ".join(f"{value:.12g} (line {line})" for value, line in pairs)
    hint = "" if zone else " If the clocks went back then, give the time zone."
    message = f"{column.name} has {found} for {zones.iso_time(conflict.time_ms, zone)}.{hint}"
    return Problem(conflict.lines[-1], "conflict", message, column.name, column.sheet)

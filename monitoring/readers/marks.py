"""Applies the quality marks of a stored layout to a column's values. Nothing is guessed here."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from monitoring.arrays import Ints, Mask
from monitoring.readers.mark_columns import mark_key
from monitoring.readers.settings import Counting, MarkColumn
from monitoring.readers.table import Mark


@dataclass(frozen=True)
class Marked:
    """For each of a column's values. The worst of its marks decides."""

    bad: Mask
    unknown: Mask
    estimated: Mask
    marks: tuple[Mark, ...]


def apply_marks(
    cells: pl.DataFrame,
    columns: Iterable[MarkColumn],
    rows: Ints,
    has_value: Mask,
    times_ms: Ints,
    lines: Ints,
) -> Marked:
    """`has_value` and `times_ms` go with `rows`, and `lines` with `cells`."""
    masks: dict[Counting, Mask] = {
        counting: np.zeros(len(rows), np.bool_)
        for counting in ("good", "bad", "unknown", "estimated")
    }
    found = []
    for column in columns:
        written = pl.DataFrame({"mark": cells.to_series(column.index)[rows].fill_null("")})
        groups = (
            written.with_row_index("at")
            .filter(has_value)
            .group_by("mark", maintain_order=True)
            .agg("at")
        )
        for text, places in zip(groups["mark"], groups["at"], strict=True):
            at, counting = places.to_numpy(), column.counting.get(text, "unknown")
            masks[counting][at] = True
            found.append(
                Mark(
                    key=mark_key(column.name, text),
                    text=text,
                    heading=column.name,
                    counting=counting,
                    count=len(at),
                    line=int(lines[rows[at[0]]]),
                    first_ms=int(times_ms[at].min()),
                    last_ms=int(times_ms[at].max()),
                )
            )
    unknown = masks["unknown"] & ~masks["bad"]
    estimated = masks["estimated"] & ~masks["bad"] & ~unknown
    return Marked(masks["bad"], unknown, estimated, merged(found))


def merged(marks: Iterable[Mark]) -> tuple[Mark, ...]:
    """Return each mark once, with its values counted together."""
    by_key: dict[tuple[str, Counting], Mark] = {}
    for mark in marks:
        if earlier := by_key.get((mark.key, mark.counting)):
            by_key[mark.key, mark.counting] = replace(
                earlier,
                count=earlier.count + mark.count,
                first_ms=min(earlier.first_ms, mark.first_ms),
                last_ms=max(earlier.last_ms, mark.last_ms),
            )
        else:
            by_key[mark.key, mark.counting] = mark
    return tuple(by_key.values())

"""Finds what tells rows of one time apart when a tag does not: a unit, an address, a number."""

import polars as pl

from monitoring.readers import time_words, words
from monitoring.readers.settings import Subtag

_SAMPLE_ROWS = 50_000
_WHOLE_NUMBER = r"^(?:[0-9]{1,20}(?:[.,]0+)?|0x[0-9A-Fa-f]+)$"


def find_subtags(
    rows: pl.DataFrame, known: list[int], texts: list[int], values: list[int], names: dict[int, str]
) -> list[Subtag]:
    """`known` holds the columns of the time and of the tags."""
    rows = rows.head(_SAMPLE_ROWS)
    rows = rows.filter(rows.select(pl.any_horizontal(pl.nth(values).is_not_null())).to_series())

    def distinct(*columns: int) -> int:
        return rows[:, sorted({*known, *columns})].n_unique()

    if distinct() > 0.9 * len(rows):
        return []
    aside = (words.QUALITY, words.REMARK)
    worded = [
        column
        for column in texts
        if time_words.IDENTIFIER.occurs_in(names[column])
        or not any(each.occurs_in(names[column]) for each in aside)
    ]
    numbered = [
        column
        for column in values
        if _could_identify(rows.to_series(column), names[column], is_last=column == values[-1])
    ]
    named = [column for column in numbered if time_words.IDENTIFIER.occurs_in(names[column])]
    chosen: list[int] = []
    for column in [*worded, *named, *(each for each in numbered if each not in named)]:
        repeats = rows.to_series(column).n_unique() <= len(rows) / 2
        # The last column of numbers that is left holds the readings.
        leaves_values = set(values) - {*chosen, column}
        if repeats and leaves_values and distinct(*chosen, column) > 1.05 * distinct(*chosen):
            chosen.append(column)
    unnamed = [column for column in chosen if column in numbered and column not in named]
    if unnamed and not _every_time_has_each(rows, distinct(), distinct(*chosen), chosen):
        chosen = [column for column in chosen if column not in unnamed]
    return [
        Subtag(column, names[column] if column in numbered else "") for column in sorted(chosen)
    ]


def _could_identify(cells: pl.Series, name: str, *, is_last: bool) -> bool:
    if words.VALUE.names(name) or words.QUALITY.occurs_in(name) or words.unit_in(name):
        return False
    if is_last and not time_words.IDENTIFIER.occurs_in(name):
        return False
    return bool(cells.str.contains(_WHOLE_NUMBER).sum() > 0.95 * len(cells))


def _every_time_has_each(rows: pl.DataFrame, times: int, pairs: int, chosen: list[int]) -> bool:
    """Readings that happen to be whole numbers do not come back at every time, as addresses do."""
    return pairs >= 0.98 * len(rows) and pairs >= 0.8 * times * rows[:, chosen].n_unique()

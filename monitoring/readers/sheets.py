"""Whether a column on one sheet continues its namesake on another."""

import re

import numpy as np

from monitoring.arrays import Floats
from monitoring.readers.table import Column
from monitoring.readers.time_words import month_number
from monitoring.readers.words import name_key

# What may stand in the name of a sheet that only says when, or is a spreadsheet program's own.
_NEUTRAL = re.compile(
    r"sheet|table|tabelle|blatt|feuil|feuille|hoja|foglio|planilha|folha|blad|arkusz|list|лист|"
    r"аркуш|工作表|page|part|teil|data|daten|week|kw|cw|w|q|day|month|year|г|р|год|[年月日]"
)
_UNLIKE_FACTOR = 10


def continues(earlier: list[Column], column: Column) -> bool:
    """A sheet for each month continues a column. Counter readings do not continue amounts."""
    earlier = [each for each in earlier if len(each) and each.sheet != column.sheet]
    if not earlier or not len(column):
        return True
    nearest = min(earlier, key=lambda each: _gap_ms(each, column))
    if _unlike_in_size(nearest.values, column.values) and _counts(nearest) != _counts(column):
        return False
    if _tells_only_when(nearest.sheet) and _tells_only_when(column.sheet):
        return True
    if _unlike_in_size(nearest.values, column.values) or _counts(nearest) != _counts(column):
        return False
    if _without_dates(nearest.sheet) == _without_dates(column.sheet):  # "Flow Jan", "Flow Feb"
        return True
    adjoins = column.step and _gap_ms(nearest, column) <= 1.5 * column.step.nominal_ms
    return bool(adjoins) and _letters(nearest.sheet) == _letters(column.sheet)


def _gap_ms(one: Column, other: Column) -> int:
    later_start = max(one.times_ms.min(), other.times_ms.min())
    return int(later_start - min(one.times_ms.max(), other.times_ms.max()))


def _unlike_in_size(one: Floats, other: Floats) -> bool:
    sizes = [np.median(np.abs(each[each != 0])) for each in (one, other) if each.any()]
    return len(sizes) == 2 and bool(max(sizes) > _UNLIKE_FACTOR * min(sizes))


def _counts(column: Column) -> bool:
    """Whether the values rise as a counter's do."""
    rises = np.diff(column.values[np.argsort(column.times_ms)])
    return bool((rises > 0).any() and (rises >= 0).mean() >= 0.95)


def _letters(sheet: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", name_key(sheet))


def _tells_only_when(sheet: str) -> bool:
    return all(_NEUTRAL.fullmatch(word) or month_number(word) for word in _letters(sheet))


def _without_dates(sheet: str) -> list[str]:
    rest = re.sub(r"(\d\d?[-._ ]){0,2}(19|20)\d\d([-._]?\d\d?){0,2}", " ", name_key(sheet))
    return [word for word in re.findall(r"[^\W_]+", rest) if not month_number(word)]

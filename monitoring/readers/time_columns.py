"""Finds the columns that tell each row's time, and the row on which the readings begin."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from monitoring.arrays import Floats, Ints, Mask
from monitoring.instants import SPREADSHEET_DAY_OF_1970
from monitoring.readers import time_words, words, zones
from monitoring.readers.date_order import declared_order
from monitoring.readers.errors import ReadError
from monitoring.readers.grid import Grid
from monitoring.readers.numbers import parse_numbers
from monitoring.readers.settings import NumberForm, TimeColumns
from monitoring.readers.stamps import split_stamps, with_minutes
from monitoring.readers.stated_zones import states_a_zone

# What a number can stand for, by its size.
_NUMBER_FORMS: list[tuple[NumberForm, float, float]] = [
    ("serial", SPREADSHEET_DAY_OF_1970, 73_000),
    ("epoch_s", 3e8, 4.2e9),
    ("epoch_ms", 3e11, 4.2e12),
    ("year", 1900, 2199),
]
_HEAD_ROWS, _SPREAD_ROWS = 400, 200
_OBIS_CODE = r"^\d{1,3}-\d{1,3}:\d{1,3}\.\d{1,3}\.\d{1,3}(?:\*\d+)?$"  # a meter's register
_NAMED_ZONE = re.compile(r"(?i)(?<![a-z])(?:utc|gmt)(?: ?[+-]\d{1,2}(?::?\d\d)?)?(?![a-z])")


class Sample:
    """The first rows from some row on and a spread of the others, each cell told by its kind."""

    def __init__(self, grid: Grid, start: int) -> None:
        head = np.arange(start, min(len(grid), start + _HEAD_ROWS))
        spread = np.linspace(start, len(grid) - 1, _SPREAD_ROWS).astype(np.int64)
        self.rows: Ints = np.union1d(head, spread)
        self.grid = grid.take(self.rows)
        # All columns in one pass, as a pass costs much the same for one cell as for a thousand.
        cells = pl.concat([column.alias("") for column in self.grid.cells.iter_columns()])
        numbers = parse_numbers(cells)
        no_stamp = pl.Series(numbers.numeric) | cells.str.contains(_OBIS_CODE).fill_null(False)
        stamps = split_stamps(with_minutes(cells.set(no_stamp, None)))
        shaped = self._table(stamps["shaped"].to_numpy())
        self.numeric, self.blank = self._table(numbers.numeric), self._table(numbers.blank)
        self.values = self._table(np.fmin(numbers.with_point, numbers.with_comma))
        self.dated = shaped & self._table(stamps["date"].is_not_null().to_numpy())
        self.clock_only = shaped & ~self.dated
        self.timed = self._table((stamps["clock_ms"].fill_null(0) != 0).to_numpy())
        self.text = ~(self.numeric | self.blank | shaped)
        self.width = self.grid.cells.width

    def _table(self, cells: NDArray[Any]) -> NDArray[Any]:
        return cells.reshape(-1, len(self.rows)).T

    def mostly(self, kind: Mask, first: int) -> list[int]:
        written = (~self.blank[first:]).sum(axis=0)
        return [int(c) for c in np.flatnonzero(kind[first:].sum(axis=0) > 0.5 * written)]

    def labels(self, column: int, first: int) -> list[str]:
        """What stands above the readings, nearest first."""
        above = self.grid.column(column)[max(0, first - 8) : first]
        return [cell for cell in reversed(above.to_list()) if cell]

    def labelled(self, column: int, first: int, vocabulary: words.Vocabulary) -> bool:
        return any(map(vocabulary.occurs_in, self.labels(column, first)[:3]))


def find_times(sample: Sample) -> tuple[int, list[TimeColumns]] | None:
    """The sample's first row of readings, and the time columns of each table from left to right."""
    with_readings = sample.dated & sample.numeric.any(axis=1, keepdims=True)
    counts = (with_readings if with_readings.any() else sample.dated).sum(axis=0)
    by_numbers = _written_as_numbers(sample)
    if by_numbers and counts.max() < sample.numeric[by_numbers[0] :].any(axis=1).sum() / 2:
        return by_numbers
    if not counts.any():
        return None
    leading = int(np.flatnonzero(counts >= counts.max() / 2)[0])
    first = _first_row(sample, sample.dated[:, leading], leading)
    if tables := list(_tables(sample, first)):
        return first, tables
    raise ReadError(
        f"From this line on, column {leading + 1} holds dates in too few rows to be a table of "
        "readings. Give each row its date and time, such as 2024-01-31 14:15, and remove other "
        "text below the table.",
        line=int(sample.grid.lines[first]),
    )


def _first_row(sample: Sample, stamped: Mask, column: int) -> int:
    """A date in a title starts nothing: the header, if there is one, comes after it."""
    rows = np.flatnonzero(stamped & sample.numeric.any(axis=1))
    first = int(rows[0] if len(rows) else stamped.argmax())
    for row in np.flatnonzero(sample.text[first : first + 40, column]) + first:
        heads = (
            words.TIME.occurs_in(sample.grid.row(int(row))[column]) and sample.text[row].sum() > 1
        )
        earlier, later = rows[rows < row], rows[rows > row]
        wordy = sample.text[earlier].sum() > sample.text[later[: len(earlier)]].sum()
        narrow = len(later) and (~sample.blank[earlier]).sum(axis=1).max(initial=0) < (
            (~sample.blank[later[0]]).sum()
        )
        if heads and len(later) and len(earlier) < 3 and (wordy or narrow):
            first = int(later[0])
    while first and _belongs_below(sample, stamped, first - 1, column):
        first -= 1
    return first


def _belongs_below(sample: Sample, stamped: Mask, row: int, column: int) -> bool:
    """A row with no values yet, or one whose stamp is damaged, is no header."""
    others = np.arange(sample.width) != column
    if stamped[row] and row and words.TIME.names(sample.grid.row(row - 1)[column]):
        return True  # the header is just above it
    # The first row with readings may have words too, such as its hours or its tag.
    if (sample.text[row] & ~sample.text[row + 1])[others].any():
        return False
    if sample.blank[row, column] and sample.numeric[row].any():  # its date is written once, above
        return bool(stamped[:row].any() and sample.text[:row].any())
    if sample.text[row, others].any():
        return False
    damaged = sample.numeric[row, others].any() and sample.grid.row(row)[column][:1].isdigit()
    return bool(damaged or (stamped[row] and sample.text[:row].any()))


def _tables(sample: Sample, first: int) -> Iterator[TimeColumns]:
    dates, clocks = sample.mostly(sample.dated, first), sample.mostly(sample.clock_only, first)
    numeric = sample.mostly(sample.numeric, first)
    previous = None
    for column in dates:
        if previous is not None and not _starts_a_table(sample, first, column, previous, numeric):
            continue
        previous = column
        roles = {"date": column} | _clock_roles(sample, first, column, clocks)
        roles |= _until_roles(sample, first, roles, dates, clocks)
        yield _with_zone(sample, first, roles)


def _starts_a_table(
    sample: Sample, first: int, column: int, previous: int, numeric: list[int]
) -> bool:
    """Else it is a further time in the same rows, such as that of the day's maximum."""
    if not (any(previous < n < column for n in numeric) and any(n > column for n in numeric)):
        return False
    labels = sample.labels(column, first)[:3]
    extreme = any(re.search(r"(?i)max|min(?!ute)|tm[xn]", label) for label in labels)
    return not labels or (sample.labelled(column, first, words.TIME) and not extreme)


def _clock_roles(sample: Sample, first: int, date: int, clocks: list[int]) -> dict[str, int]:
    if sample.timed[first:, date].any():
        return {}
    near = [c for c in (date + 1, date + 2, date - 1, date + 3) if c in clocks]
    if near:
        return {"clock": near[0]}
    roles = _part_roles(sample, first, range(date + 1, min(date + 4, sample.width)))
    return _timed_by_numbers(sample, first, roles) if "hour" in roles else {}


def _until_roles(
    sample: Sample, first: int, roles: dict[str, int], dates: list[int], clocks: list[int]
) -> dict[str, int]:
    after = max(roles.values()) + 1
    if after >= sample.width or not sample.labelled(after, first, words.END):
        return {}
    if after in dates:
        return {"until_date": after} | ({"until_clock": after + 1} if after + 1 in clocks else {})
    return {"until_clock": after} if after in clocks else {}


def _with_zone(
    sample: Sample, first: int, roles: dict[str, int], form: NumberForm | None = None
) -> TimeColumns:
    after = max(roles.values()) + 1
    for column in range(after, min(after + 2, sample.width)):
        cells = set(sample.grid.column(column)[first:].drop_nulls().str.to_lowercase())
        named = any(map(words.ZONE.names, sample.labels(column, first)))
        may_be_zone = named or not sample.numeric[first:, column].any()
        if cells and cells <= {"am", "pm", "a.m.", "p.m."}:
            roles["meridiem"] = column
        elif cells and may_be_zone and None not in map(zones.offset_minutes, cells):
            roles["zone"] = column
    labels = [
        label
        for column in roles.values()
        for place, label in enumerate(sample.labels(column, first)[:2])
        if not (place and states_a_zone(label))  # that is no heading, and is read apart
    ]
    named_zone = _NAMED_ZONE.search(" ".join(labels))
    offset = zones.offset_minutes(named_zone[0]) if named_zone else None
    has_point = "hhmm" in roles and _has_minutes_after_point(sample.values[first:, roles["hhmm"]])
    return TimeColumns(
        roles=roles, number_form=form, utc_offset_minutes=offset, minutes_after_point=has_point
    )


def _has_minutes_after_point(hours: Floats) -> bool:
    """7.15, 7.30 and 7.45 are no decimal hours: those would go on to 7.75 or 7.83."""
    hours = hours[~np.isnan(hours)]
    minutes = set(np.round(hours % 1 * 100, 6).tolist())
    if not len(hours) or np.ptp(hours) < 1 or hours.max() > 24 or minutes <= {0, 25, 50}:
        return False
    return minutes <= set(range(60))


def _part_roles(sample: Sample, first: int, columns: Iterable[int]) -> dict[str, int]:
    roles: dict[str, int] = {}
    for column in columns:
        labels = sample.labels(column, first)[:2]
        for role, vocabulary in words.TIME_PARTS.items():
            follows = {"minute": "hour", "second": "minute"}.get(role)
            placed = follows is None or roles.get(follows) == column - 1
            if role not in roles and placed and any(map(vocabulary.names, labels)):
                roles[role] = column
                break
        else:
            parts = time_words.DATE_PARTS | {"day_of_year": time_words.DAY_OF_YEAR}
            if named := [role for role in parts if any(map(parts[role].names, labels))]:
                roles.setdefault(named[0], column)
            elif "year" in roles and any(map(_names_an_hour, labels)):
                roles.setdefault("hour", column)
    if "year" in roles and "day" in roles and "month" not in roles:
        day = roles.pop("day")
        roles.setdefault("day_of_year", day)
    return roles


def _names_an_hour(label: str) -> bool:
    """A lone `H` is the flux of heat in the files that tell the time this way."""
    return time_words.DECIMAL_HOUR.names(label) or (len(label) > 2 and time_words.HOUR.names(label))


def _timed_by_numbers(sample: Sample, first: int, roles: dict[str, int]) -> dict[str, int]:
    """An "hour" may also be 1345, 13:45 or 0.573 of a day."""
    if "hour" in roles:
        column = roles["hour"]
        hours = sample.values[first:, column][sample.numeric[first:, column]]
        if not len(hours):
            roles["clock"] = roles.pop("hour")
        elif hours.max() > 25 or _has_minutes_after_point(hours):
            roles["hhmm"] = roles.pop("hour")
        elif hours.max() <= 1 and (hours % 1).any():
            roles["day_fraction"] = roles.pop("hour")
    return roles


def _written_as_numbers(sample: Sample) -> tuple[int, list[TimeColumns]] | None:
    if not sample.numeric.any():
        return None
    per_row = sample.numeric.sum(axis=1)
    for column in np.flatnonzero(sample.numeric.sum(axis=0) >= (per_row > 1).sum() / 2)[:4]:
        rows = np.flatnonzero(sample.numeric[:, column] & (per_row > 1))
        if not len(rows):
            continue
        first = int(rows[0])
        parts = _part_roles(sample, first, range(min(sample.width, 9)))
        if "year" in parts and parts.keys() & {"month", "day_of_year"}:
            return first, [_with_zone(sample, first, _timed_by_numbers(sample, first, parts))]
        labels = sample.labels(column, first)
        named = sample.labelled(column, first, words.TIME) or any(map(declared_order, labels[:2]))
        if (labels or column) and not named:
            continue
        if form := _number_form(sample, rows, int(column), named=bool(labels)):
            clocks = sample.mostly(sample.clock_only, first)
            whole_days = (
                form in ("serial", "compact") and not (sample.values[rows, column] % 1).any()
            )
            roles = {"date": int(column)}
            roles |= _clock_roles(sample, first, int(column), clocks) if whole_days else {}
            return first, [_with_zone(sample, first, roles, form)]
    return None


def _number_form(sample: Sample, rows: Ints, column: int, named: bool) -> NumberForm | None:
    values, cells = sample.values[rows, column], sample.grid.column(column)[rows]
    steps = np.diff(values)
    if not (named or (steps > 0).all() or (steps < 0).all()):
        return None
    day = r"(19|20)\d\d(0[1-9]|1[0-2])([0-2]\d|3[01])"
    if cells.str.contains(rf"^{day}(\d\d){{0,3}}$").all():
        return "compact"
    if cells.str.contains(r"^((19|20)\d\d\.?(0[1-9]|1[0-2])|(0[1-9]|1[0-2])\.(19|20)\d\d)$").all():
        return "month"
    for form, low, high in _NUMBER_FORMS:
        if low <= np.median(values) <= high and (form != "year" or not (values % 1).any()):
            return form
    return None

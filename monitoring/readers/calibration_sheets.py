"""A spreadsheet of calibration records: one row each, under a header that names the columns."""

import math
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from monitoring.readers.date_order import decide_order
from monitoring.readers.dates import parse_date
from monitoring.readers.decimal_marks import decimal_marks
from monitoring.readers.errors import ReadError
from monitoring.readers.grid import Grid
from monitoring.readers.reading import read_cells
from monitoring.readers.settings import Options
from monitoring.readers.words import Vocabulary

_COLUMNS = {
    "tag": Vocabulary("tag meter(?:_tag)? instrument"),
    "date": Vocabulary("date day calibrat(?:ed(?:_on)?|ion_date)"),
    "error": Vocabulary("error(?:_found)?(?:_percent)? deviation"),
    "laboratory": Vocabulary("lab(?:oratory)?"),
    "certificate_number": Vocabulary("certificate(?:_(?:number|no))?"),
    "replaced": Vocabulary("replaced replacement"),
}
_YES, _NO = ("yes", "y", "true", "1", "x"), ("", "no", "n", "false", "0")


class CalibrationRow(NamedTuple):
    line: int
    tag: str
    day: date
    error: float | None
    details: dict[str, Any]


def read_calibrations(data: bytes, options: Options) -> Iterator[CalibrationRow]:
    grid = read_cells(data)
    first, columns = _header(grid)
    rows = [row for row in range(first, len(grid)) if any(grid.row(row))]
    dates = grid.stamps(columns["date"])["date"]
    first_lines = {dates[row]: int(grid.lines[row]) for row in reversed(rows) if dates[row]}
    order = decide_order(first_lines, options.date_order, several_a_day=False)
    errors = grid.numbers(columns["error"], first)
    mark = decimal_marks(grid, first, {columns["error"]: errors}, options)[columns["error"]]
    for row in rows:
        cells, line = {k: grid.row(row)[at] for k, at in columns.items()}, int(grid.lines[row])
        spelling = parse_date(dates[row] or "")
        if not spelling or spelling.months or not (day := spelling.day(order)):
            raise ReadError(f'"{cells["date"]}" is not a day. Write it like 2024-01-31.', line=line)
        error = float(errors.read(mark)[row - first])
        if math.isnan(error) and not errors.blank[row - first]:
            raise ReadError(f'The error "{cells["error"]}" is not a number.', line=line)
        if (replaced := cells.pop("replaced", "").casefold()) not in _YES + _NO:
            raise ReadError(f'Write yes or no under "replaced", not "{replaced}".', line=line)
        details = {key: cells.get(key, "") for key in ("laboratory", "certificate_number")}
        found = None if math.isnan(error) else error
        yield CalibrationRow(
            line, cells["tag"], day, found, details | {"replaced": replaced in _YES}
        )


def _header(grid: Grid) -> tuple[int, dict[str, int]]:
    for row in range(min(len(grid), 30)):
        cells = list(enumerate(grid.row(row)))
        columns = {key: at for at, cell in cells for key in _COLUMNS if _COLUMNS[key].names(cell)}
        if columns.keys() >= {"tag", "date", "error"}:
            return row + 1, columns
    raise ReadError("No row names the columns tag, date and error. Add that header.")

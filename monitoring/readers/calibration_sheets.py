"""A spreadsheet of calibration records: one row each, under a header that names the columns."""

import math
import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from monitoring.instants import SPREADSHEET_DAY_OF_1970
from monitoring.readers import time_words, words
from monitoring.readers.date_order import decide_order, declared_order
from monitoring.readers.date_systems import DAYS_FROM_1900_TO_1904, counts_from_1904
from monitoring.readers.dates import parse_date
from monitoring.readers.decimal_marks import decimal_marks
from monitoring.readers.errors import ReadError
from monitoring.readers.grid import Grid
from monitoring.readers.reading import read_sheets
from monitoring.readers.settings import Options
from monitoring.readers.words import Vocabulary

COLUMNS = {
    "tag": Vocabulary(
        """tag meter(?:_tag)? instrument messstelle zähler messgerät przyrząd прибор прилад тег
        позиция позиція 位号 仪表"""
    ),
    "date": Vocabulary(
        r"""date day calibrat(?:ed(?:_on)?|ion_date) date_of_calibration (?:kalibrier)?datum data
        fecha дата(?:_(?:поверки|калибровки|повірки|калібрування))? (?:校准|检定)?日期"""
    ),
    "error": Vocabulary(
        """error(?:_found)?(?:_percent)? deviation (?:mess)?abweichung fehler erreur błąd
        погрешность похибка 误差"""
    ),
    "laboratory": Vocabulary("lab(?:oratory)? labor(?:atorium)? лаборатори[яі] лабораторія"),
    "certificate_number": Vocabulary(
        "certificate(?:_(?:number|no))? zertifikat свидетельство свідоцтво 证书(?:编号)?"
    ),
    "replaced": Vocabulary("replaced replacement"),
}
_YES, _NO = ("yes", "y", "true", "1", "x"), ("", "no", "n", "false", "0")
_MOST_FAULTS_LISTED = 100


class CalibrationRow(NamedTuple):
    line: int
    tag: str
    day: date
    error: float | None
    details: dict[str, Any]


class Fault(NamedTuple):
    line: int
    message: str


def read_calibrations(data: bytes, options: Options) -> Iterator[CalibrationRow]:
    """Raises `ReadError`, which names every bad row."""
    rows, faults = rows_and_faults(data, options)
    if faults:
        raise error_for(faults)
    yield from rows


def rows_and_faults(data: bytes, options: Options) -> tuple[list[CalibrationRow], list[Fault]]:
    sheets = [(grid, found) for grid in read_sheets(data, options) if (found := _header(grid))]
    if not sheets:
        raise ReadError("No row names the columns tag, date and error. Add that header.")
    if len(sheets) > 1:
        names = ", ".join(grid.sheet for grid, _ in sheets)
        raise ReadError(f"Several sheets hold calibrations: {names}. Save each as a file.")
    grid, (first, columns) = sheets[0]
    return CalibrationSheet(grid, first, columns, options, counts_from_1904(data)).read()


def error_for(faults: list[Fault]) -> ReadError:
    """The first fault gives the error's line, and the others follow in its message."""
    first, *others = sorted(faults)
    parts = [f"Line {line}: {message}" for line, message in others[:_MOST_FAULTS_LISTED]]
    if len(others) > _MOST_FAULTS_LISTED:
        parts.append(f"There are {len(others) - _MOST_FAULTS_LISTED:,} more faults.")
    return ReadError(" ".join([first.message, *parts]), line=first.line)


def _header(grid: Grid) -> tuple[int, dict[str, int]] | None:
    for row in range(min(len(grid), 30)):
        cells = [(at, re.sub(r" *\(.*\)$", "", cell)) for at, cell in enumerate(grid.row(row))]
        columns = {key: at for at, cell in cells for key in COLUMNS if COLUMNS[key].names(cell)}
        if columns.keys() >= {"tag", "date", "error"}:
            return row + 1, columns
    return None


class CalibrationSheet:
    def __init__(
        self, grid: Grid, first: int, columns: dict[str, int], options: Options, from_1904: bool
    ) -> None:
        self.grid, self.first, self.columns = grid, first, columns
        self.day_of_1970 = SPREADSHEET_DAY_OF_1970 - DAYS_FROM_1900_TO_1904 * from_1904
        self.dates = grid.stamps(columns["date"])["date"]
        self.errors = grid.numbers(columns["error"], first)
        self.rows = [row for row in range(first, len(grid)) if self._is_a_record(row)]
        first_lines = {
            self.dates[row]: int(grid.lines[row]) for row in reversed(self.rows) if self.dates[row]
        }
        heading = " ".join(grid.column(columns["date"])[first - 1 : first + 1].drop_nulls())
        self.order = decide_order(
            first_lines, options.date_order, several_a_day=False, heading=heading
        )
        at = columns["error"]
        self.mark = decimal_marks(grid, first, {at: self.errors}, options)[at]

    def read(self) -> tuple[list[CalibrationRow], list[Fault]]:
        records, faults = [], []
        for row in self.rows:
            cells, line = self._cells(row), int(self.grid.lines[row])
            day, error = self._day(row), float(self.errors.read(self.mark)[row - self.first])
            replaced = cells.get("replaced", "").casefold()
            wrong = []
            if day is None:
                wrong.append(f'"{cells["date"]}" is not a day. Write it like 2024-01-31.')
            # A sheet's error value, such as #DIV/0!, is no empty cell.
            is_blank = self.errors.blank[row - self.first] and cells["error"][:1] != "#"
            if math.isnan(error) and not is_blank:
                wrong.append(f'The error "{cells["error"]}" is not a number.')
            if replaced not in _YES + _NO:
                wrong.append(f'Write yes or no under "replaced", not "{replaced}".')
            faults += [Fault(line, message) for message in wrong]
            if day and not wrong:
                details = {key: cells.get(key, "") for key in ("laboratory", "certificate_number")}
                found = None if math.isnan(error) else error
                records.append(
                    CalibrationRow(
                        line, cells["tag"], day, found, details | {"replaced": replaced in _YES}
                    )
                )
        return records, faults

    def _cells(self, row: int) -> dict[str, str]:
        cells = self.grid.row(row)
        return {key: cells[at] for key, at in self.columns.items()}

    def _is_a_record(self, row: int) -> bool:
        """Not an empty row, a row of units or totals, the header again, or a footnote."""
        cells = self._cells(row)
        tag, day, error = cells["tag"], cells["date"], cells["error"]
        if time_words.TOTAL.names(tag) or words.SUMMARY.names(tag):
            return False
        if re.search(r"\d", day):
            return True
        if words.SUMMARY.occurs_in(f"{tag} {day}") or time_words.TOTAL.occurs_in(f"{tag} {day}"):
            return False
        if COLUMNS["date"].names(day) or declared_order(day):
            return False
        if not tag or words.UNIT.names(tag) or not tag.strip("-–[]() "):
            # With no tag and no date, a number is a total only below the last record.
            has_number = bool(re.search(r"\d", error))
            return has_number and bool(self.grid.column(self.columns["date"])[row + 1 :].count())
        is_a_sentence = len(tag.split()) > 2 and not day and not error
        return not is_a_sentence

    def _day(self, row: int) -> date | None:
        if serial := re.fullmatch(r"([2-6]\d{4})([.,]\d+)?", self._cells(row)["date"]):
            return date(1970, 1, 1) + timedelta(days=int(serial[1]) - self.day_of_1970)
        spelling = parse_date(self.dates[row] or "")
        return spelling.day(self.order) if spelling and not spelling.months else None

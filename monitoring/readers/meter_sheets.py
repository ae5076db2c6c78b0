"""A spreadsheet of meters: one row for each calibration, with the meter's terms in its first."""

import math
import re
from typing import Any, NamedTuple

from monitoring.readers.calibration_sheets import COLUMNS as CALIBRATION_COLUMNS
from monitoring.readers.calibration_sheets import CalibrationRow, CalibrationSheet, Fault
from monitoring.readers.date_systems import counts_from_1904
from monitoring.readers.decimal_marks import decimal_marks
from monitoring.readers.errors import ReadError
from monitoring.readers.grid import Grid
from monitoring.readers.reading import read_sheets
from monitoring.readers.settings import Options
from monitoring.readers.words import Vocabulary

_TEXTS = {
    "type": Vocabulary("type typ тип"),
    "maker": Vocabulary("maker manufacturer make hersteller"),
    "serial_number": Vocabulary("serial(?:_(?:number|no))? s_n seriennummer"),
    "location": Vocabulary("location place einbauort"),
    "uncertainty_class": Vocabulary("(?:uncertainty|accuracy)_class"),
    "unit": Vocabulary("(?:range_)?unit einheit"),
    "error_basis": Vocabulary("error_basis errors_are_given_as"),
}
_NUMBERS = {
    "max_error": Vocabulary("(?:permissible|max(?:imum)?)_error accuracy tolerance"),
    "calibration_months": Vocabulary("(?:calibration_)?(?:interval_)?(?:in_)?months"),
    "calibration_days": Vocabulary("(?:calibration_)?interval_(?:in_)?days calibration_days"),
    "range_low": Vocabulary("range_(?:from|low|min)"),
    "range_high": Vocabulary("range_(?:to|high|max)"),
}
_COLUMNS = {
    **CALIBRATION_COLUMNS,
    **_TEXTS,
    **_NUMBERS,
    "channel": Vocabulary("channels? serves"),
    "certificate_file": Vocabulary("certificate_file(?:_name)? file(?:_name)?"),
}
_BASES = {
    "reading": Vocabulary("(?:of_)?(?:the_)?reading"),
    "full_scale": Vocabulary("(?:of_)?full_scale fs"),
    "absolute": Vocabulary("absolute abs"),
}


class MeterRow(NamedTuple):
    line: int
    tag: str
    terms: dict[str, Any]  # those that the row gives, named as a meter's fields
    channels: list[str]
    calibration: CalibrationRow | None
    certificate_file: str


class MeterSheet(NamedTuple):
    rows: list[MeterRow]
    faults: list[Fault]
    unknown_columns: list[str]


def read_meter_sheet(data: bytes, options: Options) -> MeterSheet:
    sheets = [(grid, found) for grid in read_sheets(data, options) if (found := _header(grid))]
    if not sheets:
        raise ReadError(
            "No row names the columns tag and permissible error, or tag and calibration date. "
            "Start from the template."
        )
    if len(sheets) > 1:
        names = ", ".join(grid.sheet for grid, _ in sheets)
        raise ReadError(f"Several sheets hold meters: {names}. Save each as a file.")
    grid, (first, columns) = sheets[0]
    if ("date" in columns) != ("error" in columns):
        raise ReadError("Calibrations need both columns: calibration date, and error found.")
    calibrations: list[CalibrationRow] = []
    faults: list[Fault] = []
    if "date" in columns:
        sheet = _Calibrations(grid, first, columns, options, counts_from_1904(data))
        calibrations, faults = sheet.read()
    by_line = {each.line: each for each in calibrations}
    numbers = {at: grid.numbers(at, first) for key, at in columns.items() if key in _NUMBERS}
    marks = decimal_marks(grid, first, numbers, options)
    values = {at: each.read(marks[at]) for at, each in numbers.items()}
    rows = []
    for row in range(first, len(grid)):
        line, whole_row = int(grid.lines[row]), grid.row(row)
        cells = {key: whole_row[at] for key, at in columns.items() if whole_row[at]}
        if cells.keys() <= {"channel"}:  # a row of the template that was not filled in
            continue
        given = {key: values[columns[key]][row - first] for key in cells if key in _NUMBERS}
        try:
            terms = _terms(cells, given)
        except ValueError as error:
            faults.append(Fault(line, str(error)))
            continue
        channels = [each.strip() for each in cells.get("channel", "").split(";") if each.strip()]
        file = cells.get("certificate_file", "")
        rows.append(MeterRow(line, cells["tag"], terms, channels, by_line.get(line), file))
    header = enumerate(grid.row(first - 1))
    unknown = [cell for at, cell in header if cell and at not in columns.values()]
    return MeterSheet(rows, faults, unknown)


def _header(grid: Grid) -> tuple[int, dict[str, int]] | None:
    for row in range(min(len(grid), 30)):
        columns: dict[str, int] = {}
        for at, cell in enumerate(grid.row(row)):
            spellings = cell, re.sub(r" *\(.*\)$", "", cell)
            for key, vocabulary in _COLUMNS.items():
                if any(map(vocabulary.names, spellings)):
                    columns.setdefault(key, at)
        if "tag" in columns and columns.keys() & {"max_error", "date"}:
            return row + 1, columns
    return None


def _terms(cells: dict[str, str], numbers: dict[str, float]) -> dict[str, Any]:
    if "tag" not in cells:
        raise ValueError("The meter's tag is missing.")
    terms: dict[str, Any] = {key: cells[key] for key in _TEXTS if key in cells}
    for key, number in numbers.items():
        is_count = key.startswith("calibration_")
        if not math.isfinite(number) or (is_count and number != int(number)):
            kind = "a whole number" if is_count else "a number"
            raise ValueError(f'"{cells[key]}" is not {kind}. Write it with no unit or sign ±.')
        terms[key] = int(number) if is_count else float(number)
    if basis := terms.get("error_basis"):
        terms["error_basis"] = next((key for key in _BASES if _BASES[key].names(basis)), "")
        if not terms["error_basis"]:
            raise ValueError(f'The error basis is reading, full scale or absolute, not "{basis}".')
    return terms


class _Calibrations(CalibrationSheet):
    def _is_a_record(self, row: int) -> bool:
        """A meter's row need not hold a calibration."""
        cells = self._cells(row)
        return any(cells.get(key) for key in ("date", "error", "certificate_number"))

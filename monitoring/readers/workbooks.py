"""From XLSX, XLS and ODS to one grid for each visible sheet."""

import io
import re
import zipfile
import zlib

import fastexcel
import numpy as np
import polars as pl

from monitoring.readers import limits
from monitoring.readers.cell_formats import SheetFormats, cell_formats, with_formats
from monitoring.readers.errors import ReadError
from monitoring.readers.grid import Grid
from monitoring.readers.settings import FIRST_RULES, NEWEST_RULES

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_FAR_CELL = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>]*(?<!/)>')
_ROW = re.compile(rb'<row r="(\d+)"[^>]*(?<!/)>')


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes, sheet: str | None, rules: int = NEWEST_RULES) -> list[Grid]:
    try:
        if data.startswith(_ZIP):
            _check_archive(zipfile.ZipFile(io.BytesIO(data)))
        book = fastexcel.read_excel(data)
        if sheet is not None and sheet not in book.sheet_names:
            raise ReadError(
                f'There is no sheet "{sheet}". Choose from: {", ".join(book.sheet_names)}.'
            )
        names = book.sheet_names if sheet is None else [sheet]
        limits.check_table_count(len(names))
        formats = cell_formats(data) if rules > FIRST_RULES else {}
        grids = [
            _read_sheet(book, name, rules, formats.get(name), even_hidden=sheet is not None)
            for name in names
        ]
    except (fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise ReadError(
            "The file is a damaged or password-protected workbook, or an archive. Unpack it, or "
            "open it in a spreadsheet program and save it again as XLSX or CSV with no password."
        ) from None
    return [grid for grid in grids if grid]


def _check_archive(archive: zipfile.ZipFile) -> None:
    """A sheet is loaded as a full rectangle, so one far-off cell could fill the memory."""
    limits.check_unpacked_size(sum(member.file_size for member in archive.infolist()))
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            rows = columns = 1
            with archive.open(name) as part:
                while chunk := part.read(16 * limits.MEGABYTE):
                    rows = max([rows, *map(int, _ROW.findall(chunk))])
                    columns = max([columns, *map(_column_number, set(_FAR_CELL.findall(chunk)))])
                    limits.check_shape(rows, columns)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _read_sheet(
    book: fastexcel.ExcelReader,
    name: str,
    rules: int,
    formats: SheetFormats | None,
    *,
    even_hidden: bool,
) -> Grid | None:
    sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    if not sheet.width or (sheet.visible != "visible" and not even_hidden):
        return None
    limits.check_shape(sheet.height, sheet.width)
    cells = sheet.to_polars().select(_tidy(pl.all()))
    lines = np.arange(1, len(cells) + 1)
    exact = _exact_numbers(book, name, cells)
    shown_units = {}
    if formats:
        first_column = sheet.available_columns()[0].absolute_index
        cells, exact = with_formats(cells, exact, formats, first_column)
        # Several in one column read as a unit that is unknown, and so are asked about.
        shown_units = {
            column - first_column: " or ".join(sorted(units))
            for column, units in formats.units.items()
        }
    return Grid(cells, lines, exact=exact, sheet=name, rules=rules, shown_units=shown_units)


def _tidy(cell: pl.Expr) -> pl.Expr:
    """A time of day arrives as a stamp on the spreadsheet's day zero, and 24:00 on its day one."""
    clock = cell.str.replace(r"^(1899-12-3[01]|1904-01-01) ", "")
    clock = clock.str.replace(r"^1900-01-01 00:00:00$", "24:00:00")
    return clock.str.strip_chars().replace("", None)


def _exact_numbers(book: fastexcel.ExcelReader, name: str, cells: pl.DataFrame) -> pl.DataFrame:
    """As text, numbers come rounded, and the number 1.234 looks like the text 1.234."""
    numbers = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="float").to_polars()
    if not any(cells.select(pl.all().str.contains(r"^-?[1-9][0-9]{0,2}\.[0-9]{3}$").any()).row(0)):
        return numbers
    # Only a cell that holds a number has a truth value.
    truth = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="boolean").to_polars()
    return numbers.select(
        pl.when(truth[column].is_not_null()).then(pl.col(column)).alias(column)
        for column in numbers.columns
    )

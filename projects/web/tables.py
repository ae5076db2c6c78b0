"""Tables as CSV and XLSX downloads. In neither does a user's text become a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import xlsxwriter
from django.http import FileResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from projects.errors import Refusal
from projects.web.downloads import download

FORMATS = ("csv", "xlsx")
MOST_SHEET_ROWS = 1_048_576
LONGEST_CELL_TEXT = 32_767
# Where a spreadsheet may start a cell: besides the text's start, after any separator that the
# reader's regional settings might split on.
_FORMULA_START = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])")

Row = Sequence[object]


def table_download(name: str, extension: str, header: Row, rows: Iterable[Row]) -> FileResponse:
    """Times are written in the active time zone, which within a project is the project's."""
    if extension not in FORMATS:
        raise Refusal(_("Choose csv or xlsx as the format."))
    write = csv_bytes if extension == "csv" else xlsx_bytes
    return download(f"{name}.{extension}", write(header, rows))


def inert(text: str) -> str:
    """An apostrophe makes a spreadsheet take what follows as text."""
    return _FORMULA_START.sub(r"\1'", text)


def csv_bytes(header: Row, rows: Iterable[Row]) -> bytes:
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)
    return output.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles Cyrillic


def _is_missing(value: object) -> bool:
    return value is None or (isinstance(value, float) and not math.isfinite(value))


def _local(moment: datetime) -> datetime:
    return timezone.localtime(moment) if timezone.is_aware(moment) else moment


def _csv_cell(value: object) -> object:
    if _is_missing(value):
        return ""
    if isinstance(value, date):
        return (_local(value) if isinstance(value, datetime) else value).isoformat()
    return value if isinstance(value, int | float | Decimal) else inert(str(value))


def xlsx_bytes(header: Row, rows: Iterable[Row]) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as book:
        sheet = _Sheet(book, header)
        for number, row in enumerate(rows, start=1):
            if number >= MOST_SHEET_ROWS:
                raise Refusal(_("A sheet cannot hold so many rows. Choose CSV, or fewer days."))
            for column, value in enumerate(row):
                sheet.write(number, column, value)
    return output.getvalue()


class _Sheet:
    def __init__(self, book: Any, header: Row) -> None:
        self.sheet = book.add_worksheet()
        self.day = book.add_format({"num_format": "yyyy-mm-dd"})
        self.moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        bold = book.add_format({"bold": True, "bottom": 1})
        self.sheet.freeze_panes(1, 0)
        for column, label in enumerate(map(str, header)):
            self.sheet.set_column(column, column, min(max(len(label) + 2, 19), 50))
            self.sheet.write_string(0, column, label, bold)

    def write(self, row: int, column: int, value: object) -> None:
        if _is_missing(value) or value == "":
            return
        if isinstance(value, datetime):
            self.sheet.write_datetime(row, column, _local(value).replace(tzinfo=None), self.moment)
        elif isinstance(value, date):
            self.sheet.write_datetime(row, column, value, self.day)
        elif isinstance(value, bool):
            self.sheet.write_boolean(row, column, value)
        elif isinstance(value, int | float | Decimal):
            self.sheet.write_number(row, column, value)
        else:
            write_text(self.sheet, row, column, str(value))


def write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    # XlsxWriter takes <r>…</r> for its own rich text and would write it unescaped.
    if text.startswith("<r>") and text.endswith("</r>"):
        text = f" {text}"
    sheet.write_string(row, column, text[:LONGEST_CELL_TEXT], style)

"""What a workbook's cells are beyond their stored values: percentages, and formulas with no result.

The library that reads the values reports neither, so the sheets are scanned for them here.
"""

import io
import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

import numpy as np
import polars as pl
import xlrd

from monitoring.readers import limits
from monitoring.readers.unit_spellings import read_unit

NOT_CALCULATED = "#NOT_CALCULATED!"  # stands in such a cell, and reads as a missing value
_BUILT_IN_PERCENT = ("9", "10")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")

Cells = dict[int, list[int]]  # the rows of each column, both counted from the sheet's corner


@dataclass
class SheetFormats:
    percent: Cells = field(default_factory=lambda: defaultdict(list))
    not_calculated: Cells = field(default_factory=lambda: defaultdict(list))
    units: dict[int, set[str]] = field(default_factory=lambda: defaultdict(set))  # by column


def cell_formats(data: bytes) -> dict[str, SheetFormats]:
    """By the sheet's name. Raises RuntimeError if the workbook is damaged."""
    try:
        if not data.startswith(b"PK"):
            return _of_xls(data)
        with ZipFile(io.BytesIO(data)) as archive:
            if "content.xml" in archive.namelist():
                return _of_ods(archive)
            return _of_xlsx(archive) if "xl/workbook.xml" in archive.namelist() else {}
    except (expat.ExpatError, ElementTree.ParseError, LookupError) as error:
        raise RuntimeError(error) from error


def with_formats(
    cells: pl.DataFrame, exact: pl.DataFrame, formats: SheetFormats, first_column: int
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Return the text and the numbers as a person sees them: 0.35 in percent format is 35 %."""
    texts, numbers = cells.get_columns(), exact.get_columns()
    for at in range(cells.width):
        rows = _inside(formats.not_calculated.get(at + first_column, []), len(cells))
        if len(rows):
            texts[at] = texts[at].clone().scatter(rows, NOT_CALCULATED)
            numbers[at] = numbers[at].clone().scatter(rows, None)
        rows = _inside(formats.percent.get(at + first_column, []), len(cells))
        rows = rows.filter(numbers[at][rows].is_not_null())
        if len(rows):
            shown = pl.Series(np.round(numbers[at][rows].to_numpy() * 100, 12))
            texts[at] = texts[at].clone().scatter(rows, shown.cast(pl.String) + "%")
            numbers[at] = numbers[at].clone().scatter(rows, shown)
    return pl.DataFrame(texts), pl.DataFrame(numbers)


def _inside(rows: list[int], height: int) -> pl.Series:
    return pl.Series(sorted(row for row in rows if row < height), dtype=pl.UInt32)


def _is_percent(number_format: str) -> bool:
    """A sign in quotes or after a backslash is only shown, and multiplies nothing."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", number_format)


def _shown_unit(number_format: str) -> str:
    """The unit in `0.0" °F"`. A comma after the digits shows thousands of what is stored."""
    positive = number_format.partition(";")[0]
    text = "".join(map("".join, re.findall(r'"([^"]*)"|\\(.)', positive))).strip()
    is_scaled = re.search(r"[0#],(?![0#])", positive) or _is_percent(positive)
    unit = None if is_scaled else read_unit(text)
    return text if unit and unit.kind not in ("time", "other") and len(text) > 1 else ""


def _of_xls(data: bytes) -> dict[str, SheetFormats]:
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ignore_workbook_corruption=True,
            logfile=io.StringIO(),
        )
    except Exception as error:  # xlrd fails in many ways on a damaged file
        raise RuntimeError(error) from error
    codes = {key: each.format_str or "" for key, each in book.format_map.items()}
    styles = {n for n, xf in enumerate(book.xf_list) if _is_percent(codes.get(xf.format_key, ""))}
    units = {n: _shown_unit(codes.get(xf.format_key, "")) for n, xf in enumerate(book.xf_list)}
    found = {}
    for sheet in book.sheets() if styles or any(units.values()) else ():
        found[sheet.name] = formats = SheetFormats()
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in styles:
                    formats.percent[column].append(row)
                if cell.ctype == xlrd.XL_CELL_NUMBER and (unit := units.get(cell.xf_index)):
                    formats.units[column].add(unit)
    return found


def _of_xlsx(archive: ZipFile) -> dict[str, SheetFormats]:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    codes = _number_formats(archive)
    styles = {style for style, code in codes.items() if _is_percent(code)}
    units = {style: unit for style, code in codes.items() if (unit := _shown_unit(code))}
    scans = {}
    for sheet in book.iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        path = str(PurePosixPath("/xl") / targets[link]).lstrip("/")
        if path in archive.namelist() and (styles or units or _has_formulas(archive, path)):
            scans[sheet.attrib["name"]] = scan = _XlsxScan(styles, units)
            with archive.open(path) as part:
                scan.run(part)
    # A program that cannot calculate writes 0 for every result, and asks for a calculation.
    asks = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
    if asks and not any(scan.has_result for scan in scans.values()):
        for scan in scans.values():
            for column, rows in scan.zeros.items():
                scan.formats.not_calculated[column] += rows
    return {name: scan.formats for name, scan in scans.items()}


def _number_formats(archive: ZipFile) -> dict[str, str]:
    """By the number of a style."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = dict.fromkeys(_BUILT_IN_PERCENT, "0%") | {
        each.attrib["numFmtId"]: each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number): codes.get(style.get("numFmtId", ""), "") for number, style in used}


def _has_formulas(archive: ZipFile, path: str) -> bool:
    with archive.open(path) as part:
        tail = b""
        while chunk := part.read(16 * limits.MEGABYTE):
            if _FORMULA.search(tail + chunk):
                return True
            tail = chunk[-20:]
    return False


class _Scan:
    """Goes through a sheet's XML once, without keeping it."""

    def run(self, part: IO[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = lambda tag, keys: self.start(tag.rpartition(":")[2], keys)
        parser.EndElementHandler = lambda tag: self.end(tag.rpartition(":")[2])
        parser.CharacterDataHandler = self.text
        parser.ParseFile(part)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        raise NotImplementedError

    def text(self, text: str) -> None:
        pass


class _XlsxScan(_Scan):
    def __init__(self, percent_styles: set[str], units: dict[str, str]) -> None:
        self.percent_styles, self.units = percent_styles, units
        self.formats = SheetFormats()
        self.zeros: Cells = defaultdict(list)  # formulas whose result is 0
        self.has_result = False  # other than 0
        self.row = self.column = -1
        self.cell: dict[str, str] = {}
        self.is_formula = self.in_value = False
        self.value = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self.column = _column_index(letters) if letters else self.column + 1
            self.cell, self.is_formula, self.value = attributes, False, ""
        self.is_formula |= tag == "f"
        self.in_value = tag == "v"

    def text(self, text: str) -> None:
        if self.in_value:
            self.value += text.strip()

    def end(self, tag: str) -> None:
        self.in_value = False
        if tag != "c":
            return
        is_number = self.cell.get("t", "n") == "n"
        if self.value and is_number and self.cell.get("s", "0") in self.percent_styles:
            self.formats.percent[self.column].append(self.row)
        if self.value and is_number and (unit := self.units.get(self.cell.get("s", "0"))):
            self.formats.units[self.column].add(unit)
        if not self.is_formula:
            return
        if self.value == "0":
            self.zeros[self.column].append(self.row)
        elif self.value:
            self.has_result = True
        elif is_number:  # an empty text is a result
            self.formats.not_calculated[self.column].append(self.row)


def _column_index(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def _of_ods(archive: ZipFile) -> dict[str, SheetFormats]:
    scan = _OdsScan()
    with archive.open("content.xml") as part:
        scan.run(part)
    return scan.sheets


class _OdsScan(_Scan):
    def __init__(self) -> None:
        self.sheets: dict[str, SheetFormats] = {}
        self.formats = SheetFormats()
        self.rows = range(0)
        self.columns = range(0)
        self.listed = 0
        self.lacks_result = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table":
            self.formats = self.sheets[attributes.get("table:name", "")] = SheetFormats()
            self.rows = range(0)
        elif tag == "table-row":
            count = int(attributes.get("table:number-rows-repeated", 1))
            self.rows, self.columns = range(self.rows.stop, self.rows.stop + count), range(0)
        elif tag in ("table-cell", "covered-table-cell"):
            count = int(attributes.get("table:number-columns-repeated", 1))
            self.columns = range(self.columns.stop, self.columns.stop + count)
            kind = attributes.get("office:value-type")
            self.lacks_result = kind is None and "table:formula" in attributes
            if kind == "percentage":
                self._add(self.formats.percent)
        elif tag == "p":  # an empty text is a result
            self.lacks_result = False

    def end(self, tag: str) -> None:
        if tag == "table-cell" and self.lacks_result:
            self._add(self.formats.not_calculated)

    def _add(self, cells: Cells) -> None:
        self.listed += len(self.rows) * len(self.columns)
        limits.check_shape(self.listed, 1)
        for column in self.columns:
            cells[column] += self.rows

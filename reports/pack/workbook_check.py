"""Compares a pack's workbook with one that is written anew from the replay.

Every number and formula must agree, and so must the symbols that name the rows. Other text is
wording. The sheets are streamed, as a year's intervals come to millions of cells.
"""

import io
import re
import zlib
from collections.abc import Iterator
from hashlib import file_digest
from itertools import islice
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError, fromstring, iterparse
from zipfile import BadZipFile, ZipFile

from xlsxwriter.utility import xl_cell_to_rowcol

from reports.pack.comparing import agree
from reports.pack.manifest import WORKBOOK

MOST_FAULTS_A_SHEET = 5
_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_SHEETS_WITHOUT_SYMBOLS = ("Intervals", "About")


class Cell(NamedTuple):
    position: tuple[int, int]
    address: str
    value: float | str | None
    formula: str


class _Book:
    def __init__(self, content: bytes) -> None:
        self.archive = ZipFile(io.BytesIO(content))
        root = fromstring(self.archive.read("xl/workbook.xml"))
        relations = fromstring(self.archive.read("xl/_rels/workbook.xml.rels"))
        targets = {each.get("Id"): each.get("Target", "") for each in relations}
        self.sheets = {
            each.get("name", ""): re.sub(r"^(/xl/)?", "xl/", targets[each.get(_RELATION)])
            for each in root.iter(f"{_MAIN}sheet")
        }
        self.names = {each.get("name"): each.text for each in root.iter(f"{_MAIN}definedName")}
        self._strings: list[str] = []
        if "xl/sharedStrings.xml" in self.archive.namelist():
            shared = fromstring(self.archive.read("xl/sharedStrings.xml"))
            self._strings = ["".join(each.itertext()) for each in shared]

    def digest(self, sheet: str) -> bytes:
        with self.archive.open(self.sheets[sheet]) as stream:
            return file_digest(stream, "sha256").digest()  # type: ignore[arg-type]

    def cells(self, sheet: str) -> Iterator[Cell]:
        """Yield the cells that are not mere wording, in order."""
        with self.archive.open(self.sheets[sheet]) as stream:
            for _event, element in iterparse(stream):
                if element.tag == f"{_MAIN}row":
                    cells = map(self._cell, element)
                    yield from (cell for cell in cells if _matters(sheet, cell))
                    element.clear()

    def _cell(self, element: Element) -> Cell:
        address, kind = element.attrib["r"], element.get("t", "n")
        text = element.findtext(f"{_MAIN}v")
        value: float | str | None = text or None
        if kind == "inlineStr":
            value = "".join(element.itertext())
        elif text and kind == "s":
            value = self._strings[int(text)]
        elif text and kind == "n":
            value = float(text)
        return Cell(xl_cell_to_rowcol(address), address, value, element.findtext(f"{_MAIN}f", ""))


def _matters(sheet: str, cell: Cell) -> bool:
    row, column = cell.position
    is_symbol = column == 0 and row > 0 and sheet not in _SHEETS_WITHOUT_SYMBOLS
    return bool(cell.formula) or isinstance(cell.value, float) or is_symbol


def workbook_faults(packed: bytes, replayed: bytes) -> list[str]:
    try:
        return list(_faults(_Book(packed), _Book(replayed)))
    except (BadZipFile, ParseError, zlib.error, LookupError, ValueError, AttributeError) as error:
        return [f"{WORKBOOK} cannot be read ({error})."]


def _faults(packed: _Book, replayed: _Book) -> Iterator[str]:
    if list(packed.sheets) != list(replayed.sheets):
        yield f"{WORKBOOK} should have the sheets {', '.join(replayed.sheets)}."
        return
    if packed.names != replayed.names:
        yield f"The named cells of {WORKBOOK} are not those of the replay."
    for sheet in replayed.sheets:
        if packed.digest(sheet) != replayed.digest(sheet):
            faults = _sheet_faults(sheet, packed.cells(sheet), replayed.cells(sheet))
            yield from islice(faults, MOST_FAULTS_A_SHEET)


def _sheet_faults(sheet: str, packed: Iterator[Cell], replayed: Iterator[Cell]) -> Iterator[str]:
    stated, found = next(packed, None), next(replayed, None)
    while stated or found:
        if stated and (not found or stated.position < found.position):
            yield f"{WORKBOOK} has {stated.value} in {sheet}!{stated.address}, but the replay none."
            stated = next(packed, None)
        elif found and (not stated or found.position < stated.position):
            yield f"{WORKBOOK} lacks {found.value} in {sheet}!{found.address}."
            found = next(replayed, None)
        elif stated and found:
            place = f"{sheet}!{found.address}"
            if not agree(stated.value, found.value):
                value = "no value" if stated.value is None else stated.value
                yield f"{WORKBOOK} has {value} in {place}, but the replay gives {found.value}."
            elif stated.formula != found.formula:
                yield f"{WORKBOOK} has another formula in {place} than the replay."
            stated, found = next(packed, None), next(replayed, None)

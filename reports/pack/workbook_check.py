"""Compares the results that a pack's workbook states with those of the replay.

It relies on one thing only, so that the layout is free to change: the first sheet has a row for
each result, with its symbol in column A and the period's total in column B. A column that is
headed by a year holds that year's figures. The rest is covered by the hash that the PDF names.
"""

import io
import re
import zlib
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element, ParseError, fromstring
from zipfile import BadZipFile, ZipFile

from calculations.engine.results import Results
from reports.claims import Claim
from reports.pack.comparing import Figure, agree
from reports.pack.manifest import WORKBOOK

SYMBOL_COLUMN, TOTAL_COLUMN = "A", "B"
_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"

Row = dict[str, Figure]  # by the column's letter


def workbook_faults(content: bytes, results: Results, claim: Claim | None) -> list[str]:
    try:
        headings, *rows = _first_sheet(content)
    except (BadZipFile, ParseError, zlib.error, LookupError, ValueError) as error:
        return [f"{WORKBOOK} cannot be read ({error})."]
    totals: dict[str, Figure] = dict(results.total)
    if results.claimable is not None:
        totals["claimable"] = results.claimable
    if claim:
        totals["claimed"] = claim.claimed
    faults = list(_column_faults(rows, TOTAL_COLUMN, totals, "the period"))
    for column, heading in headings.items():
        if isinstance(heading, str) and heading in results.years:
            figures: dict[str, Figure] = dict(results.years[heading])
            if heading in results.claim_by_year:
                figures["claimable"] = results.claim_by_year[heading]
            faults += _column_faults(rows, column, figures, heading)
    if not results.total and len(results.years) == 1:  # an inventory's one year is its period
        ((year, only_figures),) = results.years.items()
        faults += _column_faults(rows, TOTAL_COLUMN, only_figures, year)
    return faults


def _column_faults(
    rows: list[Row], column: str, figures: Mapping[str, Figure], span: str
) -> Iterator[str]:
    numbers = {name: float(n) for name, n in figures.items() if isinstance(n, int | float)}
    for row in rows:
        symbol, stated = str(row.get(SYMBOL_COLUMN)), row.get(column)
        if symbol in numbers and not agree(stated, numbers[symbol]):
            yield (
                f"{WORKBOOK} has {'no value' if stated is None else stated} for {symbol} of "
                f"{span}, but the replay gives {figures[symbol]}."
            )
    listed = {row.get(SYMBOL_COLUMN) for row in rows}
    yield from (f"{WORKBOOK} has no row {symbol}." for symbol in numbers if symbol not in listed)


def _first_sheet(content: bytes) -> list[Row]:
    with ZipFile(io.BytesIO(content)) as archive:
        sheets = list(fromstring(archive.read("xl/workbook.xml")).iter(f"{_MAIN}sheet"))
        relations = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {each.get("Id"): each.get("Target", "") for each in relations}
        path = re.sub(r"^(/xl/)?", "xl/", targets[sheets[0].get(_RELATION)])
        strings = []
        if "xl/sharedStrings.xml" in archive.namelist():
            shared = fromstring(archive.read("xl/sharedStrings.xml"))
            strings = ["".join(each.itertext()) for each in shared]
        return [
            {cell.attrib["r"].rstrip("0123456789"): _value(cell, strings) for cell in row}
            for row in fromstring(archive.read(path)).iter(f"{_MAIN}row")
        ]


def _value(cell: Element, strings: list[str]) -> Figure:
    kind, text = cell.get("t", "n"), cell.findtext(f"{_MAIN}v")
    if kind == "inlineStr":
        return "".join(cell.itertext())
    if not text:
        return None
    if kind == "s":
        return strings[int(text)]
    return float(text) if kind == "n" else text

"""Puts the sheets together, and writes the first: one row for each result."""

import io
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import xlsxwriter
from django.utils.translation import gettext as _

from calculations.engine.calculation import Calculation
from calculations.engine.formulas.timeline import Grain
from projects.errors import Refusal
from projects.notation import unit_text
from projects.web.tables import MOST_SHEET_ROWS, write_text
from reports.claims import Claim
from reports.workbook.claim import ClaimRows
from reports.workbook.parameters import Names, ParameterSheet
from reports.workbook.spans import FIRST_COLUMN, TITLES, SpanSheets
from reports.workbook.styles import PlainSheet, Styles
from reports.workbook.terms import TERMS

MOST_SHEET_COLUMNS = 16_384
ABOUT = [
    (
        "Blue cells",
        "Readings and parameters. Change one and every result follows. All others are formulas, "
        "made from the same equations as the report.",
    ),
    (
        "Intervals",
        "Readings in their channel’s unit, shared out over the calculation’s intervals; a "
        "counter appears as its rise. Impossible and excluded readings are “missing”, and count "
        "as a gap. The evidence pack holds the original files. Rows that do not fit on one sheet "
        "go on in Intervals_2, and so on.",
    ),
    (
        "Terms",
        "A long sum, such as one over many assets, has a cell for each term, and adds up their "
        "range. That sheet is there only where such a sum is.",
    ),
    (
        "Factors and substitutes",
        "Calibration factors and substituted values are columns of their own. They are values: "
        "their direction and size were found by calculating, and do not follow a change made here.",
    ),
    (
        "Parts",
        "Where a parameter or an asset’s service changes within a month, that month is worked "
        "out in parts.",
    ),
]


def workbook(
    calculation: Calculation,
    facts: Sequence[tuple[str, str]] = (),
    claim: Claim | None = None,
    channel_names: Mapping[str, str] | None = None,
) -> bytes:
    """`facts` head the sheet that tells about the workbook. A report gives its `claim`."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as book:
        book.use_zip64()
        styles, names, plan = Styles(book), Names(book), calculation.evaluation.plan
        add_sheet = partial(book.add_worksheet, worksheet_class=PlainSheet)
        first = add_sheet("Results")
        spans = SpanSheets(
            calculation, ParameterSheet(add_sheet("Parameters"), styles, names, plan)
        )
        spans.intervals.channel_names = channel_names or {}
        _lay_out(calculation, spans)
        _write_results(first, styles, names, spans, calculation, claim)
        _require_room(spans)
        for grain in reversed(TITLES):
            if spans.rows[grain]:
                spans.write(add_sheet(spans.title(grain)), styles, grain)
        if spans.parameters.terms.rows:
            spans.parameters.terms.write(add_sheet(TERMS), styles)
        for title in spans.intervals.sheets:
            spans.intervals.write(add_sheet(title), styles)
        _write_about(add_sheet("About"), styles, [*facts, *ABOUT])
    return output.getvalue()


def _require_room(spans: SpanSheets) -> None:
    """The writer would drop what does not fit without a word."""
    rows = max(len(spans.parameters.terms.rows), *map(len, spans.rows.values())) + 1
    columns = max(len(spans.intervals.columns) + 1, FIRST_COLUMN + spans.timeline.count(Grain.PART))
    if rows > MOST_SHEET_ROWS or columns > MOST_SHEET_COLUMNS:
        message = _(
            "This workbook needs a sheet of %(rows)s rows or one of %(columns)s columns, which is "
            "more than Excel opens. Export fewer days, or split the assets over two projects."
        )
        raise Refusal(message % {"rows": rows, "columns": columns})


def _lay_out(calculation: Calculation, spans: SpanSheets) -> None:
    """Asks for each column and row in the order in which a person would read them."""
    plan = spans.plan
    assets = ["", *plan.plant.assets]
    fine = [
        ref for ref in plan.model.below(plan.model.results) if plan.grain(ref) == Grain.INTERVAL
    ]
    for ref in sorted(fine, key=lambda ref: assets.index(ref.asset)):
        spans.intervals.letter(ref)
    for grain in (Grain.YEAR,) if plan.methodology.by_whole_years else (Grain.MONTH, Grain.YEAR):
        for ref in plan.model.results:
            if plan.is_reported(ref, grain):
                spans.term(ref, grain, 0)


def _write_results(
    sheet: Any,
    styles: Styles,
    names: Names,
    spans: SpanSheets,
    calculation: Calculation,
    claim: Claim | None,
) -> None:
    plan, results = spans.plan, calculation.results
    years = list(results.years) if len(results.years) > 1 else []
    styles.header(
        sheet, ["Symbol", "Whole period", "Unit", "Meaning", *years], [1, *range(4, 4 + len(years))]
    )
    for column, width in enumerate((22, 18, 10, 56, *[16] * len(years))):
        sheet.set_column(column, column, width)
    sheet.freeze_panes(1, 1)
    reported = {name for figures in results.years.values() for name in figures}
    row_numbers = {}
    rows = [ref for ref in plan.model.results if plan.result_name(ref) in reported]
    for row, ref in enumerate(rows, 1):
        declared, name = plan.methodology.symbol(ref.symbol), plan.result_name(ref)
        write_text(sheet, row, 0, name, styles.bold)
        write_text(sheet, row, 2, unit_text(declared.unit))
        write_text(sheet, row, 3, declared.label)
        for column, grain, index in [
            (1, Grain.PERIOD, 0),
            *((4 + n, Grain.YEAR, n) for n in range(len(years))),
        ]:
            if plan.is_reported(ref, grain):
                sheet.write_formula(
                    row,
                    column,
                    spans.address(ref, grain, index),
                    styles.figure,
                    spans.cached(ref, grain, index),
                )
        names.define(name, f"Results!$B${row + 1}")
        row_numbers[name] = row
    if symbol := plan.methodology.claim:
        ClaimRows(sheet, styles, len(rows) + 1, row_numbers[symbol]).write(results, symbol, claim)


def _write_about(sheet: Any, styles: Styles, facts: Sequence[tuple[str, str]]) -> None:
    sheet.set_column(0, 0, 26)
    sheet.set_column(1, 1, 110)
    for row, (label, text) in enumerate(facts):
        sheet.set_row(row, 15 * (1 + len(text) // 110))
        write_text(sheet, row, 0, label, styles.bold)
        write_text(sheet, row, 1, text, styles.prose)

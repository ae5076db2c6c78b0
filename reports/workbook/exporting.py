"""The workbook of a report or a period, as it is exported."""

import io
from typing import Any

import xlsxwriter

from monitoring.services.channel_names import channel_names
from projects import formatting
from projects.web.tables import write_text
from reports.dossier import Dossier
from reports.workbook.book import workbook
from reports.workbook.styles import Styles

NO_WORKING = (
    "These are the figures that were signed, as engine %(engine)s stored them. Today’s engine "
    "gives other figures, so the formulas that led to them cannot be written."
)


def workbook_of(dossier: Dossier) -> bytes:
    names = channel_names(dossier.project)
    return workbook(dossier.calculation, _facts(dossier), dossier.claim, names)


def stored_figures_workbook(dossier: Dossier) -> bytes:
    """Return the run's stored figures as plain values, for when their working is not to be had."""
    results, output = dossier.run.results, io.BytesIO()
    symbols = dict.fromkeys(symbol for figures in results.years.values() for symbol in figures)
    rows: list[list[Any]] = [
        [symbol, results.total.get(symbol), *(year.get(symbol) for year in results.years.values())]
        for symbol in symbols
    ]
    if claim := dossier.claim:
        rows.append(["claimable", claim.claimable, *results.claim_by_year.values()])
        rows.append(["claimed", claim.claimed])
    note = ("Values only", NO_WORKING % {"engine": dossier.run.engine_version})
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        styles = Styles(book)
        sheet, about = book.add_worksheet("Results"), book.add_worksheet("About")
        headings = ["Symbol", "Whole period", *results.years]
        styles.header(sheet, headings, range(1, len(headings)))
        sheet.set_column(0, len(headings), 22)
        _write_rows(sheet, rows, 1, styles.figure)
        about.set_column(0, 0, 26)
        about.set_column(1, 1, 110)
        _write_rows(about, [note, *_facts(dossier)], 0)
    return output.getvalue()


def _write_rows(sheet: Any, rows: list[Any], first_row: int, style: Any = None) -> None:
    for row, values in enumerate(rows, first_row):
        for column, value in enumerate(values):
            if isinstance(value, str):
                write_text(sheet, row, column, value)
            elif value is not None:
                sheet.write_number(row, column, value, style)


def _facts(dossier: Dossier) -> list[tuple[str, str]]:
    run = dossier.run
    return [
        ("Project", dossier.project.name),
        ("Days", f"{formatting.day_span(run.first_day, run.last_day)}, {run.inputs.time_zone}"),
        ("Methodology", f"{run.methodology.title}: {run.methodology.edition}"),
        ("Report", dossier.status),
        ("Fingerprint", run.fingerprint),
    ]

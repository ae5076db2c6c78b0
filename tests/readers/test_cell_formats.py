"""Cells in percent format, and formulas that were never calculated."""

import io
import zipfile
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from monitoring.readers import ReadError, read

FILES = Path(__file__).parent / "files"


def workbook(cells, number_format="General"):
    """The table starts at C3, to show that cells are found by their place in the sheet."""
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.active["C3"], book.active["D3"] = "time", "methane"
    for hour, cell in enumerate(cells):
        book.active.cell(4 + hour, 3, datetime(2024, 3, 14, hour))
        book.active.cell(4 + hour, 4, cell).number_format = number_format
    book.save(output)
    return output.getvalue()


def with_results(results):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["time", "flow", "doubled"])
        for hour, result in enumerate(results):
            sheet.write_row(hour + 1, 0, [f"2024-03-14 {hour:02}:00", 5])
            sheet.write_formula(hour + 1, 2, f"=B{hour + 2}*2", None, result)
    return output.getvalue()


def open_document(*cells):
    rows = "".join(
        f'<table:table-row><table:table-cell table:number-columns-repeated="2"/>'
        f'<table:table-cell office:value-type="string"><text:p>2024-03-14 {hour:02}:00</text:p>'
        f"</table:table-cell><table:table-cell {cell}/></table:table-row>"
        for hour, cell in enumerate(cells)
    )
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content><table:table table:name="A">{rows}</table:table>'
            "</office:document-content>",
        )
    return output.getvalue()


@pytest.mark.parametrize(
    ("number_format", "values", "unit"),
    [
        ("0%", [35, 40.3], "%"),
        ("0.0 %;[Red]-0.0 %", [35, 40.3], "%"),
        ('0.0"%"', [0.35, 0.403], ""),
        ("0.0\\%", [0.35, 0.403], ""),
    ],
)
def test_a_cell_in_percent_format_is_the_percentage(number_format, values, unit):
    (column,) = read(workbook([0.35, 0.403], number_format)).columns
    assert (column.values.tolist(), column.unit) == (values, unit)


def test_percent_format_in_an_old_workbook():
    (column,) = read((FILES / "percent-cells.xls").read_bytes()).columns
    assert (column.values.tolist(), column.unit) == ([35, 40.3], "%")


def test_percentages_and_formulas_in_an_open_document():
    percent = 'office:value-type="percentage" office:value="{}"'.format
    table = read(open_document(percent(0.35), 'table:formula="of:=1/2"', percent(0.403)))
    assert (table.columns[0].values.tolist(), table.columns[0].unit) == ([35, 40.3], "%")
    assert [(each.kind, each.line) for each in table.problems] == [("not_calculated", 2)]


def test_a_formula_with_no_result_is_missing_and_is_reported():
    table = read(workbook([40, "=D4+1", 42]))
    assert table.columns[0].values.tolist() == [40, 42]
    assert [(each.kind, each.line) for each in table.problems] == [("not_calculated", 5)]


def test_the_zero_that_a_program_writes_for_every_result_is_no_reading():
    table = read(with_results([0, 0, 0]))
    assert [len(column) for column in table.columns] == [3, 0]
    assert "never calculated" in table.problems[0].message


def test_a_calculated_zero_is_a_reading():
    assert read(with_results([10, 0, 10])).columns[1].values.tolist() == [10, 0, 10]


def test_a_workbook_of_nothing_but_such_formulas_names_the_cause():
    with pytest.raises(ReadError, match="never calculated"):
        read(workbook(["=1+1", "=2+2"]))

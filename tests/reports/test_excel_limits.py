"""What cannot open in Excel is refused, and the check that every test's workbook gets can fail."""

import io

import pytest
import xlsxwriter

from projects.errors import Refusal
from reports.workbook import workbook
from tests.engine.plants import Mine


@pytest.mark.parametrize(
    ("formula", "breach"),
    [
        ("+".join(["A1"] * 2800), "8400 characters"),
        (f"OR({','.join(['A1'] * 256)})", "256 arguments"),
        ("ABS(" * 65 + "1" + ")" * 65, "65 levels"),
        ("SUM(A2:A1048577)", "1048577 rows"),
        ("XFE1", "16385 columns"),
    ],
    ids=lambda text: text[:16],
)
def test_a_workbook_beyond_a_limit_fails_its_test(formula, breach):
    book = xlsxwriter.Workbook(io.BytesIO())
    book.add_worksheet().write_formula(0, 1, formula)
    with pytest.raises(AssertionError, match=breach):
        book.close()


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("book.MOST_SHEET_COLUMNS", "more than Excel opens"),
        ("styles.MOST_FORMULA_LENGTH", "too long for Excel"),
    ],
)
def test_what_would_not_fit_is_refused(monkeypatch, limit, message):
    monkeypatch.setattr(f"reports.workbook.{limit}", 5)
    with pytest.raises(Refusal, match=message):
        workbook(Mine().calculation())

"""Replay accepts the workbook of every kind of methodology, and notices other figures in it."""

import pytest
from msgspec.structs import replace

from calculations.engine.calculation import calculate
from reports.pack.workbook_check import workbook_faults
from reports.workbook import workbook
from tests.engine.cases import CASES, FOLDER, load_case


def doubled(figures):
    return {name: 2 * n if isinstance(n, float) else n for name, n in figures.items()}


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_the_results_in_a_workbook_are_checked(name):
    calculation = calculate(*load_case(name, FOLDER)[:2])
    content, results = workbook(calculation), calculation.results
    years = {year: doubled(figures) for year, figures in results.years.items()}

    assert workbook_faults(content, results, None) == []
    assert workbook_faults(
        content, replace(results, total=doubled(results.total), years=years), None
    )

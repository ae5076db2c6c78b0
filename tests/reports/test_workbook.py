"""LibreOffice works our formulas out for itself, and must come to the engine's results."""

import dataclasses
import io
import math
from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest
from msgspec.structs import replace

from benchmarks.libreoffice import convert, without_cached_values
from calculations.engine import inputs as pinned
from calculations.engine.calculation import calculate
from reports.workbook import workbook
from tests.engine.cases import CASES, FOLDER, load_case
from tests.engine.plants import FIRST_DAY, LngPlant, Mine, but
from tests.engine.test_year_to_date import carbon_feeding, part
from tests.fixtures.excel import breaches_of_excels_limits
from tests.instance import ROOT

pytestmark = pytest.mark.slow
REAL_CASES = ROOT.parent / "shared" / "cases"
NAMES = CASES + ["real-flare-day", "real-brussels-coke"] * REAL_CASES.exists()
# The same calculations, as if a sheet had only so many rows.
SPLIT = {"split-mine": ("awkward", 103), "split-lng": ("lng-case-2", 803)}
OVER_DAYS = """
[equations.GWP_mean]
label = "Mean warming potential"
unit = "t/t"
kind = "level"
per = "year"
formula = "GWP_CH4"
"""
OVER_FLARES = """
[equations.MM_all]
label = "All methane"
unit = "t"
per = "interval"
formula = "sum(MM for asset in flare)"

[equations.T_top]
label = "Hottest flame"
unit = "degC"
kind = "level"
per = "interval"
formula = "max(flame_temperature for asset in flare)"
"""


def awkward_mine():
    """A parameter that changes within a month, an asset that stops, and a partly covered row."""
    inputs, readings, _ = load_case("mine-plant")
    later = pinned.Parameter(
        symbol="GWP_CH4",
        unit="t/t",
        value=25,
        days=pinned.Days(first=date(2012, 1, 3)),
        source="=1+1",
    )
    stopped = replace(inputs.assets[0], in_service=(pinned.Days(last=date(2012, 1, 2)),))
    share = readings["CH4"]
    readings["CH4"] = dataclasses.replace(
        share, end_ms=share.end_ms - 300_000 * (np.arange(len(share)) % 50 == 0)
    )
    return calculate(
        replace(
            inputs, parameters=(*inputs.parameters, later), assets=(stopped, *inputs.assets[1:])
        ),
        readings,
    )


def many_facilities(count):
    """Each reports what the case's first one does, but every third reports no NMVOC."""
    inputs, readings, _ = load_case("coke-tier-3")
    country = [each for each in inputs.channels if each.asset == "national"]
    model = [each for each in inputs.channels if each.asset == "north"]
    assets, channels = [inputs.assets[0]], list(country)
    for number in range(count):
        assets.append(pinned.Asset(key=f"works{number}", kind="facility"))
        for each in model:
            key = f"{each.key}{number}"
            channels.append(replace(each, key=key, asset=f"works{number}"))
            own = readings[each.key]
            own = dataclasses.replace(own, values=own.values * (1 + number % 7) / count / 7)
            readings[key] = own[:0] if each.pollutant == "NMVOC" and number % 3 == 0 else own
    return calculate(replace(inputs, assets=tuple(assets), channels=tuple(channels)), readings)


def daily_values():
    """A parameter of the yearly equations that has another value on each day."""
    plant = LngPlant(days=12)
    plant.text = plant.text.replace('"FC_LNG",', '"FC_LNG", "GWP_mean",', 1) + OVER_DAYS
    for number in range(12):
        day = FIRST_DAY + timedelta(days=number)
        plant.parameter("GWP_CH4", 21 + number, "t/t", days=pinned.Days(first=day, last=day))
    plant.asset("valves", "pipeline_equipment", type="valves").daily("hours", "h", 24)
    return plant.parameter("count", 100, "1", asset="valves").calculation()


def many_flares():
    """With an equation that sums and compares over the assets in each interval."""
    mine = Mine()
    mine.text = mine.text.replace('"CMM_PJ",', '"CMM_PJ", "MM_all", "T_top",', 1) + OVER_FLARES
    for number in range(9):
        key = f"flare{number}"
        mine.asset(key, "flare").flow(100 + number, key=f"{key}_flow", asset=key)
        mine.flame(but(900 + number, number, np.nan), key=f"{key}_flame", asset=key)
    return mine.calculation()


def with_cell(content, name, value):
    book = openpyxl.load_workbook(io.BytesIO(content))
    ((sheet, address),) = book.defined_names[name].destinations
    book[sheet][address.replace("$", "")] = value
    book.save(changed := io.BytesIO())
    return changed.getvalue()


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbooks")
    calculations = {
        name: calculate(*load_case(name, FOLDER if name in CASES else REAL_CASES)[:2])
        for name in NAMES
    }
    calculations["awkward"] = awkward_mine()
    calculations["trued-up"] = part(carbon_feeding(), 21, 40)
    calculations["90-facilities"] = many_facilities(90)
    calculations["daily-values"] = daily_values()
    calculations["many-flares"] = many_flares()
    books = {name: workbook(each) for name, each in calculations.items()}
    for name, (whole, rows) in SPLIT.items():
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("reports.workbook.intervals.MOST_SHEET_ROWS", rows)
            calculations[name], books[name] = calculations[whole], workbook(calculations[whole])
    books["changed"] = with_cell(books["mine-flare-bands"], "GWP_CH4", 28)
    for name, content in books.items():
        (folder / f"{name}.xlsx").write_bytes(without_cached_values(content))
    convert(sorted(folder.glob("*.xlsx")), "xlsx", folder / "out")
    opened = {
        name: openpyxl.load_workbook(
            folder / "out" / f"{name}.xlsx", data_only=True, read_only=True
        )
        for name in books
    }
    return calculations, books, opened


def by_span(sheet, first_column):
    header, *rows = sheet.values
    return {header[n]: {row[0]: row[n] for row in rows} for n in range(first_column, len(header))}


@pytest.mark.parametrize(
    "name", [*NAMES, "awkward", "trued-up", "90-facilities", "daily-values", "many-flares", *SPLIT]
)
def test_every_result_is_met_within_1e_9(recalculated, name):
    calculation, book = recalculated[0][name], recalculated[2][name]
    results = calculation.results
    totals = next(iter(by_span(book.worksheets[0], 1).values()))
    found = (
        {"": totals}
        | by_span(book["Years"], 3)
        | (by_span(book["Months"], 3) if results.months else {})
    )
    for span, figures in {"": results.total, **results.years, **results.months}.items():
        for symbol, value in figures.items():
            yearly = calculation.methodology.declaration_of(symbol).per == "year"
            wanted = value if isinstance(value, str) else pytest.approx(value, rel=1e-9, abs=1e-9)
            assert found[span[:4] if yearly else span][symbol] == wanted, (span, symbol)
    assert totals.get("claimable") == results.claimable


def test_a_true_up_is_a_row_of_its_own_and_in_no_month(recalculated):
    book = recalculated[2]["trued-up"]
    totals, months = by_span(book.worksheets[0], 1)["Whole period"], by_span(book["Months"], 3)
    assert totals["BE_true_up"] < -1000
    in_months = sum(month["BE"] for month in months.values())
    assert totals["BE"] == pytest.approx(in_months + totals["BE_true_up"])


def test_the_total_follows_a_changed_parameter(recalculated):
    burnt_t = recalculated[0]["mine-flare-bands"].results.total["MD_FL"]
    totals = by_span(recalculated[2]["changed"].worksheets[0], 1)["Whole period"]
    assert totals["ER"] == pytest.approx(burnt_t * (28 - 2.75))


def test_results_are_formulas_and_users_text_is_not(recalculated):
    book = openpyxl.load_workbook(io.BytesIO(recalculated[1]["awkward"]))
    assert {cell.data_type for row in book["Months"]["D2:E20"] for cell in row} == {"f"}
    assert [cell.data_type for cell in book["Parameters"]["F"] if cell.value == "=1+1"] == ["s"]


def test_factors_and_substitutes_are_visible_columns(recalculated):
    def headings(name):
        return next(recalculated[2][name]["Intervals"].values)

    assert "flare_Q factor" in headings("mine-late-calibration")
    assert {"chp_power substituted", "MM[chp] substituted"} <= set(headings("mine-logger-outage"))


def test_a_sum_over_many_facilities_is_over_a_range(recalculated):
    content = recalculated[1]["90-facilities"]
    assert breaches_of_excels_limits(content) == []
    years = openpyxl.load_workbook(io.BytesIO(content), read_only=True)["Years"]
    assert max(len(row[3]) for row in years.values) < 300


@pytest.mark.parametrize("name", ["90-facilities", "daily-values", "many-flares"])
def test_the_terms_stored_values_are_those_that_are_worked_out(recalculated, name):
    stored = openpyxl.load_workbook(io.BytesIO(recalculated[1][name]), data_only=True)
    for title in ("Terms", "Intervals"):
        rows = zip(stored[title].values, recalculated[2][name][title].values, strict=True)
        for ours, theirs in rows:
            for one, other in zip(ours[1:], theirs[1:], strict=True):
                assert (one or None) == (other or None) or math.isclose(one, other, rel_tol=1e-9)


def test_intervals_that_do_not_fit_go_on_in_further_sheets(recalculated):
    def rows(name):
        sheets = [each for each in recalculated[2][name] if each.title.startswith("Intervals")]
        return [list(sheet.values)[3:] for sheet in sheets]

    (whole,), split = rows("awkward"), rows("split-mine")
    assert len(split) > 2 and max(map(len, split)) == 100
    assert [row for sheet in split for row in sheet] == whole
    assert {sheet[0][0].day for sheet in rows("split-lng")[1:]} == {1}

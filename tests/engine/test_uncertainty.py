"""Expected values are worked by hand, or by calculating again from scaled readings."""

from datetime import date
from math import hypot, sqrt

import numpy as np
from msgspec.structs import replace
from pytest import approx

from calculations.engine.calculation import calculate
from calculations.engine.formulas.timeline import Grain
from calculations.engine.inputs import Installation
from calculations.engine.uncertainty import contributions, uncertainty_of
from projects.methodologies.tree import Ref
from tests.engine.cases import load_case
from tests.engine.plants import PER_NM3_T, LngPlant, Mine, at, but, days

DAY_T = 24_000 * PER_NM3_T
PER_PERCENT = 2 / sqrt(3) / 100  # U as a share of a figure, for each % of permissible error


def uncertainty(plant):
    return uncertainty_of(plant.calculation().outcome)


def test_the_worked_case_meets_its_answers():
    inputs, readings, expected = load_case("mine-uncertainty")
    found = uncertainty_of(calculate(inputs, readings).outcome)
    for figure, answer in expected["uncertainty"].items():
        assert found.expanded[figure] == approx(answer, rel=1e-9)
    assert {"ER[flare]", "ER[winter]", "BE[flare]", "PE[winter]"} <= set(found.expanded)
    assert found.unmetered == ("flare_flame", "winter_T", "winter_p")


def test_independent_meters_add_in_squares():
    mine = Mine().meter("F", max_error=3).meter("A", max_error=4)
    found = uncertainty(mine.flow(1000, meter="F").methane(40, meter="A"))
    assert found.expanded["ER"] == approx(DAY_T * 5 * PER_PERCENT)
    assert found.percent("ER") == approx(500 * PER_PERCENT)
    flow, analyser = found.meters
    assert [found.share_percent(each, "ER") for each in found.meters] == approx([36, 64])
    assert found.without(analyser, "ER") == approx(DAY_T * 3 * PER_PERCENT)
    assert flow.channels == ("flow",)


def test_one_meter_errs_alike_on_all_its_channels():
    mine = Mine().meter("M", max_error=3).flow(1000, meter="M").methane(40, meter="M")
    assert uncertainty(mine).expanded["ER"] == approx(DAY_T * 6 * PER_PERCENT)


def test_a_meter_that_was_swapped_errs_only_while_it_was_installed():
    mine = Mine().meter("old", max_error=3).meter("new", max_error=1).meter("spare")
    served = Installation(meter="old", end_ms=at(6)), Installation(meter="new", start_ms=at(6))
    mine.channels["flow"] = replace(mine.channels["flow"], installations=served)
    found = uncertainty(mine)
    assert found.expanded["ER"] == approx(DAY_T * hypot(3 / 4, 3 / 4) * PER_PERCENT)
    assert [each.meter for each in found.meters] == ["old", "new"]


def test_a_temperature_is_scaled_in_kelvin():
    mine = Mine().meter("T", max_error=1).line_flow(of_temperature={"meter": "T"})
    u = 0.01 / sqrt(3)
    [part] = uncertainty(mine).meters
    assert part.contributions["ER"] == approx(DAY_T * (1 / (1 + u) - 1 / (1 - u)) / 2)


def test_an_absolute_error_and_one_of_full_scale_shift_the_reading():
    mine = Mine().methane(40, meter="A").flow(1000, meter="F")
    mine.meter("A", max_error=2, error_basis="absolute", unit="%")
    mine.meter("F", max_error=1, error_basis="full_scale", range_high=12_000, unit="Nm3/h")
    assert uncertainty(mine).expanded["ER"] == approx(DAY_T * hypot(5, 12) * PER_PERCENT)


def test_a_meter_whose_error_cannot_be_applied_is_named():
    found = uncertainty(Mine().meter("F", error_basis="full_scale").flow(1000, meter="F"))
    assert "Give the top of its range" in found.left_out["F"]
    assert found.meters == ()


def test_it_applies_to_the_corrected_figure():
    late = Mine().meter("F", ("2024-02-01", 0), max_error=3).flow(1000, meter="F")
    assert uncertainty(late).expanded["ER"] == approx(DAY_T * 0.97 * 3 * PER_PERCENT)


def test_a_stated_value_adds_nothing_but_one_drawn_from_readings_does():
    mine = Mine().meter("F", max_error=3).flow(but(1000, slice(24, 48), np.nan), meter="F")
    mine.readings["flow"] = mine.readings["flow"][~np.isnan(mine.readings["flow"].values)]
    mine.substitute("constant", 6, 12, target="flow", value=1000, unit="Nm3/h")
    assert uncertainty(mine).expanded["ER"] == approx(DAY_T * 0.75 * 3 * PER_PERCENT)
    mine.substitutions.clear()
    mine.substitute("confidence_72h", 6, 12, target="flow")
    assert uncertainty(mine).expanded["ER"] == approx(DAY_T * 3 * PER_PERCENT)


def test_the_earlier_days_under_a_yearly_cap_err_too():
    def baseline_t(scale, measure=lambda plant: plant.results().total["BE"]):
        plant = LngPlant(first_day=date(2024, 1, 6), earlier_creditable_days=(days(1, 5),))
        gas = np.repeat([1_500_000.0, 900_000.0], 5) * scale
        return measure(plant.meter("G", max_error=3).daily("cog", "Nm3", gas, meter="G"))

    u = 0.03 / sqrt(3)
    expected = abs(baseline_t(1 + u) - baseline_t(1 - u))
    assert expected > 1
    assert baseline_t(1, uncertainty).expanded["BE"] == approx(expected)


def test_any_figure_can_be_had_by_year_and_the_result_stays_as_it_was():
    calculation = Mine().meter("F", max_error=3).flow(1000, meter="F").calculation()
    methane = Ref("MM", "flare")
    found = contributions(calculation.outcome, [methane], Grain.YEAR)
    assert found.expanded[methane] == approx([24_000 * 0.4 * 0.000717 * 3 * PER_PERCENT])
    assert calculation.outcome.plant.reductions_t(calculation.outcome.final) == approx(DAY_T)


def test_an_inventory_without_meters_has_none():
    inputs, readings, _ = load_case("coke-tier-1")
    found = uncertainty_of(calculate(inputs, readings).outcome)
    assert (found.expanded["E[NMVOC]"], found.meters) == (0, ())

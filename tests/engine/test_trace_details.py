"""What a trace says of where a value came from, and what it refuses."""

from datetime import date

import pytest

from calculations.engine.inputs import Estimate
from calculations.engine.tracing import trace
from tests.engine.plants import Mine, at, days
from tests.engine.test_substitution_rules import engine_worked_back
from tests.engine.test_year_to_date import part, plant_using


def test_a_counters_trace_has_the_readings_on_either_side():
    calculation = Mine().counter([250] * 96).calculation()
    third_quarter_hour = trace(calculation, "normal_flow[flare]", "row-2")
    assert third_quarter_hour.readings.values.tolist() == [500_500, 500_750]
    assert third_quarter_hour.subject.value == pytest.approx(250)


def test_an_input_has_no_worked_line_and_no_parameter_entries():
    flow = trace(Mine().calculation(), "normal_flow[flare]")
    assert flow.subject.value == pytest.approx(24_000)
    assert (flow.worked, flow.entries, flow.earlier_days) == ("", [], None)


def test_a_product_of_a_days_totals_is_not_shown_where_it_misses_the_figure():
    mine = Mine().flow([1000] * 48 + [3000] * 48).methane([30] * 48 + [50] * 48)
    methane = trace(mine.calculation(), "MM[flare]")
    assert methane.subject.value == pytest.approx((12_000 * 0.3 + 36_000 * 0.5) * 0.717e-3)
    assert methane.worked == ""


def test_an_interval_before_an_assets_first_day_is_not_in_service():
    calculation = Mine(days=2).asset("flare", "flare", days(2)).calculation()
    assert trace(calculation, "MM[flare]", "row-95").origin == "not in service"
    assert trace(calculation, "MM[flare]", "row-96").origin == "measured"


def test_an_interval_that_its_source_estimated_says_so():
    first_hour = Estimate(channel="flow", spans=((at(0), at(1)),))
    calculation = Mine(estimates=(first_hour,)).calculation()
    assert trace(calculation, "MM[flare]", "row-3").origin == "estimated"
    assert trace(calculation, "MM[flare]", "row-4").origin == "measured"


def test_methane_worked_back_from_power_is_substituted():
    calculation = engine_worked_back().calculation()
    assert trace(calculation, "MM[chp]", "row-95").origin == "measured"
    assert trace(calculation, "MM[chp]", "row-96").origin == "substituted"


def test_a_carried_figure_names_the_years_earlier_days():
    calculation = part(plant_using(800_000, 900_000), 11, 20)
    gas = trace(calculation, "Q_COG_earlier")
    assert gas.subject.value == pytest.approx(10 * 800_000)
    assert gas.earlier_days == (date(2024, 1, 1), date(2024, 1, 10))


@pytest.mark.parametrize(
    ("figure", "stretch", "lacking"), [("MM[kiln]", "", "kiln"), ("ER", "row-96", "row-96")]
)
def test_a_figure_or_interval_that_the_period_lacks_is_refused(figure, stretch, lacking):
    with pytest.raises(KeyError, match=lacking):
        trace(Mine().calculation(), figure, stretch)

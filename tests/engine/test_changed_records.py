"""What a change to a period's records is worth, and which blocks leave emissions out."""

from datetime import date

import numpy as np
import pytest

from calculations.engine import spans
from calculations.engine.attribution import attribute
from calculations.engine.checks.lifted import lifting_changes
from calculations.engine.comparison import same_figures
from calculations.engine.emissions import incomplete_emissions
from calculations.engine.inputs import Installation, MeterChange, MeterState
from calculations.engine.meter_changes import burdens
from calculations.engine.scope import Scope, reach
from calculations.engine.what_if import lapse_cost_per_day
from monitoring.instants import EARLIEST_MS, LATEST_MS
from monitoring.meter_change_wording import UNBLOCKED
from projects.messages import in_english
from tests.engine.plants import PER_NM3_T, LngPlant, Mine, at, but, days

DAY_T = 24_000 * PER_NM3_T


def metered(*calibrations, **settings):
    return Mine(**settings).meter("FT", *calibrations).flow(1000, meter="FT")


def scope(plant):
    return Scope.of(plant.pinned(), plant.readings)


def moved(old, new):
    return {cause: t for cause, t in attribute(scope(old), scope(new)).items() if abs(t) > 1e-9}


def test_each_cause_of_a_restatement_gets_its_own_tonnes():
    new = metered(("2024-01-02", 0)).flow(1100, meter="FT").parameter("GWP_CH4", 25, "t/t")
    at_new_gwp_t = DAY_T * 22.25 / 18.25
    assert moved(metered(), new) == pytest.approx(
        {
            "parameters": at_new_gwp_t - DAY_T,
            "readings": 0.1 * at_new_gwp_t,
            "calibrations": -0.02 * 1.1 * at_new_gwp_t,
        }
    )


def test_a_new_assets_tonnes_come_with_its_readings():
    gas_t, power_t = DAY_T, 36 * (1 - 0.035)
    assert moved(Mine(), Mine().engine()) == pytest.approx({"readings": gas_t + power_t})


def test_figures_are_the_same_but_for_the_noise_of_adding_up():
    stored = Mine().results()
    assert same_figures(stored, Mine().flow(1000 + 1e-8).results())
    assert not same_figures(stored, Mine().flow(1000.001).results())


def test_a_lapse_costs_the_meters_permitted_error_on_each_day():
    mine = metered(days=2).meter("spare").meter("AT").methane(np.full(192, np.nan), meter="AT")
    assert lapse_cost_per_day(mine.calculation()) == {"FT": 0}
    assert lapse_cost_per_day(metered(days=2).calculation()) == pytest.approx({"FT": 0.02 * DAY_T})


@pytest.mark.parametrize(
    ("before", "share", "unblocked"),
    [
        ([("2023-06-01", 0)], None, False),
        ([("2024-01-02", 0)], 0.02, False),  # it was late
        ([("2023-06-01", 0), ("2024-02-01", 25)], 0.2, False),  # it had failed
        ([("2022-06-01", 0)], 0.02, True),  # it had lapsed
    ],
)
def test_a_change_to_a_meter_that_lifts_a_deduction_shows_its_tonnes(before, share, unblocked):
    earlier = MeterState(
        meter=metered(*before).meters["FT"], installations={"flow": (Installation(meter="FT"),)}
    )
    mine = metered(meter_changes=(MeterChange(number=7, meter="FT", before=earlier),))
    results = mine.results()
    lifted = lifting_changes(results)
    assert results.total["ER"] == pytest.approx(DAY_T)
    assert {n: c.tonnes for n, c in lifted.items()} == pytest.approx(
        {7: share * DAY_T} if share else {}
    )
    assert any(in_english(UNBLOCKED()) in check.message for check in lifted.values()) == unblocked


def emissions_left_out(plant):
    calculation = plant.calculation()
    plan, checks = calculation.outcome.plant.plan, calculation.results.checks
    assert calculation.results.blocked
    return [name for check in checks for name in incomplete_emissions(plan, check)]


def test_only_a_block_on_what_the_claim_subtracts_leaves_emissions_out():
    assert emissions_left_out(LngPlant().fuel(but(1, 3, np.nan, 10))) == ["fuel"]
    assert emissions_left_out(LngPlant().daily("coke", "t", but(3000, 3, np.nan, 10))) == []
    ended = LngPlant().asset("trucks", "fuel_use", days(1, 5), fuel="diesel")
    assert emissions_left_out(ended) == ["fuel"]
    assert emissions_left_out(LngPlant().asset("kiln", "fuel_use", fuel="lpg")) == ["fuel"]


def test_a_meters_burdens_change_only_with_what_bears_on_the_readings():
    def held_against(*calibrations, **terms):
        meter = Mine().meter("FT", *calibrations, **terms).meters["FT"]
        state = MeterState(meter=meter, installations={"flow": (Installation(meter="FT"),)})
        return burdens(state, {"flow": spans.between(at(0), at(24))}, "UTC")

    assert held_against(("2023-06-01", 0)) == held_against(("2023-07-01", 1)) == set()
    assert held_against(("2024-01-02", 0)) != held_against(("2024-01-02", 3))
    assert held_against(range_high=1500, unit="Nm3/h") != held_against(
        range_high=9000, unit="Nm3/h"
    )


def test_a_period_reaches_to_its_reference_days_and_a_counter_to_all_time():
    mine = Mine(days=9, first_day=date(2024, 1, 9)).engine().counter([250] * 9 * 96)
    mine.substitute("methane_from_power", 192, 216, asset="chp", reference=days(2, 3))
    loaded = reach(mine.pinned())
    assert loaded["flame"] == (at(192), at(216))
    assert loaded["chp_flow"] == loaded["ch4"] == (at(24), at(216))
    assert loaded["flow"] == (EARLIEST_MS, LATEST_MS)
    start_ms, end_ms = reach(mine.substitute("confidence_72h", 192, 216, target="ch4").pinned())[
        "ch4"
    ]
    assert start_ms <= at(192 - 240) and end_ms >= at(216 + 240)  # seven days of gap, and 72 hours

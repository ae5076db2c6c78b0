"""Readings that are unusual, or too far apart, warn and change no number."""

from datetime import date

import numpy as np
import pytest

from calculations.engine.errors import CalculationError
from calculations.engine.limits import has_upper_limit
from calculations.engine.tracing import trace
from tests.engine.cases import readings_of
from tests.engine.plants import PER_NM3_T, LngPlant, Mine, SmallPlant, at, but, days


@pytest.mark.parametrize(
    ("value", "unit", "reading", "warns"),
    [
        (20_000, "Nm3/h", "rate", False),
        (20_001, "Nm3/h", "rate", True),
        (5000, "Nm3", "amount", False),
        (5001, "Nm3", "amount", True),
    ],
)
def test_one_asset_usually_takes_at_most_20000_nm3_an_hour(value, unit, reading, warns):
    assert len(Mine().flow(value, unit, reading).checks("out_of_range")) == warns


def test_an_unusual_flow_names_its_cause_and_the_tonnes_that_rest_on_it():
    (check,) = Mine().flow(1000, unit="Nm3/min").checks("out_of_range")
    assert "It read 60,000 Nm³/h; plausible is up to 20,000 Nm³/h." in check.message
    assert "a factor of 60: were values in Nm³/h entered as Nm³/min?" in str(check.cause)
    assert check.tonnes == pytest.approx(24 * 60_000 * PER_NM3_T)


def test_a_short_excursion_is_not_blamed_on_the_unit():
    (check,) = Mine().flow(but(300, [5], 340), unit="Nm3/min").checks("out_of_range")
    assert "its sensor may have failed" in str(check.cause)


def test_an_unusual_reading_is_not_also_a_spike():
    plant = Mine().flow(but(1000, [5], 50_000))
    assert [c.code for c in plant.checks("out_of_range", "value_spike")] == ["out_of_range"]


@pytest.mark.parametrize(
    ("pressure", "own", "warns"),
    [
        *((499, {}, True), (500, {}, False), (1600, {}, False), (1601, {}, True)),
        (1700, {"plausible_high": 1800}, False),
        (1801, {"plausible_high": 1800}, True),
        (499, {"plausible_high": 1800}, True),
        (499, {"plausible_low": 400}, False),
        (1601, {"plausible_low": 400}, True),
        (587, {"gauge": True}, False),
        (588, {"gauge": True}, True),
    ],
)
def test_a_channels_own_limit_replaces_the_usual_one_on_its_side_only(pressure, own, warns):
    assert len(Mine().line_flow(pressure, of_pressure=own).checks("out_of_range")) == warns


@pytest.mark.parametrize(
    ("pressure", "gauge", "cause"),
    [(1050, True, "absolute pressure that is marked"), (40, False, "gauge pressure that is not")],
)
def test_a_wrong_gauge_mark_is_named(pressure, gauge, cause):
    (check,) = Mine().line_flow(pressure, of_pressure={"gauge": gauge}).checks("out_of_range")
    assert cause in str(check.cause)


def test_odd_levels_at_a_standstill_raise_nothing():
    plant = Mine().flow(but(1000, slice(0, 8), 0)).methane(but(40, slice(0, 8), 0))
    assert not plant.checks("out_of_range")


@pytest.mark.parametrize(("minutes", "warns"), [(15, False), (16, False), (20, True), (60, True)])
def test_the_mine_is_read_every_15_minutes(minutes, warns):
    assert len(Mine().flame(900, minutes=minutes).checks("coarse_readings")) == warns


@pytest.mark.parametrize(
    ("hours", "rise", "warns"), [(24, 24_000, False), (24.25, 24_000, True), (48, 0, False)]
)
def test_a_counters_rise_may_be_spread_over_a_day(hours, rise, warns):
    plant = Mine().counter([rise], minutes=hours * 60)
    assert len(plant.checks("coarse_readings")) == warns


def test_the_day_on_which_the_clocks_go_back_is_one_day():
    day = date(2024, 10, 27)
    plant = Mine(time_zone="Europe/Kyiv", first_day=day, last_day=day).counter([])
    midnights_ms = [1_729_976_400_000, 1_729_976_400_000 + 25 * 3_600_000]
    plant.readings["flow"] = readings_of(midnights_ms, midnights_ms, [0, 25_000])
    assert not plant.checks("coarse_readings")


def test_a_counter_of_monthly_records_may_be_read_monthly():
    plant = LngPlant(days=31).fuel([0, 31], reading="counter", minutes=31 * 24 * 60)
    assert not plant.checks("coarse_readings")


def minutes_with_a_cold_third():
    return np.tile([1200.0] * 10 + [400.0] * 5, 96)  # a mean of 933 °C in each quarter hour


@pytest.mark.parametrize(
    ("settings", "share_credited"),
    [({"version": "1"}, 1), ({}, 0), ({"grid": "5 min"}, 2 / 3), ({"grid": "1 min"}, 2 / 3)],
)
def test_the_lowest_flame_temperature_in_an_interval_decides(settings, share_credited):
    results = Mine(**settings).flame(minutes_with_a_cold_third(), minutes=1).results()
    assert results.total["ER"] == pytest.approx(24_000 * PER_NM3_T * share_credited, abs=1e-9)


def test_a_flame_that_is_no_finer_than_the_grid_is_averaged():
    plant = Mine().flame(np.tile([1000.0, 800.0], 49))
    own = plant.readings["flame"]
    plant.readings["flame"] = readings_of(own.start_ms - 450_000, own.end_ms - 450_000, own.values)
    assert plant.results().total["ER"] == pytest.approx(24_000 * PER_NM3_T)


@pytest.mark.parametrize("grid", ["1 h", "2 min"])
def test_only_a_finer_grid_may_be_chosen(grid):
    with pytest.raises(CalculationError, match="Choose 1 min or 5 min or 15 min"):
        Mine(grid=grid).results()


def with_a_gap():
    plant = Mine().meter("M", range_low=0, range_high=30_000, unit="Nm3/h")
    return plant.flow(but(1000, slice(0, 4), np.nan), meter="M")


@pytest.mark.parametrize(("value", "warns"), [(20_000, False), (20_001, True)])
def test_an_unusual_constant_warns(value, warns):
    plant = with_a_gap().substitute("constant", 0, 1, target="flow", value=value, unit="Nm3/h")
    assert ["Substituted values" in c.message for c in plant.checks("out_of_range")] == [
        True
    ] * warns


def test_a_constant_beyond_the_meters_range_is_refused():
    plant = with_a_gap().substitute("constant", 0, 1, target="flow", value=31_501, unit="Nm3/h")
    with pytest.raises(CalculationError, match="a value that flow cannot read, 31,501"):
        plant.results()


def test_journal_values_beyond_the_meters_range_fill_nothing():
    plant = with_a_gap().flow([1000, 31_501, 1000, 1000], key="hand", journal=True)
    plant.substitute("journal", 0, 1, target="flow", channel="hand")
    assert plant.results().total["ER"] == pytest.approx(23_750 * PER_NM3_T)
    (check,) = plant.checks("not_substituted")
    assert check.spans == ((at(0.25), at(0.5)),)


def from_power(efficiency, by_hand_kw=1500):
    """The gas brings 1,000 Nm3/h × 40 % × 0.717 kg/Nm3 × 13.899 kWh/kg."""
    plant = Mine(days=2).meter("P", range_high=2000, unit="kW")
    plant.engine(power=3986.2332 * efficiency, meter="P")
    plant.channel("hand", "power", "kW", "rate", by_hand_kw, asset="chp", journal=True)
    return plant.substitute(
        "methane_from_power", 24, 48, asset="chp", channel="hand", reference=days(1, 1)
    )


@pytest.mark.parametrize("efficiency", [0.25, 0.47])
def test_a_reference_efficiency_may_lie_on_the_edge_of_its_band(efficiency):
    methane_t = from_power(efficiency).results().total["MM[chp]"]
    assert methane_t == pytest.approx(6.8832 + 36 / efficiency / 13.899)


@pytest.mark.parametrize("efficiency", [0.249, 0.471])
def test_a_reference_efficiency_outside_its_band_is_refused(efficiency):
    with pytest.raises(CalculationError, match="outside 25 % to 47 %"):
        from_power(efficiency).results()


def test_no_methane_is_worked_back_from_power_that_the_meter_cannot_read():
    plant = from_power(0.4, by_hand_kw=1_500_000)
    assert plant.results().total["MM[chp]"] == pytest.approx(6.8832)
    assert plant.checks("not_substituted")


def inventory(months, coke_t=1_200_000):
    plant = SmallPlant("emep-1b1b-2009", days=366, options={"tier": 3})
    plant.asset("all", "coke_ovens").asset("works", "facility")
    year, month = {"minutes": 366 * 24 * 60}, {"minutes": 30.5 * 24 * 60}
    plant.channel("coke", "activity", "t", "amount", [2_000_000], asset="all", **year)
    plant.channel("own", "activity", "t", "amount", [coke_t], asset="works", **year)
    dust = {"asset": "works", "pollutant": "TSP"}
    return plant.channel("dust", "emission", "t", "amount", [15] * months, **dust, **month)


@pytest.mark.parametrize(("months", "warns"), [(12, False), (11, True), (1, True), (0, False)])
def test_an_inventorys_figure_for_part_of_its_year_warns(months, warns):
    assert len(inventory(months).checks("data_gap")) == warns


def test_usual_limits_can_differ_by_the_kind_of_asset():
    (check,) = inventory(12, coke_t=1200).checks("out_of_range")
    assert "a factor of 1,000: were values in kt entered as t?" in check.message
    assert not inventory(12).checks("out_of_range")


@pytest.mark.parametrize(("idle_months", "warns"), [(11, False), (12, True)])
def test_a_whole_year_in_service_with_no_production_warns(idle_months, warns):
    plant = inventory(0).asset("works", "smokeless_fuel")
    del plant.channels["dust"]
    monthly = [0] * idle_months + [5000] * (12 - idle_months)
    plant.channel("own", "activity", "t", "amount", monthly, 30.5 * 24 * 60, asset="works")
    assert len(plant.checks("out_of_range")) == warns


def test_on_a_fine_grid_a_trace_goes_from_the_day_through_the_hour_to_the_minute():
    run = Mine(grid="1 min").flame(minutes_with_a_cold_third(), minutes=1).calculation()
    hours = trace(run, "MD_flare[flare]", "2024-01-01").steps
    assert [step.value for step in hours] == pytest.approx([0.2868 * 0.995 * 2 / 3] * 24)
    assert hours[7].stretch.label == "2024-01-01 07:00–07:59 UTC"
    minutes = trace(run, "flame_temperature[flare]", hours[7].stretch.key).steps
    assert [step.value for step in minutes] == ([1200] * 10 + [400] * 5) * 4
    with pytest.raises(KeyError):
        trace(run, "MD_flare[flare]", "hour-24")


@pytest.mark.parametrize(
    ("of_meter", "of_channel", "limited"),
    [
        ({}, {}, False),
        ({}, {"plausible_low": 100}, False),
        ({}, {"plausible_high": 2000}, True),
        ({"range_low": 0}, {}, False),
        ({"range_high": 2000}, {}, True),
        ({"range_high": 2000, "unit": "mbar"}, {}, False),  # of another of the meter's channels
    ],
)
def test_what_counts_as_an_upper_limit(of_meter, of_channel, limited):
    built = Mine().meter("M", **of_meter).flow(1000, meter="M", **of_channel)
    plant = built.calculation().outcome.plant
    assert has_upper_limit(plant, "flow", plant.period) == limited

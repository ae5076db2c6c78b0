"""Output against gas, LNG against its gas and electricity, and readings during a standstill."""

import numpy as np
import pytest
from msgspec.structs import replace

from calculations.engine import inputs as pinned
from calculations.engine.checks.labels import label
from calculations.engine.fingerprint import fingerprint
from tests.engine.plants import LngPlant, Mine, at, but, days

# 1,000 Nm3/h with 40 % methane is 0.2868 t/h, which holds 3,986.2332 kW.
GAS_KW = 1000 * 0.4 * 0.717 * 13.899
GAS_T_PER_H = 0.2868 * (21 - 2.75)
OF_ENGINES = (
    "energy_balance",
    "efficiency_out_of_band",
    "output_without_gas",
    "gas_without_output",
)


def raised(plant, *codes):
    return [(check.code, check.severity) for check in plant.checks(*codes)]


def boiler(heat_kw, flow=1000):
    """Each MWh of its heat earns 0.4 t."""
    plant = Mine().asset("boiler", "boiler").flow(flow, key="boiler_flow", asset="boiler")
    plant.parameter("EF_HEAT", 0.36, "t/MWh").parameter("Eff_COAL", 90, "%")
    return plant.channel("heat", "heat", "kW", "rate", heat_kw, asset="boiler")


@pytest.mark.parametrize(("excess_mwh", "blocks"), [(0, False), (0.99, False), (1.01, True)])
def test_power_above_60_percent_blocks_from_one_tonne_a_day(excess_mwh, blocks):
    plant = Mine().engine(power=0.6 * GAS_KW + excess_mwh * 1000 / 24)
    found = ("energy_balance", "blocking") if blocks else ("efficiency_out_of_band", "warning")
    assert raised(plant, *OF_ENGINES) == [found]
    assert (plant.results().claimable == 0) == blocks


@pytest.mark.parametrize(("excess_mwh", "tonnes"), [(2.4, []), (2.6, [1.04])])
def test_heat_above_115_percent_blocks(excess_mwh, tonnes):
    found = boiler(1.15 * GAS_KW + excess_mwh * 1000 / 24).checks("energy_balance")
    assert [check.tonnes for check in found] == pytest.approx(tonnes)


def test_a_wrong_unit_is_one_item_with_its_cause_and_its_day():
    plant = Mine(days=3).engine(power=but(1500, slice(96, 192), 1_500_000, 288))
    (check,) = plant.checks(*OF_ENGINES, "out_of_range")
    assert (check.code, check.asset, check.spans) == ("energy_balance", "chp", ((at(24), at(48)),))
    assert check.tonnes == pytest.approx(24 * (1500 - 0.6 * GAS_KW / 1000))
    assert "factor of about 1,000" in check.message
    assert "More power" in label(check.code, plant.calculation().methodology, "cogeneration")


def test_version_1_only_warns():
    plant = Mine(version="1").engine(power=1_500_000)
    assert raised(plant, *OF_ENGINES) == [("efficiency_out_of_band", "warning")]


def test_power_from_no_gas_blocks_and_none_from_none_passes():
    assert raised(Mine().engine(flow=0), *OF_ENGINES) == [("energy_balance", "blocking")]
    assert raised(Mine().engine(flow=0, power=0), *OF_ENGINES) == []


def test_a_day_is_compared_as_a_whole():
    """The power meter's clock is an hour behind the gas meter's."""
    plant = Mine().engine(flow=but(1000, slice(48, 96), 0), power=but(1500, slice(52, 96), 0))
    assert raised(plant, "energy_balance") == []


def test_a_reading_of_several_days_is_compared_over_all_of_them():
    plant = Mine(days=2).engine(flow=but(1000, slice(96, 192), 0, 192))
    plant.channel("chp_power", "power", "MWh", "amount", [36], minutes=48 * 60, asset="chp")
    assert raised(plant, "energy_balance") == []
    plant.channel("chp_power", "power", "MWh", "amount", [59], minutes=48 * 60, asset="chp")
    assert raised(plant, "energy_balance") == [("energy_balance", "blocking")]


@pytest.mark.parametrize(("week_mwh", "blocks"), [(250, False), (2500, True)])
def test_a_reading_that_reaches_past_the_period_gets_the_benefit_of_the_doubt(week_mwh, blocks):
    """The engine ran for only 2 h of this day, but may have run on the week's other days."""
    plant = Mine().engine(flow=but(0, slice(0, 8), 1000))
    plant.channel("chp_power", "power", "MWh", "amount", [week_mwh], minutes=7 * 1440, asset="chp")
    assert bool(plant.checks("energy_balance")) == blocks


@pytest.mark.parametrize(("in_gap_kw", "tonnes"), [(3000, []), (3080, []), (3100, [1.2])])
def test_output_in_a_gap_of_the_gas_is_held_to_twice_its_highest(in_gap_kw, tonnes):
    gap = slice(48, 96)
    plant = Mine().engine(flow=but(1000, gap, np.nan), power=but(1500, gap, in_gap_kw))
    found = plant.checks("energy_balance")
    assert [check.tonnes for check in found] == pytest.approx(tonnes)
    assert all(check.severity == "blocking" for check in found)


def test_output_with_no_gas_reading_at_all_warns():
    (check,) = Mine().engine(flow=np.nan).checks("energy_balance")
    assert (check.severity, check.tonnes) == ("warning", pytest.approx(36))


def test_an_engine_out_of_service_is_not_compared():
    plant = Mine(days=2).engine(power=but(1500, slice(96, 192), 1e6, 192))
    assert raised(plant.asset("chp", "cogeneration", days(last=1)), "energy_balance") == []


@pytest.mark.parametrize(("quarters", "tonnes"), [(3, []), (4, [GAS_T_PER_H])])
def test_gas_to_an_engine_with_no_output_for_an_hour(quarters, tonnes):
    plant = Mine().engine(power=but(1500, slice(40, 40 + quarters), 0))
    assert [c.tonnes for c in plant.checks("gas_without_output")] == pytest.approx(tonnes)


@pytest.mark.parametrize(("pilot_nm3_h", "count"), [(190, 0), (192, 1)])
def test_gas_worth_under_a_tonne_passes(pilot_nm3_h, count):
    """191.05 Nm3 are worth one tonne."""
    hour = slice(40, 44)
    plant = boiler(but(3000, hour, 0), flow=but(1000, hour, pilot_nm3_h))
    assert len(plant.checks("gas_without_output")) == count


def test_a_dead_power_meter_is_one_item_and_a_missing_one_is_only_a_gap():
    assert raised(Mine().engine(power=0), *OF_ENGINES) == [("gas_without_output", "warning")]
    assert raised(Mine().engine(power=np.nan), *OF_ENGINES) == []


def test_a_days_gas_is_not_blamed_on_the_hours_in_which_the_engine_stood():
    plant = Mine().engine(power=but(1500, slice(0, 48), 0))
    plant.flow([12_000], "Nm3", "amount", "chp_flow", "chp", minutes=1440)
    assert raised(plant, "gas_without_output") == []


def stop(start_h, end_h=None, asset=""):
    return (pinned.Stoppage(start_ms=at(start_h), end_ms=end_h and at(end_h), asset=asset),)


@pytest.mark.parametrize(
    ("stoppages", "tonnes"),
    [
        (stop(10, 12, "flare"), [2 * GAS_T_PER_H]),
        (stop(10.1, 12.1), [1.75 * GAS_T_PER_H]),  # whole intervals only
        (stop(22), [2 * GAS_T_PER_H]),  # never ended
        (stop(10.1, 10.4, "flare"), []),
        (stop(10, 12, "another"), []),
    ],
)
def test_gas_during_a_stop_in_the_journal(stoppages, tonnes):
    found = Mine(stoppages=stoppages).checks("running_while_stopped")
    assert [check.tonnes for check in found] == pytest.approx(tonnes)


def test_a_stop_that_the_meters_confirm_passes_and_output_alone_does_not():
    hours = slice(40, 48)
    plant = Mine(stoppages=stop(10, 12, "chp"))
    plant.engine(flow=but(1000, hours, 0), power=but(1500, hours, 0))
    assert raised(plant, "running_while_stopped") == []
    (check,) = plant.engine(flow=but(1000, hours, 0)).checks("running_while_stopped")
    assert check.tonnes == pytest.approx(3)


def test_gas_to_a_stopped_engine_is_one_item():
    plant = Mine(stoppages=stop(10, 12, "chp")).engine(power=but(1500, slice(40, 48), 0))
    found = raised(plant, "running_while_stopped", *OF_ENGINES)
    assert found == [("running_while_stopped", "warning")]


def test_only_the_part_of_a_stop_in_the_period_is_in_the_fingerprint():
    plant = Mine()

    def of(stoppages):
        return fingerprint(replace(plant.pinned(), stoppages=stoppages), plant.readings)

    assert of(stop(22)) == of(stop(22, 30)) != of(stop(22, 23))
    assert of(stop(22)) != of(()) == of(stop(30, 40))


@pytest.mark.parametrize(("end_h", "count"), [(47, 0), (48, 1)])
def test_a_days_lng_counts_against_a_stop_only_if_the_whole_day_was_stopped(end_h, count):
    assert len(LngPlant(stoppages=stop(24, end_h)).checks("running_while_stopped")) == count


OF_LNG = ("mass_balance", "electricity_out_of_band")


@pytest.mark.parametrize(("lng_t", "blocks"), [(300, False), (300.03, False), (300.04, True)])
def test_methane_above_036_kg_for_each_nm3_blocks_the_year(lng_t, blocks):
    """800,000 Nm3 give 288 t, or 300 t of LNG at 96 %. 0.0379 t more a day are worth a tonne."""
    plant = LngPlant().daily("lng", "t", lng_t)
    assert raised(plant, *OF_LNG) == [("mass_balance", "blocking")] * blocks


@pytest.mark.parametrize(("lng_t", "count"), [(337.3, 0), (337.4, 1)])
def test_carbon_feed_gives_methane_too(lng_t, count):
    """50,000 Nm3 add 35.84 t, so that 337.33 t of LNG are possible."""
    plant = LngPlant(options={"carbon_feeding": True}).daily("carbon_feed", "Nm3", 50_000)
    plant.parameter("Q_CO2_BL", None, "Nm3", by_year=dict.fromkeys((2021, 2022, 2023), 2e7))
    assert len(plant.daily("lng", "t", lng_t).checks("mass_balance")) == count


def test_one_month_beyond_the_gas_only_warns():
    plant = LngPlant(days=60).daily("lng", "t", but(200, slice(31, 60), 310, 60))
    (check,) = plant.checks(*OF_LNG)
    assert (check.severity, check.spans) == ("warning", ((at(31 * 24), at(60 * 24)),))
    assert check.tonnes == pytest.approx(29 * 10 * 0.96 * 2.75)


def test_ten_times_the_lng_is_one_item():
    assert raised(LngPlant().daily("lng", "t", 2000), *OF_LNG) == [("mass_balance", "blocking")]


@pytest.mark.parametrize(
    ("mwh", "tonnes"), [(39, [1.3]), (39.5, []), (40, []), (600, []), (601, [1.3])]
)
def test_electricity_for_a_day_of_200_t_of_lng(mwh, tonnes):
    found = LngPlant().electricity(but(180, 4, mwh, 10)).checks("electricity_out_of_band")
    assert [check.tonnes for check in found] == pytest.approx(tonnes)


def test_standby_power_passes_and_a_day_without_any_is_only_missing():
    idle = LngPlant().daily("lng", "t", but(200, 4, 0, 10))
    assert raised(idle, *OF_LNG) == []
    dead = LngPlant().electricity(but(180, 4, 0, 10))
    assert raised(dead, *OF_LNG, "missing_input") == [("missing_input", "blocking")]


def test_electricity_is_added_up_over_the_assets_in_service():
    plant = LngPlant().electricity(30).asset("second", "electricity_use", days(last=9))
    plant.channel("more", "electricity", "MWh", "amount", [30] * 9, minutes=1440, asset="second")
    (check,) = plant.checks("electricity_out_of_band")
    assert check.spans == ((at(9 * 24), at(10 * 24)),)


@pytest.mark.parametrize(("feed_nm3", "count"), [(0, 1), (7_990, 1), (8_000, 0)])
def test_a_carbon_feed_under_one_percent_of_the_gas_warns(feed_nm3, count):
    plant = LngPlant(options={"carbon_feeding": True}).daily("carbon_feed", "Nm3", feed_nm3)
    plant.parameter("Q_CO2_BL", None, "Nm3", by_year=dict.fromkeys((2021, 2022, 2023), 2e7))
    assert len(plant.checks("carbon_feed_out_of_band")) == count


def test_coke_from_no_coal_fails_and_nothing_from_no_coal_passes():
    plant = LngPlant().daily("coal", "t", 0)
    assert raised(plant, "ratio_out_of_range") == [("ratio_out_of_range", "blocking")]
    plant.daily("coke", "t", 0).daily("co_products", "t", 0).daily("cog_generated", "Nm3", 0)
    assert raised(plant, "ratio_out_of_range") == []


@pytest.mark.parametrize(("made_t", "count"), [(0, 0), (156, 1)])
def test_co_products_where_the_baseline_had_none(made_t, count):
    plant = LngPlant().daily("co_products", "t", made_t)
    plant.parameters = [each for each in plant.parameters if each.symbol != "co_products_BL"]
    plant.parameter("co_products_BL", None, "t", by_year=dict.fromkeys((2021, 2022, 2023), 0))
    assert len(plant.checks("ratio_out_of_range", "unusual_parameter")) == count

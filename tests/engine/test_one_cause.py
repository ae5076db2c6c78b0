"""One cause gives one item, and two causes give two."""

import numpy as np
import pytest

from tests.engine.plants import PER_NM3_T, LngPlant, Mine, at, but, days


def logger(rows, value=np.nan, version="2"):
    """A flare and an engine for three days, whose five channels all hold `value` in these rows."""
    plant = Mine(days=3, version=version).methane(but(40, rows, value, 288))
    plant.flow(but(1000, rows, value, 288)).flame(but(900, rows, value, 288))
    return plant.engine(flow=but(800, rows, value, 288), power=but(1200, rows, value, 288))


@pytest.mark.parametrize("quarters", [1, 23, 24, 150])
def test_a_logger_outage_is_one_gap_whatever_its_length(quarters):
    (check,) = logger(slice(8, 8 + quarters)).checks("data_gap")
    assert check.channels == ("ch4", "chp_flow", "chp_power", "flame", "flow")
    assert check.spans == ((at(2), at(2 + quarters / 4)),)
    whole_t, left_t = (logger(rows).results().total["ER"] for rows in ([], slice(8, 8 + quarters)))
    assert check.tonnes == pytest.approx(whole_t - left_t)


def test_version_1_keeps_a_gap_for_each_asset():
    assert len(logger([8], version="1").checks("data_gap")) == 3


def test_an_outage_is_one_gap_though_its_channels_end_apart_or_an_asset_starts_within_it():
    plant = logger(slice(48, 144)).flame(but(900, slice(46, 146), np.nan, 288))
    assert len(plant.asset("chp", "cogeneration", days(first=2)).checks("data_gap")) == 1


def test_two_long_outages_and_gaps_of_unrelated_assets_stay_apart():
    assert len(logger([*range(8, 40), *range(100, 140)]).checks("data_gap")) == 2
    plant = logger([]).flame(but(900, [5], np.nan, 288)).engine(flow=but(800, [9], np.nan, 288))
    assert [check.channels for check in plant.checks("data_gap")] == [("chp_flow",), ("flame",)]


def test_an_outage_of_needed_inputs_is_one_block():
    plant = LngPlant().electricity(but(180, [3], np.nan, 10)).fuel(but(1, [3], np.nan, 10))
    (check,) = plant.checks("missing_input")
    assert check.channels == ("electricity", "fuel")


def test_a_fault_code_on_every_channel_is_one_item_and_its_tonnes_count_once():
    (check,) = logger(slice(8, 16), 32767).checks("impossible_value", "data_gap", "out_of_range")
    assert len(check.channels) == len(check.parts) == 5
    (gap,) = logger(slice(8, 16)).checks("data_gap")
    assert check.tonnes == pytest.approx(gap.tonnes)


def test_faults_at_other_times_stay_apart():
    plant = Mine().flow(but(1000, [8], 32767)).flame(but(900, [20], 32767))
    assert len(plant.checks("impossible_value")) == 2


def test_a_counters_reset_is_not_also_a_gap():
    plant = Mine().counter(but(250, [9], -400_000))
    assert [check.code for check in plant.checks("counter_reset", "data_gap")] == ["counter_reset"]


def test_a_long_dropout_is_not_also_a_coarse_reading():
    dial = 500_000 + 250.0 * np.arange(193)
    dial[10:130] = 0
    plant = Mine(days=2).flow(dial, "Nm3", "counter")
    codes = [check.code for check in plant.checks("counter_dropout", "coarse_readings")]
    assert codes == ["counter_dropout"]


@pytest.mark.parametrize(("version", "items"), [("1", 3), ("2", 1)])
def test_a_weekly_meters_lapses_are_one_item(version, items):
    calibrations = [(f"2024-01-{day:02}", 0) for day in (1, 9, 17, 25)]  # each a day late
    plant = Mine(days=28, version=version)
    plant.meter("M", *calibrations, calibration_months=None, calibration_days=7)
    late = plant.flow(1000, meter="M").checks("calibration_late")
    assert len(late) == items
    assert sum(check.tonnes for check in late) == pytest.approx(3 * 24_000 * PER_NM3_T * 0.02)


def test_two_meters_lapses_are_two_items():
    plant = Mine().meter("M", ("2024-01-02", 0)).meter("N", ("2024-01-02", 0))
    assert len(plant.flow(1000, meter="M").methane(40, meter="N").checks("calibration_late")) == 2

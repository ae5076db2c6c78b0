"""Readings that cannot be true are left out, and raise one item each."""

import numpy as np
import pytest

from calculations.engine import inputs as pinned
from calculations.engine.fault_codes import fault_codes
from calculations.engine.fingerprint import fingerprint
from tests.engine.plants import PER_NM3_T, LngPlant, Mine, at, but, wavy

ON_READINGS = ("impossible_value", "data_gap", "out_of_range", "value_spike", "coarse_readings")


def credited_nm3(plant):
    return pytest.approx(plant.results().total["ER"] / PER_NM3_T)


def ranged(**terms):
    return Mine().meter("M", **{"range_low": 0, "range_high": 2000, "unit": "Nm3/h"} | terms)


@pytest.mark.parametrize(
    ("value", "volume_nm3", "code"),
    [(2100, 25_100, "out_of_range"), (2101, 23_000, "impossible_value")],
)
def test_a_reading_may_exceed_its_meters_range_by_5_percent_of_the_span(value, volume_nm3, code):
    plant = ranged().flow(but(1000, slice(4, 8), value), meter="M")
    assert credited_nm3(plant) == volume_nm3
    (check,) = plant.checks(*ON_READINGS)
    assert (check.code, check.spans) == (code, ((at(1), at(2)),))
    assert "the range of meter M is 0 Nm³/h to 2,000 Nm³/h" in check.message


@pytest.mark.parametrize(("value", "is_missing"), [(425, False), (424, True), (0, False)])
def test_below_the_range_too_but_for_a_standstill(value, is_missing):
    plant = ranged(range_low=500).flow(but(1000, [4], value), meter="M")
    assert bool(plant.checks("impossible_value")) == is_missing


def test_a_range_holds_in_its_own_unit_and_names_the_slip():
    plant = ranged().flow(1000, unit="Nm3/min", meter="M")
    assert plant.results().claimable == 0
    (check,) = plant.checks(*ON_READINGS)
    assert "a factor of 60: were values in Nm³/h entered as Nm³/min?" in check.message
    assert [(cure.kind, cure.key) for cure in check.cures[:2]] == [
        ("channel", "flow"),
        ("meter", "M"),
    ]


def test_a_range_holds_only_while_its_meter_is_installed():
    plant = ranged().flow(3000)
    served = (pinned.Installation(meter="M", start_ms=at(6)),)
    plant.channels["flow"] = pinned.Channel(
        key="flow",
        input="normal_flow",
        unit="Nm3/h",
        reading="rate",
        asset="flare",
        installations=served,
    )
    assert credited_nm3(plant) == 18_000


def test_where_doubt_runs_the_other_way_a_reading_above_the_range_counts_and_warns():
    plant = ranged().flow(3000, meter="M")
    plant.text = plant.text.replace("[guards]\n", '[guards]\nabove_range = "counts"\n')
    assert credited_nm3(plant) == 72_000
    assert [check.code for check in plant.checks(*ON_READINGS)] == ["out_of_range"]


@pytest.mark.parametrize(("rise", "volume_nm3"), [(525, 24_275), (526, 23_750)])
def test_a_counters_rise_is_held_against_a_range_per_hour(rise, volume_nm3):
    assert credited_nm3(ranged().counter(but(250, [9], rise), meter="M")) == volume_nm3


def test_a_counters_reading_is_held_against_its_dial():
    plant = ranged(range_high=999_999, unit="Nm3")
    dial = 500_000 + 250.0 * np.arange(97)
    dial[[9, 10]] = 7_000_000
    plant.flow(dial, "Nm3", "counter", meter="M")
    assert credited_nm3(plant) == 24_000
    assert "ignored" in plant.checks("impossible_value")[0].message


@pytest.mark.parametrize(
    "code",
    [
        *(32767, -32768, 65535, 2147483647, 4294967295, -4294967295, 3.4028235e38, -3.4e38),
        *(3276.7, 6553.5, 429496.7295, 4.29497e9, float(np.float32(3276.7))),
    ],
)
def test_fault_codes(code):
    assert fault_codes(np.array([1000, code, 1000, 0]), 3).tolist() == [False, True, False, False]


@pytest.mark.parametrize("value", [32766, 65536, 3276.9, 327_670, 4_294_000_000, 2147.48])
def test_other_large_values_are_no_fault_codes(value):
    assert not fault_codes(np.array([10, value, 10]), 3).any()


@pytest.mark.parametrize(
    ("others", "is_code"), [([1092.2], True), ([1092.3], False), ([0, -5], True), ([], True)]
)
def test_a_fault_code_is_over_three_times_the_median_of_the_others_above_zero(others, is_code):
    assert fault_codes(np.array([3276.7, 3276.7, *others]), 3)[0] == is_code


def test_a_fault_code_is_one_item_with_the_tonnes_that_it_lost():
    plant = Mine().flow(but(1000, slice(8, 16), 4294967295))
    assert credited_nm3(plant) == 22_000
    (check,) = plant.checks(*ON_READINGS)
    assert check.code == "impossible_value"
    assert "4,294,967,295" in check.message
    assert check.tonnes == pytest.approx(2000 * PER_NM3_T)


def test_version_1_still_counts_a_fault_code():
    assert credited_nm3(Mine(version="1").flow(but(1000, [8], 32767))) == 23_750 + 32767 / 4


@pytest.mark.parametrize("rows", [[0], [0, 1], [40, 41, 42], [95, 96]])
def test_a_counters_fault_codes_are_passed_over(rows):
    dial = 500_000 + 250.0 * np.arange(97)
    dial[rows] = 4294967295
    plant = Mine().flow(dial, "Nm3", "counter")
    lost_nm3 = 0 if rows[0] == 40 else 250 * len(rows)
    assert credited_nm3(plant) == 24_000 - lost_nm3
    codes = [c.code for c in plant.checks(*ON_READINGS, "counter_reset", "counter_jump")]
    assert codes == ["impossible_value"]


def test_a_counter_is_followed_past_fault_codes_at_the_periods_end():
    dial = 500_000 + 250.0 * np.arange(110)
    dial[95:99] = 4294967295
    plant = Mine().flow(dial, "Nm3", "counter")
    assert credited_nm3(plant) == 24_000
    run = plant.calculation()
    assert fingerprint(run.inputs, run.readings) == fingerprint(plant.pinned(), plant.readings)


@pytest.mark.parametrize(("degrees", "is_missing"), [(-60, False), (-60.1, True)])
def test_gas_below_minus_60_degrees_is_impossible(degrees, is_missing):
    plant = Mine().line_flow(temperature=degrees)
    assert bool(plant.checks("impossible_value")) == is_missing
    assert (plant.results().claimable == 0) == is_missing


@pytest.mark.parametrize(("degrees", "volume_nm3"), [(2000, 24_000), (2001, 0)])
def test_a_flame_above_2000_degrees_is_impossible(degrees, volume_nm3):
    assert credited_nm3(Mine().flame(degrees)) == volume_nm3


def test_an_impossible_temperature_names_the_unit_that_would_fit():
    plant = Mine().line_flow(temperature=15, of_temperature={"unit": "K", "plausible_high": 60})
    (check,) = plant.checks(*ON_READINGS)
    assert "It read 15 K; possible is 213.15 K or more." in check.message
    assert "Were values in °C entered as K?" in check.message


@pytest.mark.parametrize(("rise", "volume_nm3"), [(25_000, 48_750), (25_001, 23_750)])
def test_with_no_max_rate_a_rise_over_100_times_the_median_is_a_gap(rise, volume_nm3):
    plant = Mine().counter(but(250, [9], rise))
    assert credited_nm3(plant) == volume_nm3
    expected = ["counter_jump"] if rise > 25_000 else []
    assert [check.code for check in plant.checks("counter_jump", "data_gap")] == expected


def test_the_median_leaves_out_a_standstill_and_gives_way_to_max_rate():
    assert credited_nm3(Mine().counter(but(0, [3, 4, 5], 250))) == 750
    assert credited_nm3(Mine().counter(but(1, [9], 400), max_rate=2000)) == 495
    assert credited_nm3(Mine().counter([0] * 96)) == 0


@pytest.mark.parametrize(("hours", "volume_nm3"), [(36, 36_000), (36.25, 0)])
def test_a_mines_rate_that_covers_over_36_hours_is_missing(hours, volume_nm3):
    plant = Mine(days=2).flow([1000], minutes=hours * 60)
    assert credited_nm3(plant) == volume_nm3
    (check,) = plant.checks("coarse_readings")
    assert ("count as missing" in check.message) == (hours > 36)


def test_a_long_amount_counts_as_does_a_long_rate_that_a_substitution_takes():
    assert credited_nm3(Mine(days=2).flow([9000], "Nm3", "amount", minutes=48 * 60)) == 9000
    plant = Mine(days=2).flow([]).flow([1000], key="hand", minutes=48 * 60, journal=True)
    plant.substitute("journal", 0, 48, target="flow", channel="hand")
    assert credited_nm3(plant) == 48_000
    assert not plant.checks("coarse_readings")


def test_an_impossible_emission_reading_still_blocks():
    plant = LngPlant().electricity(but(180, [3], 65535, count=10))
    assert plant.results().claimable == 0
    assert len(plant.checks("impossible_value", "missing_input")) == 2


@pytest.mark.parametrize(
    ("values", "blocks"),
    [
        (np.cumsum(wavy(250, 48)), True),
        (np.cumsum(wavy(250, 47)), False),
        (np.cumsum(but(250, [30], -1)), False),  # it falls once
        (np.cumsum([250] * 49 + [0] * 47), True),  # 48 of 95 steps rise
        (np.cumsum([250] * 48 + [0] * 48), False),
        (np.where(np.arange(96) == 9, 4294967295, np.cumsum(wavy(250))), True),
    ],
)
def test_a_running_total_read_as_a_rate_blocks(values, blocks):
    plant = Mine().flow(values)
    assert [c.severity for c in plant.checks("looks_like_counter")] == ["blocking"] * blocks
    assert (plant.results().claimable == 0) == blocks


def test_a_running_total_is_one_item_even_beyond_its_meters_range():
    plant = ranged().flow(np.cumsum(wavy(1000)), meter="M")
    assert [c.code for c in plant.checks("looks_like_counter", *ON_READINGS)] == [
        "looks_like_counter"
    ]


def test_an_excluded_running_total_blocks_no_more():
    plant = Mine().flow(np.cumsum(wavy(250))).substitute("exclude", 0, 24, target="flow")
    assert not plant.checks("looks_like_counter")

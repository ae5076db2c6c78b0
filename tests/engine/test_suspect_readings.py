"""The checks on readings that overlap, disagree, or move too little or too much."""

import numpy as np
import pytest

from calculations.engine.errors import CalculationError
from calculations.engine.inputs import Estimate, OpenQuestion
from monitoring.questions import UNKNOWN_UNIT
from tests.engine.cases import readings_of
from tests.engine.plants import PER_NM3_T, LngPlant, Mine, at, but, wavy


def two_readings(first_ends_h, unit, reading, value):
    mine = Mine().flow(0, unit, reading)
    mine.readings["flow"] = readings_of([at(0), at(10)], [at(first_ends_h), at(20)], [value] * 2)
    return mine


@pytest.mark.parametrize(
    ("first_ends_h", "unit", "reading", "volume", "overlaps"),
    [
        (10, "Nm3/h", "rate", 24_000, False),
        (11, "Nm3/h", "rate", 24_000, False),  # an eleventh of the reading: its stamp drifted
        (11.5, "Nm3/h", "rate", 24_000, True),
        (11, "Nm3", "amount", 2400, False),
        (12, "Nm3", "amount", 1000 + 1200, True),  # ten of its twelve hours are left
    ],
)
def test_no_time_counts_twice_and_an_overlap_of_over_a_tenth_warns(
    first_ends_h, unit, reading, volume, overlaps
):
    mine = two_readings(first_ends_h, unit, reading, 1200)
    assert mine.results().total["ER"] == pytest.approx(volume * PER_NM3_T)
    expected = [((at(10), at(first_ends_h)),)] if overlaps else []
    assert [check.spans for check in mine.checks("readings_overlap")] == expected


def test_a_rate_that_covers_no_time_is_refused():
    mine = Mine()
    mine.readings["flow"] = readings_of([at(1)], [at(1)], [1200])
    with pytest.raises(CalculationError, match="cover no time"):
        mine.results()


@pytest.mark.parametrize(
    ("by_hand", "terms", "percent"),
    [
        (1050, {}, None),
        (1051, {}, 5.1),
        (950, {}, None),
        (949, {}, 5.1),
        (1100, {"tolerance_percent": 10}, None),
        (1101, {"tolerance_percent": 10}, 10.1),
    ],
)
def test_a_hand_reading_may_differ_from_the_logger_by_its_tolerance(by_hand, terms, percent):
    mine = Mine().flow([1000, by_hand, 1000], key="rounds", minutes=480, journal=True, **terms)
    found = [(check.spans, check.size) for check in mine.checks("journal_mismatch")]
    assert found == ([(((at(8), at(16)),), pytest.approx(percent))] if percent else [])
    assert mine.results().total["ER"] == pytest.approx(24_000 * PER_NM3_T)


@pytest.mark.parametrize(("blanks", "compared"), [(1, True), (2, False)])
def test_a_hand_reading_is_compared_where_the_logger_covers_98_percent(blanks, compared):
    mine = Mine().flow(but(1000, slice(0, blanks), np.nan))
    mine.flow([2000], key="rounds", minutes=24 * 60, journal=True)
    assert bool(mine.checks("journal_mismatch")) == compared


def warned_of(plant, code):
    return {key for check in plant.checks(code) for key in check.channels}


@pytest.mark.parametrize(
    ("minutes", "repeats", "frozen"),
    [(15, 23, False), (15, 24, True), (60, 11, False), (60, 12, True)],
)
def test_a_value_is_frozen_after_six_hours_and_twelve_readings(minutes, repeats, frozen):
    flow = wavy(1000, 24 * 60 // minutes)
    flow[:repeats] = 1000
    assert ("flow" in warned_of(Mine().flow(flow, minutes=minutes), "frozen_value")) == frozen


@pytest.mark.parametrize(
    ("swing", "quarters", "warns"), [(0.04, 96, True), (0.06, 96, False), (0.04, 95, False)]
)
def test_a_gas_temperature_must_move_a_little_in_a_whole_day(swing, quarters, warns):
    mine = Mine().methane(wavy(40)).flame(wavy(900))
    mine.line_flow(wavy(1013), temperature=swing * (np.arange(quarters) % 2))
    mine.channel("flow", "flow", "m3/h", "rate", wavy(1000), asset="flare")
    said = [check.message for check in mine.checks("frozen_value")]
    assert ["hardly moved" in message for message in said] == [True] * warns


@pytest.mark.parametrize(
    ("days", "lng", "warns"),
    [(12, wavy(200, 12), True), (11, wavy(200, 11), False), (12, 200, False)],
)
def test_electricity_may_stay_the_same_only_while_the_lng_does(days, lng, warns):
    plant = LngPlant(days).daily("lng", "t", lng)
    assert ("electricity" in warned_of(plant, "frozen_value")) == warns


@pytest.mark.parametrize(("value", "warns"), [(1250, False), (1251, True)])
def test_a_spike_leaps_by_over_a_quarter_of_the_mean(value, warns):
    # With the spike in it, a quarter of the mean is 250.65.
    assert bool(Mine().flow(but(1000, 40, value)).checks("value_spike")) == warns


def test_a_channel_needs_a_meter_or_another_source():
    mine = Mine().meter("FT").flow(1000, meter="FT").methane(40, other_source="laboratory")
    assert warned_of(mine, "meter_missing") == {"flame"}
    assert not mine.meter("TT").flame(900, meter="TT").checks("meter_missing")


def test_a_channels_meter_must_be_in_the_register():
    with pytest.raises(CalculationError, match="names the meter FT"):
        Mine().flow(1000, meter="FT").results()


@pytest.mark.parametrize(("version", "claimable"), [("1", 124), ("2", 0)])
def test_an_open_question_blocks_under_guards(version, claimable):
    asked = UNKNOWN_UNIT(column="Q", stated="cbm", own="Nm3/h", channel="flow")
    question = OpenQuestion(
        delivery=1, source="log.csv", message=asked, channels=("flow",), spans=((at(0), at(6)),)
    )
    mine = Mine(version=version, questions=(question,))
    assert (warned_of(mine, "delivery_in_doubt"), mine.results().claimable) == ({"flow"}, claimable)


@pytest.mark.parametrize(("start_h", "warns"), [(23, True), (24, False)])
def test_estimated_readings_count_and_warn_if_they_lie_in_the_period(start_h, warns):
    mine = Mine(estimates=(Estimate(channel="flow", spans=((at(start_h), at(30)),)),))
    assert (bool(mine.checks("estimated_readings")), mine.results().claimable) == (warns, 124)


def test_gaps_in_different_minutes_of_one_interval_both_count():
    mine = Mine()
    mine.flow(but(1000, 0, np.nan, 288), minutes=5).methane(but(40, 1, np.nan, 288), minutes=5)
    assert mine.results().total["ER"] == pytest.approx((24_000 - 1000 / 6) * PER_NM3_T)


@pytest.mark.parametrize(("february_t", "warns"), [(0.005, False), (0.004, True), (0, False)])
def test_a_fuel_may_change_200_fold_from_one_month_to_the_next(february_t, warns):
    plant = LngPlant(60).fuel(but(1, slice(31, 60), february_t, 60))
    assert warned_of(plant, "unusual_change") == ({"fuel"} if warns else set())


@pytest.mark.parametrize(("leaked_kg", "warns"), [(1, False), (0, True)])
def test_a_month_of_lng_with_a_leak_that_shows_nothing_warns(leaked_kg, warns):
    plant = LngPlant(options={"carbon_feeding": True}).daily("carbon_feed", "Nm3", 40_000)
    plant.parameter("Q_CO2_BL", None, "Nm3", by_year=dict.fromkeys((2021, 2022, 2023), 2e7))
    plant.asset("leak", "feed_leak").parameter("GWP", 273, "t/t", asset="leak")
    plant.daily("mass", "kg", but(0, 4, leaked_kg, 10), asset="leak")
    assert warned_of(plant, "no_consumption") == ({"mass"} if warns else set())


@pytest.mark.parametrize(("hours", "warns"), [(24, False), (0, True)])
def test_a_month_of_lng_with_no_operating_hours_warns(hours, warns):
    plant = LngPlant().asset("valves", "pipeline_equipment", type="valves")
    plant.parameter("count", 500, "1", asset="valves").daily("hours", "h", hours)
    assert warned_of(plant, "no_consumption") == ({"hours"} if warns else set())

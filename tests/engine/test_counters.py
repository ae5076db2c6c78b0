"""A counter's rules, each on both sides of its threshold. The volumes are added up by hand."""

from datetime import date

import numpy as np
import pytest
from msgspec.structs import replace

from calculations.engine.inputs import Installation
from tests.engine.plants import PER_NM3_T, Mine, at

NAN = np.nan


def counted(dial, hours=6, days=1, **terms):
    """Return the Nm3 credited, and the counter's faults, for a dial read every few hours."""
    return outcome(Mine(days=days).flow(dial, "Nm3", "counter", minutes=hours * 60, **terms))


def outcome(mine):
    results = mine.results()
    faults = {check.code for check in results.checks if check.code.startswith("counter_")}
    return round(results.total["ER"] / PER_NM3_T, 6), faults


@pytest.mark.parametrize(
    ("third", "volume", "faults"), [(2600, 2400, set()), (2601, 1799, {"counter_jump"})]
)
def test_a_rise_may_reach_max_rate_and_no_more(third, volume, faults):
    # 100 Nm3/h allow 600 in a step. With 601 that step is lost, and the next rises by 599.
    assert counted([1400, 2000, third, 3200, 3800], max_rate=100) == (volume, faults)


def test_a_rise_across_blanks_is_real_and_is_held_to_the_rate_of_all_its_time():
    assert counted([1000, NAN, NAN, NAN, 3400], max_rate=100) == (2400, set())
    assert counted([1000, NAN, NAN, NAN, 3401], max_rate=100) == (0, {"counter_jump"})


@pytest.mark.parametrize(
    ("dial", "volume", "fault"),
    [
        # Back 24 hours after the first low reading: 1,000 to 1,300.
        ([1000, 1100, 800, 850, 900, 950, 1100, 1200, 1300], 300, "counter_dropout"),
        # Back after 30 hours, by small steps: 100, and 800 to 1,300.
        ([1000, 1100, 800, 850, 900, 950, 1000, 1100, 1300], 600, "counter_reset"),
        # Back after 30 hours, in a step of over half of 1,100, and of exactly half.
        ([1000, 1100, 0, 0, 0, 0, 549, 1100, 1300], 300, "counter_dropout"),
        ([1000, 1100, 0, 0, 0, 0, 550, 1100, 1300], 1400, "counter_reset"),
    ],
)
def test_low_readings_are_ignored_if_the_counter_is_soon_back_or_leaps_back(dial, volume, fault):
    assert counted(dial, days=2) == (volume, {fault})


@pytest.mark.parametrize(
    ("after", "volume", "fault"), [(1100, 300, "counter_spike"), (1099, 4201, "counter_reset")]
)
def test_a_high_reading_is_ignored_if_the_next_is_no_lower_than_the_one_before(
    after, volume, fault
):
    assert counted([1000, 1100, 5000, after, 1300]) == (volume, {fault})


@pytest.mark.parametrize(
    ("after", "terms", "volume", "faults"),
    [
        (550, {"max_rate": 100}, 800, set()),  # 50 to the wrap and 550 after it are 6 h × 100
        (551, {"max_rate": 100}, 200, {"counter_reset"}),
        (49, {}, 299, set()),  # 99 is under 1 % of the dial
        (50, {}, 200, {"counter_reset"}),
    ],
)
def test_a_counter_wraps_only_by_a_rise_that_it_can_make(after, terms, volume, faults):
    dial = [9850, 9950, after, after + 50, after + 100]
    assert counted(dial, wraps_at=10_000, **terms) == (volume, faults)


@pytest.mark.parametrize(
    ("dial", "volume"),
    [
        # At midnight the logger writes the day's closing total: 400 + 440.
        ([390, 100, 200, 300, 400, 110, 220, 330, 440], 840),
        # At midnight it writes zero, and the last six hours of each day are never seen: 300 + 330.
        ([0, 100, 200, 300, 0, 110, 220, 330, 0], 630),
        # A count that only starts anew late in the day is whole too: 400 + 440.
        ([390, NAN, NAN, 300, 400, NAN, 220, NAN, 440], 840),
    ],
)
def test_a_daily_counter_counts_from_zero_at_midnight(dial, volume):
    assert counted(dial, days=2, restarts="daily") == (volume, set())


def test_a_scheduled_restart_leaves_no_gap_but_an_undeclared_one_does():
    dial = [0, 100, 200, 300, 400, 110, 220, 330, 390]
    declared = Mine(days=2).flow(dial, "Nm3", "counter", minutes=360, restarts="daily")
    assert (outcome(declared), declared.checks("data_gap")) == ((790, set()), [])
    assert counted(dial, days=2) == (680, {"counter_reset"})


def test_a_daily_counter_that_falls_within_a_day_was_reset():
    assert counted([0, 200, 400, 50, 150], restarts="daily") == (500, {"counter_reset"})


def test_the_end_of_a_day_that_was_not_read_is_a_gap():
    dial = [0, 100, NAN, NAN, NAN, 110, 220, 330, 440]
    mine = Mine(days=2).flow(dial, "Nm3", "counter", minutes=360, restarts="daily")
    assert outcome(mine) == (540, set())
    assert [check.spans for check in mine.checks("data_gap")] == [((at(6), at(24)),)]


def test_a_daily_counter_restarts_at_the_projects_midnight():
    # Midnight in Dhaka is 18:00 UTC, so 2 January runs from the fourth reading to the eighth.
    dial = [100, 200, 300, 400, 110, 220, 330, 440, 120]
    day = date(2024, 1, 2)
    mine = Mine(days=2, time_zone="Asia/Dhaka", first_day=day, last_day=day)
    assert outcome(mine.flow(dial, "Nm3", "counter", minutes=360, restarts="daily")) == (440, set())


@pytest.mark.parametrize(
    ("restarts", "volume", "faults"), [("monthly", 3340, set()), ("", 3220, {"counter_reset"})]
)
def test_a_monthly_counter_counts_from_zero_on_the_first(restarts, volume, faults):
    dial = [*range(0, 3101, 100), 120, 240]  # 31 days of 100, and two of 120
    assert counted(dial, hours=24, days=33, restarts=restarts) == (volume, faults)


@pytest.mark.parametrize(
    ("closing", "opening", "volume"), [(1150, 70_000, 390), (1150, None, 350), (None, None, 300)]
)
def test_two_meters_dials_are_never_subtracted(closing, opening, volume):
    mine = Mine().meter("old").meter("new")
    mine.flow([1000, 1100, 70_040, 70_140, 70_240], "Nm3", "counter", minutes=360)
    swap = (
        Installation(meter="old", end_ms=at(9), closing_reading=closing),
        Installation(meter="new", start_ms=at(9), opening_reading=opening),
    )
    mine.channels["flow"] = replace(mine.channels["flow"], installations=swap)
    assert outcome(mine) == (volume, set())

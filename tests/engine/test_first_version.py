"""The rules that differ under version 1, which has no guards and keeps its checks."""

import numpy as np
import pytest

from tests.engine.plants import PER_NM3_T, Mine, at, but


def out_of_range(mine):
    return [check.message for check in mine.checks("out_of_range")]


@pytest.mark.parametrize(
    ("value", "limits", "said"),
    [
        (1200, {"plausible_high": 1200}, None),
        (1201, {"plausible_high": 1200}, "It read 1,201 Nm³/h; plausible is up to 1,200"),
        (800, {"plausible_low": 800}, None),
        (799, {"plausible_low": 800}, "It read 799 Nm³/h; plausible is from 800"),
    ],
)
def test_a_channels_own_limits_warn(value, limits, said):
    messages = out_of_range(Mine(version="1").flow(but(1000, 5, value), **limits))
    assert [said in message for message in messages] == [True] * bool(said)


@pytest.mark.parametrize(("value", "warns"), [(1500, False), (3000, True)])
def test_a_reading_beyond_its_meters_range_warns_and_counts(value, warns):
    mine = Mine(version="1").meter("FT", range_low=0, range_high=1500, unit="Nm3/h")
    mine.flow(but(1000, 5, value), meter="FT")
    assert bool(out_of_range(mine)) == warns
    assert mine.results().total["ER"] == pytest.approx((23_750 + value / 4) * PER_NM3_T)


def test_a_range_in_a_unit_that_does_not_fit_says_nothing():
    mine = Mine(version="1").meter("FT", range_high=5, unit="bar").flow(1000, meter="FT")
    assert out_of_range(mine) == []


def test_a_low_pressure_may_be_a_gauge_reading_and_a_high_one_a_wrong_unit():
    (low,) = out_of_range(Mine(version="1").line_flow(pressure=50))
    (high,) = out_of_range(Mine(version="1").line_flow(pressure=1_013_000))
    assert ("gauge" in low, "gauge" in high, "factor of about 1,000" in high) == (True, False, True)


@pytest.mark.parametrize(("share", "volume"), [(100, 24_375), (100.1, 23_750)])
def test_a_share_over_100_percent_is_missing(share, volume):
    mine = Mine(version="1").methane(but(40, 5, share))
    assert mine.results().total["ER"] == pytest.approx(volume * PER_NM3_T)
    assert bool(mine.checks("impossible_value")) == (share > 100)


@pytest.mark.parametrize(("quarters", "items"), [(23, 1), (24, 2)])
def test_an_outage_of_six_hours_is_an_item_of_its_own(quarters, items):
    flow = but(1000, [*range(quarters), 90], np.nan)
    gaps = Mine(version="1").flow(flow).checks("data_gap")
    assert len(gaps) == items
    assert gaps[0].spans[0] == (at(0), at(quarters / 4))

"""Which sizes, subjects and times an earlier check's explanation reaches to."""

import pytest
from msgspec.structs import replace

from calculations.engine import explained
from calculations.engine.results import Event, make_check
from projects.messages import Quantity
from tests.engine.test_explained import READ, check, left

ALL_OPEN = {"gas": [[0, 10]]}


def saying(value):
    what = READ(channel="Engine 2", value=value)
    return make_check("new_kind", "warning", what, channels=("gas",), spans=((0, 10),))


def test_a_check_covers_all_of_itself():
    assert left([check((0, 10), (20, 30))], check((0, 10), (20, 30))) == {}


def test_a_check_covers_no_other_time():
    assert left([check((20, 30))], check((0, 10))) == ALL_OPEN


def test_a_check_about_one_meter_does_not_cover_another():
    assert left([check((0, 10), meter="FT-1")], check((0, 10), meter="FT-2")) == ALL_OPEN


def test_a_check_with_no_channel_and_no_time_covers_only_its_own_asset():
    earlier = [check(channels=(), asset="flare")]
    assert left(earlier, check(channels=(), asset="flare", value=49)) == {}
    assert list(left(earlier, check(channels=(), asset="engine", value=49))) == [""]


def test_a_stated_size_counts_instead_of_the_numbers_in_the_message():
    earlier = [check((0, 10), size=100)]
    assert left(earlier, check((0, 10), size=109, value=4800)) == {}
    assert left(earlier, check((0, 10), size=111)) == ALL_OPEN


def test_an_unchanged_event_stays_covered_when_the_whole_has_grown():
    january, february = Event(0, 10, {"Eff": 48}), Event(10, 20, {"Eff": 90})
    earlier = check((0, 20), events=(january,))
    now = check((0, 20), events=(january, february), value=90)
    assert left([earlier], now) == {"gas": [[10, 20]]}


@pytest.mark.parametrize(
    ("before", "near", "far"),
    [
        (50.0, 54.0, 56.0),
        ((50.0, 200.0), (50.0, 219.0), (50.0, 221.0)),
        (Quantity(50, "%"), 54.0, 56.0),
        (Quantity(50, "%"), (46.0, 54.0), (46.0, 56.0)),
    ],
    ids=["number", "list", "worded differently", "more numbers"],
)
def test_each_number_in_a_message_is_held_to_a_tenth(before, near, far):
    assert left([saying(before)], saying(near)) == {}
    assert left([saying(before)], saying(far)) == ALL_OPEN


def test_an_estimate_for_the_set_up_may_grow_with_the_period():
    earlier, now = check(tonnes=10), check(tonnes=100)
    assert explained.more_is_at_stake([earlier], now)
    assert not explained.more_is_at_stake([earlier], replace(now, tonnes_estimated=True))

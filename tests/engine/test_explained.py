"""What part of a check an earlier one covers, for any kind of check."""

import pytest
from msgspec.structs import replace

from calculations.engine import explained
from calculations.engine.checks.causes import likely_slip
from calculations.engine.results import Event, make_check
from projects.messages import Quantity, message_template

READ = message_template("test.explained", "{channel} read {value} on 3 Jan 2024.")


def check(*spans, value=48, channels=("gas",), **more):
    what = READ(channel="Engine 2", value=Quantity(value, "%"))
    return make_check("new_kind", "warning", what, channels=channels, spans=spans, **more)


def as_first_released(new):
    return replace(new, what=None, size=None, events=(), topic="")


def left(earlier, now):
    covered = explained.joined(explained.covered_by(each, now) for each in earlier)
    rest = explained.without(explained.extent_of(now), covered)
    return {channel: when.tolist() for (_, channel), when in rest.items()}


def test_a_key_is_the_one_that_the_first_release_gave():
    facts = ("flame_temperature", "")
    found = make_check("cold_flare", "warning", "", asset="flare", spans=((1, 2),), facts=facts)
    assert found.key == "cold_flare-e0efa2857aed72b8"


@pytest.mark.parametrize("stored", [lambda each: each, as_first_released])
class TestAnEarlierCheck:
    def test_leaves_only_the_new_event_open(self, stored):
        earlier = stored(check((0, 10), (20, 30), facts=("Eff", "")))
        now = check((0, 10), (20, 35), (50, 60), facts=("Eff", ""))
        assert left([earlier], now) == {"gas": [[30, 35], [50, 60]]}

    def test_covers_fewer_events_but_not_one_that_is_much_shorter(self, stored):
        earlier = [stored(check((0, 100), (200, 300)))]
        assert left(earlier, check((209, 300))) == {}
        assert left(earlier, check((0, 100), (211, 300))) == {"gas": [[211, 300]]}

    @pytest.mark.parametrize(
        ("value", "holds"), [(52.7, True), (43.3, True), (53, False), (43, False), (48163, False)]
    )
    def test_covers_a_size_within_a_tenth(self, stored, value, holds):
        assert (not left([stored(check((0, 10)))], check((0, 10), value=value))) == holds

    def test_covers_no_other_subject(self, stored):
        earlier = [stored(check((0, 10), facts=("E", "Pb"), asset="one"))]
        assert left(earlier, check((0, 10), facts=("E", "Cd"), asset="one"))
        assert left(earlier, check((0, 10), facts=("E", "Pb"), asset="two"))
        both = check((0, 10), facts=("E", "Pb"), asset="one", channels=("air", "gas"))
        assert left(earlier, both) == {"air": [[0, 10]]}


def test_each_event_is_held_to_its_own_size():
    def months(january, february):
        return check((0, 20), events=(Event(0, 10, january), Event(10, 20, february)))

    earlier = [months({"Eff": 48}, {"Eff": 49, "tonnes": 10})]
    assert left(earlier, months({"Eff": 48}, {"Eff": 49000})) == {"gas": [[10, 20]]}
    assert left(earlier, months({"Eff": 48}, {"tonnes": 12.6})) == {"gas": [[10, 20]]}
    assert left(earlier, months({"Eff": 48}, {"tonnes": 12.4})) == {}
    assert left(earlier, months({"Eff": 48}, {"tonnes": 2})) == {}


def test_explanations_follow_their_items_into_a_group_and_out_of_it():
    gas, air = check((0, 10)), check((5, 20), channels=("air",))
    group = check((0, 20), value=2, channels=("air", "gas"), parts=(gas, air))
    assert left([gas, air], group) == {}
    assert left([gas], group) == {"air": [[5, 20]]}
    assert left([group], air) == {}
    assert left([group], check((0, 20))) == {"gas": [[10, 20]]}


@pytest.mark.parametrize(
    ("before", "now", "reopens"),
    [(100, 124, False), (100, 126, True), (100, 3, False), (0.1, 1, False), (None, 500, False)],
)
def test_tonnes_reopen_a_check_once_they_grow_by_a_quarter_and_a_tonne(before, now, reopens):
    earlier = [check((0, 10), tonnes=before)]
    assert explained.more_is_at_stake(earlier, check((0, 10), tonnes=now)) == reopens


@pytest.mark.parametrize(
    ("value", "factor"),
    [(36_000, "1,000"), (48_163, "1,000"), (0.36, "100:"), (360, "10:"), (48, None), (0, None)],
)
def test_the_likely_slip_is_the_power_of_ten_that_gives_a_usual_value(value, factor):
    cause = likely_slip(value, 25, 45)
    assert f"about {factor}" in str(cause) if factor else cause is None


def test_a_measured_fact_may_move_a_little_but_a_name_may_not():
    earlier = [check((0, 10), facts="Filled with 40.12 % of PM2.5")]
    assert left(earlier, check((0, 10), facts="Filled with 40.3 % of PM2.5")) == {}
    assert left(earlier, check((0, 10), facts="Filled with 60.3 % of PM2.5"))
    assert left(earlier, check((0, 10), facts="Filled with 40.12 % of PM2.6"))

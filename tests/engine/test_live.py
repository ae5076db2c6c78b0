"""The plant's state from two days' readings: yesterday is 1 January, and today the 2nd."""

import numpy as np
import pytest

from calculations.engine.calculation import outcome_of
from calculations.engine.inputs import Stoppage
from calculations.engine.scope import Scope
from calculations.live.looking import Look
from calculations.live.silence import Feed
from calculations.live.told import Told
from monitoring.instants import HOUR_MS
from tests.engine.plants import PER_NM3_T, LngPlant, Mine, at, but, days

HOUR_T = 1000 * PER_NM3_T
NOON = 36 * 4  # the number of readings up to noon today


def mine(count=NOON, **settings):
    steady = np.ones(count)
    return Mine(days=2, **settings).methane(40 * steady).flow(1000 * steady).flame(900 * steady)


def look(plant, hours=36.1, logged=True, heard=36, **more):
    outcome = outcome_of(Scope.of(plant.pinned(), plant.readings))
    feeds = [Feed(frozenset(plant.channels), 3 * HOUR_MS, at(heard))] if logged else []
    return Look(outcome, plant.readings, at(hours), feeds, **more).plant_state()


def states(state):
    return {unit.key: unit.state for unit in state.units}


def unit(state, key):
    return next(each for each in state.units if each.key == key)


@pytest.mark.parametrize("version", ["1", "2"])
def test_a_sound_plant_runs_and_has_its_tonnes(version):
    state = look(mine(version=version))
    assert (states(state), state.incidents) == ({"": "running", "flare": "running"}, ())
    assert (state.yesterday_t, state.today_t) == pytest.approx((24 * HOUR_T, 12 * HOUR_T))
    assert state.hourly_t[:36] == pytest.approx([HOUR_T] * 36)
    assert set(state.hourly_t[36:]) == {None}
    assert unit(state, "flare").yesterday_t == pytest.approx(24 * HOUR_T)
    assert unit(state, "flare").hourly_flow[35] == pytest.approx(1000)
    assert state.valid_until_ms == at(39)


@pytest.mark.parametrize("version", ["1", "2"])
@pytest.mark.parametrize(("cold", "is_ongoing"), [(slice(-2, None), True), (slice(-6, -4), False)])
def test_a_cold_flare_loses_what_its_gas_would_earn(version, cold, is_ongoing):
    state = look(mine(version=version).flame(but(900, cold, 300, NOON)))
    (incident,) = state.incidents
    assert (incident.check.code, incident.is_ongoing) == ("cold_flare", is_ongoing)
    assert (incident.tonnes_per_hour, incident.check.tonnes) == pytest.approx((HOUR_T, HOUR_T / 2))
    assert states(state)["flare"] == ("cold_flare" if is_ongoing else "running")
    assert unit(state, "flare").hourly_states.count("cold_flare") == 1


def test_a_flare_with_no_gas_is_stopped_and_not_cold():
    last = slice(-4, None)
    state = look(mine().flow(but(1000, last, 0, NOON)).flame(but(900, last, 20, NOON)))
    assert (states(state), state.incidents) == ({"": "stopped", "flare": "stopped"}, ())


def test_a_counter_that_stands_is_stopped():
    assert states(look(mine().counter([250] * NOON)))["flare"] == "running"
    assert states(look(mine().counter([250] * (NOON - 1) + [0])))["flare"] == "stopped"


@pytest.mark.parametrize(
    ("version", "code"), [("1", "efficiency_out_of_band"), ("2", "energy_balance")]
)
def test_a_broken_balance_is_one_incident(version, code):
    plant = mine(version=version).engine(flow=np.full(NOON, 1000), power=np.full(NOON, 15_000))
    (incident,) = look(plant).incidents
    assert (incident.check.code, incident.check.asset, incident.is_ongoing) == (code, "chp", True)
    if version == "2":  # 15 MW, less 60 % of the methane's energy, at 1 t/MWh
        assert incident.tonnes_per_hour == pytest.approx(15 - 0.6 * 0.2868 * 13.899, rel=1e-4)


def test_a_channel_that_its_logger_leaves_out_is_silent_after_two_minutes():
    plant = mine().engine(flow=np.full(NOON, 1000), power=np.full(NOON, 1500))
    plant.flame(np.full(NOON - 4, 900))
    waiting = look(plant, hours=36.01)
    assert (waiting.incidents, waiting.valid_until_ms) == ((), at(36) + 120_000)
    state = look(plant)
    (incident,) = state.incidents
    assert (incident.check.channels, incident.is_urgent) == (("flame",), True)
    assert incident.tonnes_per_hour == pytest.approx(HOUR_T)
    assert states(state) == {"": "running", "flare": "no_data", "chp": "running"}


def test_a_channel_that_sends_only_fault_codes_is_silent():
    (incident,) = look(mine().flow(but(1000, slice(-8, None), -9999, NOON))).incidents
    assert (incident.check.channels, incident.spans[0][0]) == (("flow",), at(34))


def test_a_daily_value_sent_ahead_makes_no_other_channel_silent():
    assert look(mine().methane([40, 41], minutes=24 * 60)).incidents == ()


def test_a_logger_that_sends_late_is_not_silent():
    assert look(mine(96), hours=31, heard=30).incidents == ()
    assert len(look(mine(96), hours=33, heard=30).incidents) == 1


def test_a_flame_that_fails_for_minutes_shows_on_a_one_minute_grid():
    plant = mine(grid="1 min").flame(but(900, slice(-3, None), 300, 36 * 60), minutes=1)
    state = look(plant)
    assert states(state)["flare"] == "cold_flare"
    assert state.incidents[0].tonnes_per_hour == pytest.approx(HOUR_T)
    assert state.hourly_t[35] == pytest.approx(HOUR_T * 57 / 60)


def test_a_file_that_is_not_uploaded_yet_is_no_alarm():
    assert states(look(mine(96), logged=False))["flare"] == "running"
    (incident,) = look(mine(8), logged=False).incidents
    assert (len(incident.check.channels), incident.is_urgent) == (3, False)


def test_a_stopped_or_retired_unit_may_be_silent():
    plant = mine().flow(np.full(96, 1000)).flame(np.full(96, 900))
    stopped = look(plant, stops=[Stoppage(start_ms=at(24), asset="flare")])
    assert (states(stopped)["flare"], stopped.incidents) == ("stopped", ())
    retired = look(plant.asset("flare", "flare", days(1, 1)))
    assert (states(retired)["flare"], retired.incidents) == ("out_of_service", ())


def test_a_missing_parameter_hides_the_tonnes_but_not_a_cold_flare():
    plant = mine().engine(flow=np.full(NOON, 1000), power=np.full(NOON, 1500))
    plant.flame(but(900, -1, 300, NOON)).parameters.clear()
    state = look(plant)
    assert "EF_ELEC" in state.fault
    assert (state.yesterday_t, states(state)["flare"]) == (None, "cold_flare")


@pytest.mark.parametrize("version", ["1", "2"])
def test_an_lng_plant_is_a_line_from_gas_to_product(version):
    plant = LngPlant(days=2, version=version).fuel(0)
    plant.readings = {key: each[:1] for key, each in plant.readings.items()}
    state = look(plant, logged=False)
    assert [(each.role, each.key, each.state) for each in state.units] == [
        ("feed", "cog", "running"),
        ("site", "", "running"),
        ("product", "lng", "running"),
        ("auxiliary", "grid", "running"),
        ("auxiliary", "trucks", "stopped"),
    ]
    assert state.yesterday_t == pytest.approx(200 * 0.96 * 44 / 16 - 180 * 1.3 * 1.2)
    assert state.incidents == ()


def test_a_methodology_that_claims_nothing_shows_its_headline_figure():
    plant = mine(version="1")
    plant.text = plant.text.replace('claim = "ER"\n', "").replace(
        'headline = ["BE", "PE", "ER"]', 'headline = ["BE"]'
    )
    state = look(plant)
    assert state.yesterday_t == pytest.approx(24 * 0.2868 * 21)
    assert unit(state, "flare").yesterday_t == pytest.approx(state.yesterday_t)


def test_a_flame_that_goes_out_again_within_the_hour_is_the_same_incident():
    def cold(*rows):
        return look(mine().flame(but(900, list(rows), 300, NOON))).incidents[0]

    told = Told().with_incidents([cold(100)], at(36))
    assert [told.is_new(cold(100, row)) for row in (101, 104, 110)] == [False, False, True]

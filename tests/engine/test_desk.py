"""Weights for a sample, hours of running, and the tonnes of each change to the set-up."""

from datetime import date

import pytest
from msgspec.structs import replace

from calculations.engine.operation import operation_of
from calculations.engine.scope import Scope
from calculations.engine.setup_changes import changes_between, effects_of
from calculations.engine.tracing import trace
from calculations.engine.weights import reading_weights
from tests.engine.plants import PER_NM3_T, Mine, SmallPlant, at, but, days

DAY_T = 24_000 * PER_NM3_T


def with_idle_engine():
    return Mine().flow(but(1000, slice(0, 48), 0)).engine(flow=0, power=0)


def inventory():
    plant = SmallPlant("emep-1b1b-2009", days=366, options={"tier": 2})
    plant.asset("ovens", "coke_ovens").asset("briquettes", "smokeless_fuel")
    for key, tonnes in (("ovens", 3e6), ("briquettes", 1e6)):
        plant.channel(key, "activity", "t", "amount", [tonnes], minutes=366 * 24 * 60, asset=key)
    return plant


def test_tonnes_rest_only_on_readings_taken_while_gas_flows():
    weights = reading_weights(with_idle_engine().calculation().outcome)
    for key in ("flow", "ch4", "flame"):
        assert weights[key].tolist() == pytest.approx([0] * 48 + [250 * PER_NM3_T] * 48)
    assert not weights["chp_flow"].any() and not weights["chp_power"].any()


def test_a_counters_reading_carries_its_rise():
    weights = reading_weights(Mine().counter([100, 0, 300] * 32).calculation().outcome)
    assert weights["flow"][:4].tolist() == pytest.approx([0, 100 * PER_NM3_T, 0, 300 * PER_NM3_T])


def test_an_inventorys_readings_weigh_by_their_share():
    outcome = inventory().calculation().outcome
    weights = {key: own.tolist() for key, own in reading_weights(outcome).items()}
    assert weights == {"ovens": [0.75], "briquettes": [0.25]}
    hours, measured = operation_of(outcome)["2024"]
    assert not hours and sorted(measured.values()) == [1e6, 3e6]


def test_an_asset_runs_while_its_own_amounts_are_above_zero():
    hours, measured = operation_of(with_idle_engine().calculation().outcome)[""]
    assert hours == {"": 12, "flare": 12, "chp": 0}
    assert measured["normal_flow[flare]"] == 12_000


def test_a_figure_names_the_readings_of_every_channel_below_it():
    calculation = with_idle_engine().calculation()
    behind = trace(calculation, "MM[flare]", "row-50").readings_behind
    assert {key: own.start_ms.tolist() for key, own in behind.items()} == {
        "flow": [at(12.5)],
        "ch4": [at(12.5)],
    }
    assert len(trace(calculation, "ER").readings_behind) == 5


def effects(before, now, same_days=False):
    """`before` is the plant as it was in December, unless both cover the same days."""
    old = before.pinned()
    if not same_days:
        old = replace(old, first_day=date(2023, 12, 1), last_day=date(2023, 12, 31))
    changes = changes_between(old, now.pinned())
    found = effects_of(changes, Scope.of(now.pinned(), now.readings))
    return {
        (change.kind, change.key): tonnes and tonnes.get("ER", tonnes)
        for change, tonnes in zip(changes, found, strict=True)
    }


@pytest.mark.parametrize("same_days", [False, True])
def test_a_parameter_is_compared_with_its_earlier_value(same_days):
    before = Mine(days=2).parameter("GWP_CH4", 21, "1")
    now = Mine(days=2).parameter("GWP_CH4", 21, "1", days=days(last=1))
    now.parameter("GWP_CH4", 25, "1", days=days(first=2))
    assert effects(before, before, same_days) == {}
    assert effects(before, now, same_days) == {
        ("parameter", "GWP_CH4"): pytest.approx(DAY_T * 4 / 18.25)
    }


def test_a_new_asset_is_one_change_and_a_removed_one_has_no_tonnes():
    now = Mine().asset("second", "flare").flow(500, key="q2", asset="second")
    now.flame(900, key="t2", asset="second")
    assert effects(Mine(), now) == {("asset", "second"): pytest.approx(DAY_T / 2)}
    assert effects(now, Mine()) == {("asset", "second"): None}


def test_changes_to_an_asset_a_channel_and_the_project():
    half = Mine(days=2).asset("flare", "flare", days(last=1))
    assert effects(Mine(days=2), half) == {("asset", "flare"): pytest.approx(-DAY_T)}
    by_minute = Mine().flow(1000, "Nm3/min")
    assert effects(Mine(), by_minute) == {("channel", "flow"): pytest.approx(59 * DAY_T)}
    unwatched = Mine()
    del unwatched.channels["flame"]
    assert list(effects(unwatched, Mine())) == [("channel", "flame")]
    assert effects(Mine(version="1"), Mine(grid="5 min")).keys() == {
        ("methodology", ""),
        ("grid", ""),
    }


def test_changes_to_meters():
    def metered(*calibrations, tag="FT", **terms):
        return Mine().meter(tag, *calibrations, **terms).flow(1000, meter=tag)

    lapsed = ("2022-06-01", 0)
    two_percent = pytest.approx(0.02 * DAY_T)
    assert effects(metered(lapsed), metered(lapsed, calibration_months=24)) == {
        ("meter", "FT"): two_percent
    }
    assert effects(metered(lapsed), metered(("2023-12-31", 0))) == {
        ("calibration", "FT"): two_percent
    }
    assert effects(metered(lapsed), metered(tag="New")) == {("swap", "flow"): two_percent}


def test_an_inventorys_change_has_tonnes_for_each_pollutant():
    before, now = (
        inventory().parameter("EF_coke", factor, "g/Mg", pollutant="TSP") for factor in (100, 130)
    )
    (tonnes,) = effects(before, now).values()
    assert {key: value for key, value in tonnes.items() if value} == {"TSP": pytest.approx(90)}

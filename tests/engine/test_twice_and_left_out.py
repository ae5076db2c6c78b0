"""Nothing earns twice, and no emission is left out."""

import numpy as np
import pytest

from calculations.engine.fingerprint import fingerprint
from tests.engine.plants import PER_NM3_T, LngPlant, Mine, at, but, days, wavy


def two_flares(first=(), second=()):
    plant = Mine(days=2).asset("flare", "flare", *first).asset("other", "flare", *second)
    plant.flow(wavy(1000, 192)).flow(wavy(1000, 192, seed=1), key="flow2", asset="other")
    return plant.flame(900, key="flame2", asset="other")


def severities(plant):
    return [check.severity for check in plant.checks("counted_twice", "channel_shared")]


def test_two_flares_may_share_the_methane_share():
    assert severities(two_flares()) == []


@pytest.mark.parametrize(("second_starts", "expected"), [(2, []), (1, ["blocking"])])
def test_one_flow_meter_serves_two_assets_only_in_turn(second_starts, expected):
    plant = two_flares([days(last=1)], [days(first=second_starts)]).meter("M")
    plant.flow(1000, meter="M").flow(900, key="flow2", asset="other", meter="M")
    assert severities(plant) == expected


@pytest.mark.parametrize(("second_starts", "expected"), [(2, []), (1, ["blocking"])])
@pytest.mark.parametrize("shared", ["flow", "flame"])
def test_a_sites_flow_or_flame_serves_two_assets_only_in_turn(shared, second_starts, expected):
    plant = two_flares([days(last=1)], [days(first=second_starts)])
    del plant.channels[f"{shared}2"]
    getattr(plant, shared)(900, asset="")
    assert severities(plant) == expected


def test_one_thermocouple_does_not_serve_two_flames():
    plant = two_flares().meter("T").flame(900, meter="T")
    assert severities(plant.flame(950, key="flame2", asset="other", meter="T")) == ["blocking"]


def test_identical_flame_readings_warn():
    plant = two_flares().flame(wavy(900, 192)).flame(wavy(900, 192), key="flame2", asset="other")
    assert severities(plant) == ["warning"]


@pytest.mark.parametrize(("count", "expected"), [(47, []), (48, ["blocking"])])
def test_48_identical_varying_readings_are_one_column(count, expected):
    copied = wavy(1000, 192, seed=1)
    copied[10 : 10 + count] = wavy(1000, 192)[10 : 10 + count]
    assert severities(two_flares().flow(copied, key="flow2", asset="other")) == expected


@pytest.mark.parametrize("values", [0, 1000, [1000] * 100 + [0] * 20 + [800] * 72])
def test_a_standstill_or_a_shared_set_point_is_no_copy(values):
    assert severities(two_flares().flow(values).flow(values, key="flow2", asset="other")) == []


def test_a_copy_is_found_in_another_unit_and_among_other_times():
    plant = two_flares().flow(wavy(1000, 192)[:60], "Nm3", "amount", key="flow2", asset="other")
    assert severities(plant) == ["blocking"]


def test_counters_with_the_same_rises_are_one_column():
    rises = wavy(250, 192).round()
    plant = two_flares().counter(rises).counter(rises, start=7, key="flow2", asset="other")
    assert severities(plant) == ["blocking"]


def test_an_asset_entered_twice_is_one_item_with_the_tonnes_of_the_copy():
    flow = wavy(1000, 192)
    plant = two_flares().meter("T").flow(flow, key="flow2", asset="other").flame(900, meter="T")
    plant.flame(900, key="flame2", asset="other", meter="T")
    (check,) = plant.checks("counted_twice")
    assert check.channels == ("flame", "flame2", "flow", "flow2")
    assert check.tonnes == pytest.approx(flow.sum() / 4 * PER_NM3_T)
    assert plant.results().claimable == 0


def test_one_journal_channel_does_not_fill_two_assets_gaps():
    plant = two_flares().flow([]).flow([], key="flow2", asset="other")
    plant.flow(1000, key="hand", journal=True)
    plant.substitute("journal", 0, 24, target="flow", channel="hand")
    assert severities(plant) == []
    plant.substitute("journal", 23, 48, target="flow2", channel="hand")
    (check,) = plant.checks("counted_twice")
    assert check.spans == ((at(23), at(24)),)


def with_a_second_connection(readings, *in_service):
    plant = LngPlant().asset("spare", "electricity_use", *in_service)
    return plant.channel("spare", "electricity", "MWh", "amount", readings, 1440, asset="spare")


@pytest.mark.parametrize(("afterwards", "blocks"), [(0, False), (0.001, True)])
def test_electricity_read_while_its_asset_is_out_of_service_blocks(afterwards, blocks):
    plant = with_a_second_connection([10] * 4 + [afterwards] * 6, days(last=4))
    assert len(plant.checks("uncounted_emissions")) == blocks
    assert (plant.results().claimable == 0) == blocks


def test_uncounted_electricity_is_one_item_with_its_emissions():
    plant = LngPlant().asset("grid", "electricity_use", days(last=4))
    (check,) = plant.checks("uncounted_emissions", "missing_input")
    assert "1,080 MWh" in check.message
    assert check.tonnes == pytest.approx(6 * 180 * 1.3 * 1.2)


def test_the_readings_of_an_asset_that_is_never_in_service_bear_on_the_run():
    plants = [with_a_second_connection(value, days(first=20)) for value in (0, 10)]
    assert [len(plant.checks("uncounted_emissions")) for plant in plants] == [0, 1]
    assert len({fingerprint(plant.pinned(), plant.readings) for plant in plants}) == 2


@pytest.mark.parametrize("journal", [False, True])
def test_fuel_with_no_asset_blocks(journal):
    plant = LngPlant().fuel(1, asset="", journal=journal)
    assert not plant.checks("uncounted_emissions")
    del plant.assets["trucks"]
    assert len(plant.checks("uncounted_emissions")) == 1


def test_a_journal_that_repeats_the_logger_is_not_left_out():
    plant = LngPlant().channel("hand", "fuel", "t", "amount", 1, 1440, journal=True)
    assert not plant.checks("uncounted_emissions")


@pytest.mark.parametrize(("version", "diesel_t"), [("1", 4), ("2", 10)])
def test_an_amount_that_is_partly_in_service_counts_whole(version, diesel_t):
    plant = LngPlant(version=version).asset("trucks", "fuel_use", days(last=4), fuel="diesel")
    results = plant.fuel([10], minutes=10 * 1440).results()
    assert results.total["PE_FC"] == pytest.approx(diesel_t * 43.3 * 0.0748)
    assert not results.blocked


@pytest.mark.parametrize(
    ("dead_hours", "blocks"),
    [(slice(24, 47), False), (slice(24, 48), True), (slice(36, 59), False), (slice(36, 60), True)],
)
def test_a_whole_day_of_lng_with_no_electricity_blocks(dead_hours, blocks):
    plant = LngPlant().electricity(but(7.5, dead_hours, 0, count=240), minutes=60)
    expected = [pytest.approx(180 * 1.3 * 1.2)] * blocks
    assert [check.tonnes for check in plant.checks("missing_input")] == expected
    assert (plant.results().claimable == 0) == blocks


def test_a_stuck_electricity_counter_blocks():
    plant = LngPlant().electricity(np.cumsum(but(180, [5], 0, count=11)), "counter")
    (check,) = plant.checks("missing_input")
    assert check.spans == ((at(4 * 24), at(5 * 24)),)


def test_a_day_with_no_lng_needs_no_electricity_and_any_connection_will_do():
    idle = LngPlant().electricity(but(180, [3], 0, count=10))
    assert not idle.daily("lng", "t", but(200, [3], 0, count=10)).checks("missing_input")
    assert not with_a_second_connection(180).electricity(0).checks("missing_input")


def test_a_gap_in_the_electricity_is_reported_once():
    assert len(LngPlant().electricity(but(180, [3], np.nan, count=10)).checks("missing_input")) == 1


def test_a_plant_with_no_electricity_asset_blocks():
    plant = LngPlant()
    del plant.channels["electricity"]
    assert len(plant.checks("missing_input")) == 1
    del plant.assets["grid"]
    (check,) = plant.checks("missing_input")
    assert "Is an asset missing?" in check.message


@pytest.mark.parametrize(("last_day_t", "warns"), [(0.1, False), (0, True)])
def test_a_month_of_lng_with_no_fuel_warns(last_day_t, warns):
    plant = LngPlant(days=60).fuel([1] * 31 + [0] * 28 + [last_day_t])
    expected = [("warning", ((at(31 * 24), at(60 * 24)),))] * warns
    assert [(c.severity, c.spans) for c in plant.checks("no_consumption")] == expected


def test_no_fuel_is_expected_where_no_fuel_asset_is_in_service():
    plant = LngPlant().asset("trucks", "fuel_use", days(first=20), fuel="diesel").fuel(0)
    assert not plant.checks("no_consumption")

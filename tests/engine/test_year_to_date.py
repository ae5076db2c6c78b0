"""AM0115's caps run from the start of the year, so that splitting a year never pays."""

from datetime import date, timedelta

import numpy as np
import pytest
from msgspec.structs import replace

from calculations.engine import inputs as pinned
from calculations.engine import storage
from calculations.engine.calculation import calculate
from calculations.engine.errors import CalculationError
from calculations.engine.fingerprint import fingerprint
from calculations.engine.tracing import trace
from tests.engine.plants import FIRST_DAY, LngPlant, at, but
from tests.engine.test_traces import plain

# What a day's 200 t of LNG with 96 % methane earn before the cap.
DAY_T = 200 * 0.96 * 44 / 16


def plant_using(*gas_nm3, version="2", **inputs):
    """Ten days for each amount of gas a day. The baseline allows 1,000,000 Nm3 a day."""
    plant = LngPlant(days=10 * len(gas_nm3), version=version, **inputs)
    baseline = dict.fromkeys((2021, 2022, 2023), 366e6)
    plant.parameters[0] = replace(plant.parameters[0], by_year=baseline)
    return plant.daily("cog", "Nm3", np.repeat(gas_nm3, 10))


def inputs_for(plant, first, last, creditable_from=1):
    """Days are counted from 1 January 2024."""
    since, first_day, last_day = (
        FIRST_DAY + timedelta(days=number - 1) for number in (creditable_from, first, last)
    )
    earlier = pinned.Days(first=since, last=first_day - timedelta(days=1))
    return replace(
        plant.pinned(),
        first_day=first_day,
        last_day=last_day,
        earlier_creditable_days=(earlier,) if since < first_day else (),
    )


def part(plant, first, last, **more):
    return calculate(inputs_for(plant, first, last, **more), plant.readings)


def totals(plant, symbol, *periods):
    return [part(plant, *days).results.total[symbol] for days in periods]


def test_a_later_period_gives_back_what_the_years_cap_takes_from_an_earlier_one():
    """Twenty days allow 20,000,000 Nm3, and the plant used 25,000,000: the factor is 0.8."""
    plant = plant_using(800_000, 1_700_000)
    results = part(plant, 11, 20).results
    assert results.years["2024"]["f_COG"] == pytest.approx(0.8)
    assert results.months["2024-01"]["BE"] == pytest.approx(0.8 * 10 * DAY_T)
    assert results.total["BE_true_up"] == pytest.approx(-0.2 * 10 * DAY_T)
    assert results.total["BE"] == results.years["2024"]["BE"] == pytest.approx(0.6 * 10 * DAY_T)
    assert results.total["ER"] == pytest.approx(results.total["BE"] - results.total["PE"])
    assert "BE_true_up" not in results.months["2024-01"]


def test_a_later_period_gets_back_what_the_cap_no_longer_takes():
    plant = plant_using(1_250_000, 750_000)
    assert totals(plant, "BE", (1, 10), (11, 20)) == pytest.approx([8 * DAY_T, 12 * DAY_T])


@pytest.mark.parametrize(
    ("gas_nm3", "days_forgone", "true_up_days"),
    [((1_250_000, 750_000), 10, 0), ((1_250_000, 750_000), 4, 1.2), ((800_000, 1_700_000), 10, -2)],
)
def test_a_true_up_pays_nothing_on_forgone_days(gas_nm3, days_forgone, true_up_days):
    plant = plant_using(*gas_nm3)
    inputs = inputs_for(plant, 11, 20)
    forgone = (pinned.Days(first=FIRST_DAY, last=date(2024, 1, days_forgone)),)
    with_forgone = replace(inputs, earlier_forgone_days=forgone)
    total = calculate(with_forgone, plant.readings).results.total
    assert total["BE_true_up"] == pytest.approx(true_up_days * DAY_T)
    assert fingerprint(with_forgone, plant.readings) != fingerprint(inputs, plant.readings)


def test_version_1_caps_each_period_alone():
    plant = plant_using(800_000, 1_700_000, version="1")
    assert totals(plant, "BE", (11, 20)) == pytest.approx([10 * DAY_T / 1.7])


def late_gas_meter():
    """Uncapped at first, so that only the later periods show which way its error must go."""
    plant = plant_using(900_000, 1_000_000, 1_700_000, 900_000)
    plant.meter("G", ("2022-06-01", 0), ("2024-01-15", 1))
    return plant.daily("cog", "Nm3", plant.readings["cog"].values, meter="G")


def substituted_gas():
    plant = plant_using(900_000, np.nan, 1_700_000, 900_000)
    return plant.substitute("constant", 240, 480, target="cog", value=60_000, unit="Nm3/h")


def carbon_feeding():
    plant = plant_using(900_000, 1_000_000, 1_700_000, 900_000, options={"carbon_feeding": True})
    plant.parameter("Q_CO2_BL", None, "Nm3", by_year=dict.fromkeys((2021, 2022, 2023), 1.8e7))
    return plant.daily("carbon_feed", "Nm3", np.repeat([70_000, 30_000, 40_000, 90_000], 10))


@pytest.mark.parametrize("make", [late_gas_meter, substituted_gas, carbon_feeding])
def test_the_parts_of_a_year_add_up_to_the_whole(make):
    *parts, whole = totals(make(), "ER", (1, 7), (8, 20), (21, 33), (34, 40), (1, 40))
    assert sum(parts) == pytest.approx(whole, rel=1e-12)


def test_days_before_the_first_gas_or_the_crediting_period_allow_no_gas():
    no_readings = part(plant_using(np.nan, 1_000_000, 1_500_000), 21, 30).results
    not_creditable = part(plant_using(0, 1_000_000, 1_500_000), 21, 30, creditable_from=11).results
    for results in (no_readings, not_creditable):
        assert results.total["f_COG"] == pytest.approx(0.8)
        assert not results.blocked
    factors = totals(plant_using(np.nan, 1_250_000), "f_COG", (1, 20), (11, 20))
    assert factors == pytest.approx([0.8, 0.8])


def test_days_between_two_crediting_periods_allow_no_gas_and_use_none():
    plant = plant_using(1_000_000, 5_000_000, 1_500_000)
    first_ten = (pinned.Days(first=FIRST_DAY, last=date(2024, 1, 10)),)
    inputs = replace(inputs_for(plant, 21, 30), earlier_creditable_days=first_ten)
    results = calculate(inputs, plant.readings).results
    assert results.total["BE"] == pytest.approx(0.6 * 10 * DAY_T)
    assert not results.blocked


def test_a_gap_in_the_earlier_gas_blocks_as_it_would_raise_the_cap():
    plant = plant_using(1_000_000, 1_500_000).daily("cog", "Nm3", but(1_200_000, 4, np.nan, 20))
    (check,) = [each for each in part(plant, 11, 20).results.checks if each.severity == "blocking"]
    assert (check.code, check.spans) == ("missing_input", ((at(96), at(120)),))


@pytest.mark.parametrize(("earlier_nm3", "blocks"), [(800_000, False), (80_000, True)])
def test_too_little_gas_for_the_earlier_lng_blocks_as_it_lifts_the_cap(earlier_nm3, blocks):
    checks = part(plant_using(earlier_nm3, 1_700_000), 11, 20).results.checks
    found = [(each.code, each.spans) for each in checks if each.severity == "blocking"]
    assert found == [("mass_balance", ((at(0), at(240)),))] * blocks


def test_a_new_year_starts_afresh():
    plant = LngPlant(days=376).daily("cog", "Nm3", but(2_000_000, slice(366, 376), 800_000, 376))
    years = part(plant, 357, 376).results.years
    assert years["2024"]["f_COG"] == pytest.approx(4e8 / (366 * 2e6))
    assert (years["2025"]["f_COG"], years["2025"]["BE_true_up"]) == (1, 0)


def test_earlier_days_that_cannot_be_calculated_are_named():
    plant = plant_using(800_000, 1_700_000)
    later = pinned.Days(first=date(2024, 1, 11))
    plant.parameters[0] = replace(plant.parameters[0], days=later)
    with pytest.raises(CalculationError, match=r"1 Jan 2024 to 10 Jan 2024.*Q_COG_BL is needed"):
        part(plant, 11, 20)


@pytest.mark.parametrize("make", [late_gas_meter, substituted_gas])
def test_a_run_pins_the_earlier_days(make):
    run = part(make(), 21, 30)
    stored = storage.load_inputs(storage.as_json(run.inputs))
    assert calculate(stored, run.readings).results == run.results


def test_only_the_earlier_readings_under_the_cap_are_in_the_fingerprint():
    def of(plant):
        return fingerprint(inputs_for(plant, 11, 20), plant.readings)

    sound = of(plant_using(800_000, 1_700_000))
    assert of(plant_using(800_001, 1_700_000)) != sound
    assert of(plant_using(800_000, 1_700_000).electricity(but(180, 4, 170, 20))) == sound


def test_a_trace_shows_the_true_up_and_the_days_behind_it():
    calculation = part(plant_using(800_000, 1_700_000), 11, 20)
    whole = trace(calculation, "BE")
    assert whole.true_up.value == pytest.approx(-1056)
    assert plain(whole.worked).endswith("+(−1,056 t CO₂e)=3,168 t CO₂e")
    assert trace(calculation, "BE", "2024-01").true_up is None
    earlier = trace(calculation, "Q_COG_earlier")
    assert earlier.subject.value == pytest.approx(8e6)
    assert earlier.earlier_days == (FIRST_DAY, date(2024, 1, 10))


@pytest.mark.parametrize(
    ("reported", "excess_days"),
    [
        ([(1, 20, 19)], 3),
        ([(1, 10, 10), (11, 20, 7)], 1),
        ([(11, 20, 7)], 1),
        ([(1, 10, 10)], 0),
        ([(1, 20, 15)], 0),
    ],
)
def test_a_true_up_takes_back_what_an_earlier_version_paid_too_much(reported, excess_days):
    """The year comes to 10 days' tonnes after ten days, to 16 after twenty, and to 30 in all."""
    plant = plant_using(800_000, 1_700_000, 500_000)
    inputs = inputs_for(plant, 21, 30)
    paid = tuple(
        pinned.Reported(
            first_day=date(2024, 1, first), last_day=date(2024, 1, last), figures={"BE": n * DAY_T}
        )
        for first, last, n in reported
    )
    with_paid = replace(inputs, earlier_reported=paid)
    total = calculate(with_paid, plant.readings).results.total
    assert total["BE"] == pytest.approx((14 - excess_days) * DAY_T)
    assert fingerprint(with_paid, plant.readings) != fingerprint(inputs, plant.readings)

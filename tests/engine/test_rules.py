"""The calculation's rules on both sides of their thresholds, and what must never pay."""

import math
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from calculations.engine import inputs as pinned
from calculations.engine.calculation import calculate
from calculations.engine.checks.labels import label
from calculations.engine.claim import claim
from calculations.engine.errors import CalculationError
from monitoring.instants import DAY_MS
from projects import methodologies
from tests.engine.cases import load_case, methodology_text, readings_of

START_MS, QUARTER_MS = 1_704_067_200_000, 900_000
PER_NM3_T = 0.4 * 0.717 / 1000 * 0.995 * 18.25


def flare(days=1, meter=None, served="flow", substitutions=(), **columns):
    """1,000 Nm3/h at 40 % and 900 °C from 1 January 2024, but for the columns given."""
    kinds = {
        "flow": ("normal_flow", "Nm3/h", "rate"),
        "ch4": ("methane", "%", "level"),
        "flame": ("flame_temperature", "degC", "level"),
    }
    on_meter = {served: (pinned.Installation(meter="M"),) if meter else ()}
    inputs = pinned.Inputs(
        methodology_text=methodology_text("acm0008-ji0077"),
        time_zone="UTC",
        first_day=date(2024, 1, 1),
        last_day=date(2024, 1, days),
        assets=(pinned.Asset(key="flare", kind="flare"),),
        channels=tuple(
            pinned.Channel(
                key=key,
                input=name,
                unit=unit,
                reading=reading,
                asset="flare",
                installations=on_meter.get(key, ()),
            )
            for key, (name, unit, reading) in kinds.items()
        ),
        meters=(meter,) if meter else (),
        substitutions=substitutions,
    )
    starts = START_MS + QUARTER_MS * np.arange(96 * days)
    values = {"flow": 1000, "ch4": 40, "flame": 900} | columns
    return calculate(
        inputs,
        {
            key: readings_of(starts, starts + QUARTER_MS, np.broadcast_to(each, len(starts)))
            for key, each in values.items()
        },
    ).results


def meter(*calibrations, **terms):
    records = tuple(
        pinned.Calibration(day=date.fromisoformat(day), error=error) for day, error in calibrations
    )
    return pinned.Meter(
        **{"tag": "M", "max_error": 2, "calibration_months": 12} | terms, calibrations=records
    )


def codes(results):
    return {check.code for check in results.checks}


def but(usual, rows, value, count=96):
    values = np.full(count, float(usual))
    values[rows] = value
    return values


@pytest.mark.parametrize(
    ("flame", "efficiency"), [(499.9, 0), (500, 0.9), (850, 0.9), (850.1, 0.995), (np.nan, 0)]
)
def test_flare_bands(flame, efficiency):
    assert flare(flame=flame).total["ER"] == pytest.approx(6.8832 * efficiency * 18.25)


@pytest.mark.parametrize(
    ("calibrations", "terms", "factor", "code"),
    [
        ([("2023-01-02", 0), ("2024-01-02", 1)], {}, 1, None),
        ([("2023-01-01", 0), ("2024-01-02", 1)], {}, 0.98, "calibration_late"),
        ([("2023-01-01", 0), ("2024-01-02", -3)], {}, 0.97, "calibration_late"),
        ([("2023-06-01", 0), ("2024-02-01", 5)], {}, 1 / 1.05, "calibration_failed"),
        ([("2023-06-01", 0), ("2024-02-01", -5)], {}, 1, "calibration_failed"),
        ([("2023-01-01", 0)], {}, 0.98, "calibration_missing"),
        (
            [("2024-01-02", 0)],
            {"error_basis": "full_scale", "range_high": 2500.0, "unit": "Nm3/h"},
            0.95,
            "calibration_late",
        ),
        (
            [("2024-01-02", 0)],
            {"error_basis": "absolute", "max_error": 30, "unit": "Nm3/h"},
            0.97,
            "calibration_late",
        ),
    ],
)
def test_calibrations(calibrations, terms, factor, code):
    results = flare(meter=meter(*calibrations, **terms))
    assert results.total["ER"] == pytest.approx(24_000 * PER_NM3_T * factor)
    assert {each for each in codes(results) if each.startswith("calibration")} >= {code} - {None}
    assert (results.claimable == 0) == (code == "calibration_missing")


def test_a_temperature_is_corrected_in_kelvin():
    results = flare(
        meter=meter(("2024-01-02", 0)), served="flame", flame=872
    )  # 849.1 °C; in °C, 854.6
    assert results.total["ER"] == pytest.approx(6.8832 * 0.9 * 18.25)


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"ch4": but(40, 5, 140)}, "impossible_value"),
        ({"flame": but(900, slice(5, 9), 1500)}, "out_of_range"),
        ({"flow": but(1000, 5, 9000)}, "value_spike"),
        ({"flow": 1000}, "frozen_value"),
        ({"flame": but(900, slice(0, 4), 20)}, "cold_flare"),
        ({"flow": but(1000, slice(0, 4), np.nan)}, "data_gap"),
    ],
)
def test_a_check_is_raised_by_its_cause_alone(columns, code):
    lively = {
        key: usual + np.arange(96) % 2
        for key, usual in (("flow", 1000), ("ch4", 40), ("flame", 900))
    }
    assert code not in codes(flare(**lively))
    assert code in codes(flare(**lively | columns))


def test_a_standby_units_noise_is_no_spike():
    assert "value_spike" not in codes(
        flare(days=30, flow=but(0, slice(0, 6), [1000, 1030, 1000, 970, 1000, 990], 2880))
    )


def test_many_short_gaps_are_one_item_and_their_loss_is_estimated():
    results = flare(flow=but(1000, slice(0, 96, 8), np.nan))
    (gap,) = (each for each in results.checks if each.code == "data_gap")
    assert (len(gap.spans), gap.tonnes) == (12, pytest.approx(3000 * PER_NM3_T))
    assert [(loss.cause, loss.estimated) for loss in results.losses] == [("gaps", True)]


def filling(rule, days=1, **terms):
    return (
        pinned.Substitution(
            rule=rule, start_ms=START_MS, end_ms=START_MS + days * DAY_MS, target="flow", **terms
        ),
    )


def test_a_constant_fills_gaps_only():
    results = flare(
        flow=but(1000, slice(0, 4), np.nan),
        substitutions=filling("constant", value=400, unit="Nm3/h"),
    )
    assert results.total["ER"] == pytest.approx(23_400 * PER_NM3_T)


def test_the_confidence_rule_takes_the_lower_limit_of_students_interval():
    flow = 1000 + 100.0 * (-1) ** np.arange(96 * 7)
    flow[288:384] = np.nan
    results = flare(7, flow=flow, substitutions=filling("confidence_72h", 7))
    limit = 1000 - 1.96409822 * 100 * math.sqrt(576 / 575) / 24  # t at 97.5 % for 575 degrees
    assert results.total["ER"] == pytest.approx((144_000 + 24 * limit) * PER_NM3_T)
    both = flare(
        7,
        flow=flow,
        ch4=np.where(np.isnan(flow), np.nan, 40),
        substitutions=filling("confidence_72h", 7),
    )
    assert both.total["ER"] == pytest.approx(144_000 * PER_NM3_T)


def test_a_negative_balance_comes_off_the_next_claim_and_years_add_up():
    assert claim(-30, {"2024": -30}, 0, blocked=False).balance_out_t == -30
    assert claim(100, {"2024": 100}, -30, blocked=False).tonnes == 70
    assert claim(21.2, {"2023": 10.6, "2024": 10.6}, 0, blocked=False).by_year == {
        "2023": 10,
        "2024": 11,
    }


def test_a_parameter_with_no_value_stops_the_calculation_by_name():
    inputs, readings, _ = load_case("mine-plant")
    kept = tuple(each for each in inputs.parameters if each.symbol != "EF_HEAT")
    with pytest.raises(
        CalculationError, match="EF_HEAT is needed and has no value from 2011-12-28"
    ):
        calculate(replace(inputs, parameters=kept), readings)


@pytest.mark.no_cover  # its many calculations reach nothing new, and measuring them is slow
@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.data())
def test_delaying_a_meters_latest_calibration_never_raises_the_claim(data):
    inputs, readings, _ = load_case("mine-late-calibration")
    chosen = data.draw(st.sampled_from(inputs.meters))
    day = inputs.first_day + timedelta(data.draw(st.integers(-5, 14)))
    error = data.draw(st.sampled_from([0, 0.5, -0.5, 4, -4]))

    def claim_with(latest):
        records = (chosen.calibrations[0], pinned.Calibration(day=latest, error=error))
        meters = tuple(
            replace(m, calibrations=records) if m is chosen else m for m in inputs.meters
        )
        return calculate(replace(inputs, meters=meters), readings).results

    sooner, later = claim_with(day), claim_with(day + timedelta(data.draw(st.integers(1, 10))))
    assert later.total["ER"] <= sooner.total["ER"] + 1e-9
    assert later.claimable <= sooner.claimable


@pytest.mark.no_cover
@settings(derandomize=True, max_examples=120, deadline=None)
@given(
    st.sampled_from(
        ["mine-plant", "mine-late-calibration", "mine-flare-bands", "mine-clock-change"]
    ),
    st.data(),
)
def test_blanking_a_value_never_raises_the_claim(name, data):
    inputs, readings, expected = load_case(name)
    key = data.draw(st.sampled_from(sorted(readings)))
    kept = np.arange(len(readings[key])) != data.draw(st.integers(0, len(readings[key]) - 1))
    results = calculate(inputs, readings | {key: readings[key][kept]}).results
    assert results.total["ER"] <= expected["total"]["ER"] * (1 + 1e-9)
    assert results.claimable <= expected["claimable"]


def test_an_exclusion_is_not_listed_as_a_gap_too():
    hour = {"start_ms": START_MS, "end_ms": START_MS + 4 * QUARTER_MS}
    results = flare(substitutions=(pinned.Substitution(rule="exclude", target="flow", **hour),))
    assert results.total["ER"] == pytest.approx(23 * 1000 * PER_NM3_T)
    assert "data_gap" not in codes(results)


def test_a_value_out_of_range_is_named_with_its_limits():
    (check,) = (c for c in flare(flame=but(900, [5, 6], 1900)).checks if c.code == "out_of_range")
    assert "It read 1,900 °C; plausible is" in check.message
    assert "on 1 Jan 2024 from 01:15 to 01:45" in check.message


@pytest.mark.parametrize(("kind", "word"), [("boiler", "Boiler"), ("cogeneration", "Electrical")])
def test_a_check_has_the_title_for_its_kind_of_asset(kind, word):
    mine = methodologies.get("acm0008-ji0077")
    assert label("efficiency_out_of_band", mine, kind).startswith(word)

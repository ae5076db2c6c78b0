"""An hour of 600 Nm3/h at 50 %: 3.58 kg of methane each minute, worth 22.25 t CO2e a tonne."""

from datetime import date

import numpy as np
import pytest
from msgspec.structs import replace

from calculations.engine import inputs as pinned
from calculations.engine.calculation import calculate
from calculations.engine.errors import CalculationError
from projects import methodologies
from projects.methodologies import catalogue
from tests.engine.cases import ROOT, readings_of

DAY, MIDNIGHT_MS = date(2025, 6, 2), 1_748_822_400_000
MINUTE_T = 10 * 0.5 * 0.716 / 1000
LIMITS = {"T_min": 850, "T_max": 1200, "Q_min": 300, "Q_max": 1250}
UNITS = {"T": "degC", "Q": "Nm3/h", "s": "%"}
SOUND = {
    "methane": (50, "%"),
    "normal_flow": (600, "Nm3/h"),
    "flame": (1, "1"),
    "flame_temperature": (1000, "degC"),
    "exhaust_methane": (716, "mg/Nm3"),
    "exhaust_oxygen": (10.5, "%"),
}
# At half of air's oxygen, the dry exhaust is twice that of a perfect burn. For each volume of gas
# that is 0.5 of CO2, 0.5 of its own nitrogen, and the nitrogen that came with one of oxygen.
EXHAUST = 2 * (1 + 79 / 21) * 22.4 * 101_325 / (8314.472 * 273.15)
MEASURED = 1 - EXHAUST * 716 / 358_000


def steps(values, step_ms=60_000):
    start_ms = MIDNIGHT_MS + step_ms * np.arange(len(values))
    return readings_of(start_ms, start_ms + step_ms, values)


def flare(flare_type="enclosed", options=None, given=None, units=None, **first_minutes):
    readings, channels = {}, []
    for key, (value, unit) in SOUND.items():
        first = first_minutes.get(key, [])
        readings[key] = steps([*first, *[value] * (60 - len(first))])
        reading = "rate" if key == "normal_flow" else "level"
        unit = (units or {}).get(key, unit)
        channels.append(pinned.Channel(key=key, input=key, asset="f", unit=unit, reading=reading))
    options = {"flare_type": flare_type, **(options or {})}
    inputs = pinned.Inputs(
        methodology_text=methodologies.get("acm0008-tool06").text,
        time_zone="UTC",
        first_day=DAY,
        last_day=DAY,
        assets=(pinned.Asset(key="f", kind="flare", options=options),),
        channels=tuple(channels),
        parameters=tuple(
            pinned.Parameter(symbol=symbol, value=value, unit=UNITS[symbol[0]], asset="f")
            for symbol, value in (LIMITS | (given or {})).items()
        ),
    )
    return inputs, readings


def minutes_destroyed(plant):
    return calculate(*plant).results.total["MD[f]"] / MINUTE_T


@pytest.mark.parametrize(
    ("flare_type", "efficiency", "slip", "expected"),
    [
        ("open", "continuous", 1, 0.5),
        ("enclosed", "default", 1, 0.9),
        ("low_height", "default", 1, 0.8),
        ("enclosed", "biannual", 1, 0.94),
        ("low_height", "biannual", 1, 0.84),
        ("low_height", "biannual", 90, 0),
        ("enclosed", "continuous", 1, MEASURED),
        ("low_height", "continuous", 1, MEASURED - 0.1),
    ],
)
def test_each_type_and_option_has_its_efficiency(flare_type, efficiency, slip, expected):
    plant = flare(flare_type, {"efficiency": efficiency}, {"slip": slip})
    assert minutes_destroyed(plant) == pytest.approx(60 * expected)


def test_a_value_on_a_limit_is_within_it():
    plant = flare(flame_temperature=[850, 1200, 849.9, 1200.1])
    assert minutes_destroyed(plant) == pytest.approx(58 * 0.9)
    plant = flare(normal_flow=[300, 1250, 299, 1251])
    assert minutes_destroyed(plant) == pytest.approx((56 + 1550 / 600) * 0.9)


def test_each_lost_minute_counts_under_its_first_cause():
    plant = flare(
        flame=[0, 0], flame_temperature=[20, 20, 700, 700, 1300], normal_flow=[600] * 5 + [1800]
    )
    lost = {loss.cause: loss.tonnes for loss in calculate(*plant).results.losses}
    minute = MINUTE_T * 0.9 * 22.25
    assert lost["no_flame"] == pytest.approx(2 * minute)
    assert lost["flare_temperature_outside_limits"] == pytest.approx(3 * minute)
    assert lost["flare_flow_outside_limits"] == pytest.approx(3 * minute)


@pytest.mark.parametrize("moment", [0, np.nan])
def test_a_flame_that_is_out_or_unread_for_a_part_of_the_minute_is_no_flame(moment):
    inputs, readings = flare("open")
    readings["flame"] = steps([1, moment, *[1] * 358], 10_000)
    assert minutes_destroyed((inputs, readings)) == pytest.approx(59 * 0.5)


def test_no_calibration_factor_puts_the_flame_out():
    inputs, readings = flare("open")
    watched = (pinned.Installation(meter="UV"),)
    channels = [replace(c, installations=watched * (c.key == "flame")) for c in inputs.channels]
    meter = pinned.Meter(tag="UV", max_error=1, calibration_months=12)
    inputs = replace(inputs, channels=tuple(channels), meters=(meter,))
    assert minutes_destroyed((inputs, readings)) == pytest.approx(30)


@pytest.mark.parametrize(("backup", "stand_in"), [(True, 0.9), (False, 0)])
def test_a_missing_or_impossible_exhaust_reading_takes_the_backup_or_nothing(backup, stand_in):
    options = {"efficiency": "continuous", "default_as_backup": backup}
    plant = flare(options=options, exhaust_oxygen=[21, np.nan], exhaust_methane=[1, 1, np.nan])
    assert minutes_destroyed(plant) == pytest.approx(57 * MEASURED + 3 * stand_in)
    assert {"impossible_value", "data_gap"} <= {c.code for c in calculate(*plant).results.checks}


def test_the_exhausts_methane_may_be_in_ppm_and_no_efficiency_is_below_zero():
    plant = flare(
        options={"efficiency": "continuous"},
        units={"exhaust_methane": "ppm"},
        exhaust_methane=[500_000] + [1000] * 59,
    )
    assert minutes_destroyed(plant) == pytest.approx(59 * MEASURED)


def test_an_enclosed_flare_needs_its_makers_limits_and_an_open_one_does_not():
    inputs, readings = flare()
    with pytest.raises(CalculationError, match="T_min of f is needed"):
        calculate(replace(inputs, parameters=()), readings)
    inputs, readings = flare("open")
    assert minutes_destroyed((replace(inputs, parameters=()), readings)) == pytest.approx(30)


def test_the_manuals_example_includes_the_flare(tmp_path):
    guide = (ROOT / "docs" / "writing-a-methodology.md").read_text()
    example = guide.split("## Including the flare")[1].split("```toml")[1].split("```")[0]
    (tmp_path / "biogas.toml").write_text(example)
    inputs, readings = flare()
    own = replace(inputs, methodology_text=catalogue.load(tmp_path / "biogas.toml").text)
    total = calculate(own, readings).results.total
    assert (total["MM_FL"], total["ER"]) == pytest.approx((0.2148, 4.833))


@pytest.mark.parametrize(("moment", "lost"), [(1200, 0), (1201, 1), (850, 0), (849, 1)])
def test_a_temperature_outside_a_limit_for_a_moment_loses_the_minute(moment, lost):
    inputs, readings = flare()
    readings["flame_temperature"] = steps([1000, moment, *[1000] * 358], 10_000)
    assert minutes_destroyed((inputs, readings)) == pytest.approx((60 - lost) * 0.9)
    codes = {check.code for check in calculate(inputs, readings).results.checks}
    assert ("flare_temperature_outside_limits" in codes) == bool(lost)


@pytest.mark.parametrize(("flow", "minutes"), [(2000, 59), (400, 59 + 200 / 600)])
def test_a_flow_that_is_read_for_half_a_minute_is_judged_by_what_was_read(flow, minutes):
    inputs, readings = flare()
    readings["normal_flow"] = steps([*[flow] * 3, *[np.nan] * 3, *[600] * 354], 10_000)
    assert minutes_destroyed((inputs, readings)) == pytest.approx(minutes * 0.9)


@pytest.mark.parametrize(
    ("backup", "lost", "effect"),
    [
        (True, ["exhaust_oxygen"], "A default value stands in for that time."),
        (True, ["exhaust_oxygen", "flame"], "unless a default value stands in for it."),
        (True, ["methane"], "What is missing earns nothing."),
        (False, ["exhaust_oxygen"], "What is missing earns nothing."),
    ],
)
def test_a_gap_says_whether_the_backup_stands_in(backup, lost, effect):
    inputs, _ = flare(options={"efficiency": "continuous", "default_as_backup": backup})
    readings = {
        key: steps([np.nan if key in lost else value, *[value] * 1439])
        for key, (value, _) in SOUND.items()
    }
    (gap,) = (c for c in calculate(inputs, readings).results.checks if c.code == "data_gap")
    assert gap.message.endswith(effect)

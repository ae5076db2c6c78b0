"""Calibrating late never pays, and nor does a long interval."""

import pytest

from tests.engine.plants import PER_NM3_T, LngPlant, Mine


@pytest.mark.parametrize(
    ("version", "error", "factor"),
    [("1", -30, 1.3), ("2", -30, 1 / 0.7), ("2", 30, 1.3), ("2", -2, 1.02), ("2", -2.1, 1 / 0.979)],
)
def test_a_late_calibration_that_fails_is_undone_in_full(version, error, factor):
    plant = LngPlant(version=version).meter("E", ("2022-12-01", 0), ("2024-02-01", error))
    results = plant.electricity(180, meter="E").results()
    assert results.total["PE_EC"] == pytest.approx(1800 * factor * 1.3 * 1.2)


@pytest.mark.parametrize(
    ("months", "days", "warns"),
    [
        (12, None, False),
        (13, None, True),
        (None, 366, False),
        (None, 367, True),
        (None, None, True),
    ],
)
def test_a_calibration_interval_may_not_exceed_the_duty(months, days, warns):
    plant = Mine().meter("M", calibration_months=months, calibration_days=days)
    assert len(plant.flow(1000, meter="M").checks("calibration_interval_too_long")) == warns


@pytest.mark.parametrize(("calibrated", "share"), [("2022-06-01", 0.02), ("2023-06-01", 0)])
def test_a_long_interval_puts_at_stake_what_the_dutys_interval_would_cost(calibrated, share):
    plant = Mine().meter("M", (calibrated, 0), calibration_months=60).flow(1000, meter="M")
    (check,) = plant.checks("calibration_interval_too_long")
    assert "every 60 months, but the methodology allows at most 12 months" in check.message
    assert check.tonnes == pytest.approx(24_000 * PER_NM3_T * share)


def test_the_interval_of_a_meter_that_is_not_used_does_not_matter():
    plant = Mine().meter("M", calibration_months=60)
    plant.flow(1000, key="hand", journal=True, meter="M")
    assert not plant.checks("calibration_interval_too_long")

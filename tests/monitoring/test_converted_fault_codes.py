"""A fault code is one in the unit of its file, whatever the unit of its channel."""

from datetime import date

import numpy as np
import pytest

from calculations.engine.fault_codes import codes_of
from calculations.engine.fingerprint import fingerprint
from calculations.services.runs import calculate_period, is_stale
from monitoring.services.imports import Target
from projects.services.access import COMMAND_LINE
from tests.engine.plants import PER_NM3_T, Mine, but
from tests.fixtures.site import logger_csv


@pytest.mark.parametrize(
    ("unit", "reading", "source", "usual", "stored"),
    [
        ("Nm3/h", "rate", "Nm3/min", 1000, 65535 * 60),
        ("Nm3/h", "rate", "Nm3", 1000, 65535 * 4),
        ("Nm3", "amount", "Nm3/h", 250, 65535 / 4),
        ("degC", "level", "degF", 20, (65535 - 32) / 1.8),
        ("kWh", "amount", "MWh", 400, 65_535_000),
        ("MWh", "amount", "kWh", 0.4, 65.535),
    ],
)
def test_a_code_is_found_in_the_unit_that_it_came_in(unit, reading, source, usual, stored):
    plant = Mine().flow([usual, stored, usual], unit, reading, source_units=(source,))
    codes = codes_of(plant.channels["flow"], plant.readings["flow"], 3)
    assert codes.found.tolist() == [False, True, False]


def test_a_converted_code_earns_nothing_and_is_named_as_it_was_sent():
    plant = Mine().flow(but(1000, slice(8, 16), 65535 * 60), source_units=("Nm3/min",))
    assert plant.results().total["ER"] == pytest.approx(22_000 * PER_NM3_T)
    (check,) = plant.checks("impossible_value")
    assert "65,535" in check.message


def test_a_counter_is_followed_across_a_converted_code():
    dial = 500_000 + 250.0 * np.arange(97)
    dial[40] = 65_535_000
    plant = Mine().flow(dial, "Nm3", "counter", source_units=("1000 Nm3",))
    assert plant.results().total["ER"] == pytest.approx(24_000 * PER_NM3_T)
    assert "65,535 " in plant.checks("impossible_value")[0].message


def test_a_unit_that_hides_no_code_leaves_the_fingerprint_as_it_is():
    plain, converted = Mine().flow(1000), Mine().flow(1000, source_units=("Nm3/min",))
    assert fingerprint(plain.pinned(), plain.readings) == (
        fingerprint(converted.pinned(), converted.readings)
    )


def test_an_imported_code_keeps_its_reading_and_is_set_aside(site):
    earlier = calculate_period(COMMAND_LINE, site.period(1, 2))
    text = logger_csv(date(2024, 1, 7), flow=17).replace("00:00,18,", "00:00,6553.5,")
    site.bring(text, columns={"flow": Target(site.channel("flow").pk, "Nm3/min")})
    assert max(site.values("flow")) == pytest.approx(6553.5 * 60)
    assert not is_stale(earlier)
    run = calculate_period(COMMAND_LINE, site.period(7, 7))
    assert any("6,553.5" in each.message and "fault" in each.message for each in run.results.checks)
    assert not is_stale(run)

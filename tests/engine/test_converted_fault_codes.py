"""A logger's fault code is still found after an import has converted it."""

import pytest

from calculations.engine.fault_codes import codes_of, units_with_codes
from tests.engine.plants import Mine, but


@pytest.mark.parametrize(
    ("unit", "reading", "source_unit", "stored"),
    [
        ("Nm3/h", "rate", "Nm3/min", 65_535 * 60),
        ("Nm3/h", "rate", "Nm3", 65_535 * 4),  # an amount in a quarter of an hour
        ("Nm3", "amount", "Nm3/h", 65_535 / 4),
    ],
)
def test_a_code_is_found_in_the_unit_of_its_file(unit, reading, source_unit, stored):
    values = but(100, 5, stored)
    mine = Mine().flow(values, unit, reading, source_units=("degC", source_unit))
    channel, readings = mine.channels["flow"], mine.readings["flow"]
    codes = codes_of(channel, readings, median_factor=10)
    assert codes.found.nonzero()[0].tolist() == [5]
    assert codes.as_sent == pytest.approx(but(100, 5, 65_535))
    assert units_with_codes(channel, readings) == (source_unit,)

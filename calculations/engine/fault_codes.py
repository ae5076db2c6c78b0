"""The numbers that a logger's register holds when its sensor has failed."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from calculations.engine.inputs import Channel
from monitoring.arrays import Floats, Mask
from monitoring.instants import HOUR_MS
from monitoring.readings import Readings
from projects.methodologies.units import UnitError, compatible, convert

LARGEST_FLOAT32 = float(np.finfo(np.float32).max)
CODES = (32_767, 32_768, 65_535, 2_147_483_647, 4_294_967_295, LARGEST_FLOAT32)

_FLOAT32_ROUNDING = 2e-7  # a code that was scaled, and then stored in 32 bits or seven digits
_PRINT_ROUNDING = 2e-6  # a long code as spreadsheets print it, such as 4.29497E+09
_SHORTEST_FLOAT32 = 3.39e38  # the largest float32 is also printed as 3.4E+38


class Codes(NamedTuple):
    found: Mask
    as_sent: Floats  # all the values, with each code as its file had it


def codes_of(channel: Channel, readings: Readings, median_factor: float | None) -> Codes:
    """Look for codes in the channel's unit, and in each unit that an import converted from."""
    found, as_sent = fault_codes(readings.values, median_factor), readings.values
    for _, values in _in_source_units(channel, readings):
        more = fault_codes(values, median_factor) & ~found
        found, as_sent = found | more, np.where(more, values, as_sent)
    return Codes(found, as_sent)


def units_with_codes(channel: Channel, readings: Readings) -> tuple[str, ...]:
    """Return the source units in which a reading matches a code. The others change nothing."""
    return tuple(
        unit
        for unit, values in _in_source_units(channel, readings)
        if _match_a_code(np.abs(values[(values != 0) & np.isfinite(values)])).any()
    )


def _in_source_units(channel: Channel, readings: Readings) -> Iterator[tuple[str, Floats]]:
    for unit in channel.source_units:
        with suppress(UnitError):  # the channel has been given a unit of another kind since
            yield unit, _converted_back(channel, readings, unit)


def _converted_back(channel: Channel, readings: Readings, unit: str) -> Floats:
    """An import also turns amounts into rates, and rates into amounts."""
    if channel.reading in ("level", "counter") or compatible(unit, channel.unit):
        return convert(readings.values, channel.unit, unit)
    hours = (readings.end_ms - readings.start_ms) / HOUR_MS
    if channel.reading == "rate":
        return convert(readings.values, channel.unit, f"({unit})/h") * hours
    return convert(readings.values / hours, f"({channel.unit})/h", unit)


def fault_codes(values: Floats, median_factor: float | None) -> Mask:
    """Return which readings are codes: those that match one and tower over the other readings."""
    found = np.zeros(len(values), np.bool_)
    if median_factor is None:
        return found
    sizes = np.abs(values)
    rows = np.flatnonzero((sizes > 0) & np.isfinite(sizes))
    found[rows] = _match_a_code(sizes[rows])
    if found.any() and len(others := values[~found & (values > 0)]):
        found &= sizes > median_factor * np.median(others)
    return found


def _match_a_code(sizes: Floats) -> Mask:
    """A code over a power of ten has the same fraction in its logarithm as the code itself."""
    logarithms = np.log10(sizes)
    fractions = logarithms - np.floor(logarithms)
    matches = sizes >= _SHORTEST_FLOAT32
    for code in CODES:
        own = np.log10(float(code))
        rows = np.flatnonzero(np.abs(fractions - own % 1) < _PRINT_ROUNDING)
        powers = np.round(own - logarithms[rows])
        error = np.abs(sizes[rows] * 10**powers / code - 1)
        allowed = np.where((powers == 0) & (code > 1e6), _PRINT_ROUNDING, _FLOAT32_ROUNDING)
        matches[rows] |= (powers >= 0) & (error <= allowed)
    return np.asarray(matches)

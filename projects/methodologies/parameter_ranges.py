"""Whether a parameter's value is possible and usual, and what may have been meant if it is not."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from projects.methodologies import units
from projects.methodologies.declarations import OptionValue, Parameter
from projects.methodologies.errors import UnitError

# A value this close to a limit is on it: 0.9 × 0.717 must not fall short of 0.6453.
_TOLERANCE = 1e-12
# Units that people mix up, the likeliest first.
_MISTAKEN_FOR = (
    ("t", "kg", "g", "kt"),
    ("MWh", "kWh", "GJ", "MJ", "TJ"),
    ("%", "1"),
    ("degC", "K"),
    ("mbar", "bar", "kPa", "Pa"),
    ("m3", "L"),
    ("Nm3", "kNm3", "MNm3"),
)
_POWERS_OF_TEN = (1, -1, 2, -2, 3, -3, 6, -6)


class Range(NamedTuple):
    """In the parameter's declared unit. Both ends are inside."""

    low: float
    high: float

    def holds(self, value: float) -> bool:
        low = self.low - _TOLERANCE * abs(self.low)
        return low <= value <= self.high + _TOLERANCE * abs(self.high)

    def nearest(self, value: float) -> float:
        return min(max(value, self.low), self.high)


class Meant(NamedTuple):
    value: float
    unit: str


def possible_range(parameter: Parameter) -> Range | None:
    """Return what the value can be at all, if the methodology says so."""
    relative = _times(parameter.possible_times_default, parameter.default)
    return _shared(parameter.possible, relative)


def usual_range(
    parameter: Parameter,
    default: float | str | None = None,
    options: Mapping[str, OptionValue] | None = None,
) -> Range | None:
    """Return what the value is at a sound plant. `default` and `options` are the asset's own."""
    default = parameter.default if default is None else default
    choice = str((options or {}).get(parameter.usual_by, ""))
    stated = parameter.usual_for.get(choice, parameter.usual)
    return _shared(stated, _times(parameter.usual_times_default, default))


def likely_meant(parameter: Parameter, value: float, unit: str, usual: Range) -> Meant | None:
    """Return a usual value that differs only by its unit, or else by its decimal mark."""
    for other_unit in _similar_units(unit):
        try:
            if usual.holds(units.convert(value, other_unit, parameter.unit)):
                return Meant(value, other_unit)
        except UnitError:
            continue
    for power in _POWERS_OF_TEN:
        shifted = float(f"{value * 10.0**power:.12g}")
        if usual.holds(units.convert(shifted, unit, parameter.unit)):
            return Meant(shifted, unit)
    return None


def _similar_units(unit: str) -> Iterator[str]:
    """Yield the unit with one of its names replaced by one that is often mixed up with it."""
    for name in re.finditer(r"%|\w+", unit):
        for family in _MISTAKEN_FOR:
            if name[0] in family:
                others = (other for other in family if other != name[0])
                yield from (unit[: name.start()] + other + unit[name.end() :] for other in others)


def _times(factors: tuple[float, ...], default: float | str | None) -> tuple[float, ...]:
    """A default of zero, or a notation key, sets no range."""
    if not isinstance(default, float) or not default or not math.isfinite(default):
        return ()
    return tuple(factor * default for factor in factors)


def _shared(*ranges: tuple[float, ...]) -> Range | None:
    given = [each for each in ranges if each]
    if not given:
        return None
    return Range(max(each[0] for each in given), min(each[1] for each in given))

"""Units, as exact fractions of base units, so that a value on a threshold stays on it."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from projects.errors import unknown
from projects.methodologies.errors import UnitError as UnitError
from projects.notation import unit_text

Values = TypeVar("Values", float, NDArray[np.float64])

# Scales that do not start at absolute zero: the size of a degree, and their zero in kelvin.
_DEGREES = {
    "degC": (Fraction(1), Fraction("273.15")),
    "degF": (Fraction(5, 9), Fraction("459.67") * 5 / 9),
}
_SPELLINGS = (
    (r"^(?:[°º] ?[CС]|℃|deg ?C|[cC]elsius)$", "degC"),
    (r"^(?:[°º] ?F|℉|deg ?F|[fF]ahrenheit)$", "degF"),
    (r"^(?:-|fraction)$", "1"),
    (r"(?<=[tg]) ?(?:CO[2₂](?:-?eq?)?|CH[4₄]|NMHC|I-TEQ)\b", ""),  # says of what, not how much
    (r"(m|ft)(?:³|\^3|\*\*3)", r"\g<1>3"),
    (r"\bnm3", "Nm3"),
    (r"\b10(?:\^|\*\*)(\d)\b", r"1e\1"),
    (r"kgf/cm[2²]", "at"),
    (r"[µμ]g", "ug"),
    (r"(?i)(?:vol|wt)[ .-]*%|% ?(?:vol|wt)|%", "percent"),
    (r"·", "*"),
)
_PLAIN = re.compile(r"(?!.*\*\s*\*)(?!.*\de\d\d)[A-Za-z0-9 .*/()]{1,40}")
_AMBIGUOUS = {
    "mt": "write t for tonnes or Mt for millions of tonnes",
    "MT": "write t for tonnes or Mt for millions of tonnes",
    "ton": "write t for metric tonnes",
    "C": "write degC for degrees Celsius; for tonnes of carbon write plain t",
    "Sm3": "write Nm3 for gas at 0 °C and 1013 mbar, else m3 with its pressure and temperature",
}


@dataclass(frozen=True)
class Measure:
    """A unit in base units: base value = value × size + zero."""

    size: Fraction = Fraction(1)
    dimensions: frozenset[tuple[str, Fraction]] = frozenset()
    zero: Fraction = Fraction(0)

    def __mul__(self, other: "Measure") -> "Measure":
        powers = dict(self.dimensions)
        for name, power in other.dimensions:
            powers[name] = powers.get(name, Fraction(0)) + power
        return Measure(self.size * other.size, frozenset(p for p in powers.items() if p[1]))

    def __pow__(self, exponent: Fraction) -> "Measure":
        powers = frozenset((name, power * exponent) for name, power in self.dimensions if exponent)
        return Measure(Fraction(self.size**exponent), powers)

    def __truediv__(self, other: "Measure") -> "Measure":
        return self * other ** Fraction(-1)

    def __str__(self) -> str:
        """In words, such as "mass / energy"."""
        above: list[str] = []
        below: list[str] = []
        for name, power in sorted(self.dimensions):
            word = name.strip("[]").replace("_", " ")
            (above if power > 0 else below).append(word + f"^{abs(power)}" * (abs(power) != 1))
        return " / ".join([" × ".join(above) or "1", *below]) if below or above else "a pure number"


@dataclass(frozen=True)
class Conversion:
    """new = old × scale + offset."""

    ratio: Fraction
    shift: Fraction = Fraction(0)

    @property
    def scale(self) -> float:
        return float(self.ratio)

    @property
    def offset(self) -> float:
        return float(self.shift)

    def apply(self, values: Values) -> Values:
        if not isinstance(values, np.ndarray):
            finite = np.isfinite(values)
            return float(Fraction(str(values)) * self.ratio + self.shift) if finite else values
        scaled = values
        if self.ratio != 1:
            scaled = values * float(self.ratio.numerator) / float(self.ratio.denominator)
        # Without the rounding, 773.15 K would fall a hair short of 500 °C.
        return np.round(scaled + self.offset, 10) if self.shift else scaled


@cache
def _registry() -> Any:
    import pint  # Slow to import, and many commands never convert a unit.

    return pint.UnitRegistry(str(Path(__file__).with_suffix(".txt")), non_int_type=Fraction)


@lru_cache(maxsize=1024)
def measure(unit: str) -> Measure:
    """Raises UnitError for anything that is not a known unit."""
    spelled = unit.strip()
    for pattern, replacement in _SPELLINGS:
        spelled = re.sub(pattern, replacement, spelled)
    if spelled in _DEGREES:
        size, zero = _DEGREES[spelled]
        return Measure(size, measure("K").dimensions, zero)
    unreadable = UnitError(f"“{unit}” is not a unit. Write it like t/MWh, Nm3/h, degC, % or 1.")
    if not _PLAIN.fullmatch(spelled):
        raise unreadable
    _require_known_names(spelled)
    try:
        base = _registry().Quantity(_registry().parse_expression(spelled)).to_root_units()
    except Exception as error:  # Pint's parser fails in many ways on stray brackets and signs.
        raise unreadable from error
    if base.magnitude <= 0:
        raise unreadable
    return Measure(Fraction(base.magnitude), frozenset(base.dimensionality.items()))


def _require_known_names(spelled: str) -> None:
    for name in re.findall(r"(?<![\d.])[A-Za-z]\w*|(?<=\d)[A-Zf-z]\w*(?<!H2O)", spelled):
        if name in _AMBIGUOUS:
            raise UnitError(f"The unit “{name}” can mean several things: {_AMBIGUOUS[name]}.")
        if name not in (known := set(_registry())):
            raise UnitError(unknown("unit", name, sorted(known | set(_DEGREES))))


def compatible(unit: str, other: str) -> bool:
    return measure(unit).dimensions == measure(other).dimensions


def _between(source: Measure, target: Measure) -> Conversion:
    return Conversion(source.size / target.size, (source.zero - target.zero) / target.size)


@lru_cache(maxsize=1024)
def conversion(unit: str, target: str) -> Conversion:
    if not compatible(unit, target):
        raise UnitError(
            f"{unit_text(unit) or 1} ({measure(unit)}) cannot be converted "
            f"to {unit_text(target) or 1} ({measure(target)})."
        )
    return _between(measure(unit), measure(target))


def convert(values: Values, unit: str, target: str) -> Values:
    return conversion(unit, target).apply(values)


@lru_cache(maxsize=1024)
def channel_conversion(unit: str, reading: str, target: str) -> Conversion:
    """From a channel's unit to its input's. A rate comes out in `target` per hour."""
    if reading != "rate":
        return conversion(unit, target)
    per_hour = measure(target) / measure("h")
    if measure(unit).dimensions != per_hour.dimensions:
        raise UnitError(
            f"A rate needs a unit like {unit_text(target)}/h, not {unit_text(unit) or 1}."
        )
    return _between(measure(unit), per_hour)

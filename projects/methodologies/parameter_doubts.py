"""What is said about an impossible or unusual parameter, both at entry and in a check."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from projects.messages import Message, Quantity, message_template, sentences
from projects.methodologies import units
from projects.methodologies.declarations import Parameter
from projects.methodologies.parameter_ranges import (
    Meant,
    Range,
    likely_meant,
    possible_range,
    usual_range,
)
from projects.methodologies.plant_setup import PlantSetup
from projects.methodologies.tree import Ref
from projects.notation import EXACT_DIGITS

_RANGE = message_template("parameter.range", "{low} to {high}")
_IMPOSSIBLE = message_template(
    "parameter.impossible", "{parameter} cannot be {value}. It can only be {range}."
)
_UNUSUAL = message_template("parameter.unusual", "{parameter} is {value}, but is usually {range}.")
_OTHER_UNIT = message_template("parameter.other_unit", "Is the unit wrong, and {meant} meant?")
_OTHER_NUMBER = message_template(
    "parameter.other_number", "Has the decimal mark slipped, and was {meant} meant?"
)


class Doubt(NamedTuple):
    impossible: bool  # else it is only unusual
    value: float  # as entered
    what: Message
    cause: Message | None
    meant: Meant | None
    usual: Range  # or, if the methodology gives none, the possible range

    @property
    def message(self) -> Message:
        return sentences(self.what, self.cause)


def usual_at(plant: PlantSetup, place: Ref) -> Range | None:
    """Return a parameter's usual range for one asset and pollutant."""
    own = plant.assets[place.asset].options if place.asset else {}
    declared = plant.methodology.parameters[place.symbol]
    return usual_range(declared, plant.default(place)[0], {**plant.options, **own})


def range_in_words(limits: Range, unit: str) -> Message:
    return _RANGE(low=Quantity(limits.low, digits=5), high=Quantity(limits.high, unit, 5))


def doubt_about(
    declared: Parameter,
    name: object,
    numbers: Iterable[float],
    unit: str,
    usual_ranges: Iterable[Range | None],
) -> Doubt | None:
    """Return the gravest doubt about a record's numbers, given its usual range at each asset."""
    ranges = list(usual_ranges) or [None]
    doubts = [_doubt(declared, name, number, unit, usual) for number in numbers for usual in ranges]
    return max(filter(None, doubts), key=lambda doubt: doubt.impossible, default=None)


def _doubt(
    declared: Parameter, name: object, number: float, unit: str, usual: Range | None
) -> Doubt | None:
    if not math.isfinite(number):
        return None  # It is refused as no number at all.
    value, possible = units.convert(number, unit, declared.unit), possible_range(declared)
    if possible and not possible.holds(value):
        template, broken = _IMPOSSIBLE, possible
    elif usual and not usual.holds(value):
        template, broken = _UNUSUAL, usual
    else:
        return None
    entered = Quantity(number, unit, EXACT_DIGITS)
    what = template(parameter=name, value=entered, range=range_in_words(broken, declared.unit))
    usual = usual or broken
    meant = likely_meant(declared, number, unit, usual)
    cause = None
    if meant:
        ask = _OTHER_NUMBER if meant.unit == unit else _OTHER_UNIT
        cause = ask(meant=Quantity(meant.value, meant.unit, EXACT_DIGITS))
    return Doubt(template is _IMPOSSIBLE, number, what, cause, meant, usual)

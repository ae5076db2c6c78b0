"""What unit a column's values are in, where the file says so itself. No Django."""

import re
from typing import NamedTuple, Protocol

from monitoring.questions import (
    ABSOLUTE_FOR_GAUGE,
    GAUGE_FOR_ABSOLUTE,
    SHARED_UNIT,
    UNFIT_UNIT,
    UNKNOWN_UNIT,
)
from monitoring.readers import Column, Interval
from monitoring.readers.unit_spellings import Unit, read_unit
from monitoring.recipes import unit_fault
from projects.messages import Message, Name
from projects.methodologies import units
from projects.methodologies.errors import UnitError
from projects.notation import unit_text

_HOUR_OR_YEAR = re.compile(r"(?i)/ ?год\.?$")  # in Ukrainian and in Russian


class Measuring(Protocol):
    key: str
    unit: str
    reading: str
    gauge: bool


class StatedUnit(NamedTuple):
    unit: str  # in which the values are read: the file's where that fits, else the channel's
    doubt: str = ""
    question: Message | None = None  # the doubt, to be stored


def unit_of_column(column: Column, channel: Measuring) -> StatedUnit:
    """A unit that is stated once for several columns holds for those that it fits.

    It is a question where it is nearly the channel's, as m3 is beside Nm3 or m3/h.
    """
    found = stated_unit(column.unit, channel, column.name, column.period or column.step)
    if not column.unit_is_shared:
        return found
    if not found.doubt and units.compatible(found.unit, channel.unit):
        return found
    theirs, ours = read_unit(column.unit), read_unit(channel.unit)
    if not (theirs and ours and theirs.kind == ours.kind):
        return StatedUnit(channel.unit)
    question = found.question or SHARED_UNIT(
        column=column.name, stated=column.unit, own=unit_text(channel.unit)
    )
    return _in_doubt(channel.unit, question)


def stated_unit(
    stated: str, channel: Measuring, column: str = "", step: Interval | None = None
) -> StatedUnit:
    if not stated or stated == channel.unit:
        return StatedUnit(channel.unit)
    spelled = _spelled(stated, step)
    facts = {
        "column": column or channel.key,
        "stated": stated,
        "own": unit_text(channel.unit) or "1",
        "channel": Name("channel", channel.key),
    }
    if spelled is None:
        return _in_doubt(channel.unit, UNKNOWN_UNIT(**facts))
    # Tonnes a year are tonnes where each row is a year, and have no fixed size anywhere else.
    fits_step = not spelled.per or step in (None, Interval(1, spelled.per))
    if not (spelled.plain and fits_step) or unit_fault(
        spelled.plain, channel.unit, channel.reading
    ):
        return (
            StatedUnit(channel.unit)
            if stated == "-"
            else _in_doubt(channel.unit, UNFIT_UNIT(**facts))
        )
    same = units.measure(spelled.plain) == units.measure(channel.unit)
    unit = channel.unit if same else spelled.plain
    if spelled.pressure and (spelled.pressure == "gauge") != channel.gauge:
        return _in_doubt(
            unit, (ABSOLUTE_FOR_GAUGE if channel.gauge else GAUGE_FOR_ABSOLUTE)(**facts)
        )
    return StatedUnit(unit)


def given_unit(typed: str, channel: Measuring) -> str:
    """A person may spell a unit as a file does. What does not fit is returned as it is."""
    found = stated_unit(typed, channel)
    return (
        typed if found.doubt or not unit_fault(typed, channel.unit, channel.reading) else found.unit
    )


def known_unit(stated: str) -> str:
    """Without a mark for gauge or absolute pressure. Empty where it is no unit that we know."""
    spelled = _spelled(stated, None)
    return spelled.plain if spelled else ""


def _in_doubt(unit: str, question: Message) -> StatedUnit:
    return StatedUnit(unit, str(question), question)


def _spelled(stated: str, step: Interval | None) -> Unit | None:
    if step and step.unit in ("month", "year"):
        stated = _HOUR_OR_YEAR.sub("/year", stated)
    found = read_unit(stated)
    if (found and found.plain) or not re.search(r"[^\W\d]|^[-1]$", stated):
        return found
    try:
        units.measure(stated)  # Firedamp's own spelling tells Mg from mg, and knows compounds
    except UnitError:
        return found
    return Unit(stated, "other")

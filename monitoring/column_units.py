"""What unit a column's values are in, where the file says so itself. No Django."""

import re
from typing import NamedTuple, Protocol

from monitoring.recipes import unit_fault
from projects.methodologies import units
from projects.methodologies.errors import UnitError
from projects.notation import unit_text

_MARKED_PRESSURE = re.compile(
    r"(?i)(m?bar|[hkm]?pa|psi) ?[(_-]?(?:(?P<gauge>g|ü|gauge)|a|abs|absolute)\.?\)?"
)


class Measuring(Protocol):
    key: str
    unit: str
    reading: str
    gauge: bool


class StatedUnit(NamedTuple):
    unit: str  # in which the values are read: the file's where that fits, else the channel's
    doubt: str = ""


def stated_unit(stated: str, channel: Measuring) -> StatedUnit:
    if not stated or _bare(stated) == _bare(channel.unit):
        return StatedUnit(channel.unit)
    marked = _MARKED_PRESSURE.fullmatch(stated)
    unit = marked[1] if marked else stated
    if unit_fault(unit, channel.unit, channel.reading):
        own = unit_text(channel.unit) or "1"
        doubt = (
            f"The file says {stated}, which cannot be converted to the {own} of {channel.key}, "
            f"so the values would be taken as {own}. Choose another channel, or give the unit."
        )
        return StatedUnit(channel.unit, doubt)
    unit = channel.unit if units.measure(unit) == units.measure(channel.unit) else unit
    if marked and bool(marked["gauge"]) != channel.gauge:
        theirs, ours = ("a gauge", "absolute") if marked["gauge"] else ("an absolute", "gauge")
        doubt = (
            f"The file says {stated}, {theirs} pressure, but {channel.key} takes {ours} ones. "
            "The project manager sets “gauge pressure” on the channel."
        )
        return StatedUnit(unit, doubt)
    return StatedUnit(unit)


def known_unit(stated: str) -> str:
    """Without a mark for gauge or absolute pressure. Empty where it is no unit that we know."""
    unit = marked[1] if (marked := _MARKED_PRESSURE.fullmatch(stated)) else stated
    try:
        units.measure(unit)
    except UnitError:
        return ""
    return unit


def _bare(unit: str) -> str:
    """A header's plain C is a channel's degC."""
    return re.sub(r"(?i)^(?:deg|[°º]) ?", "", unit)

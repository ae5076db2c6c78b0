"""The slip that would turn a usual value into the one that was found."""

import math

from projects.messages import Message, message_template

_MILLION = message_template(
    "cause.million", "It is off by a factor of about a million: W entered as MW, or g as t?"
)
_THOUSAND = message_template(
    "cause.thousand",
    "It is off by a factor of about 1,000: is a unit wrong, as when kW is entered as MW, kg as t "
    "or bar as mbar?",
)
_HUNDRED = message_template(
    "cause.hundred",
    "It is off by a factor of about 100: a percentage entered as a fraction, or the reverse?",
)
_TEN = message_template(
    "cause.ten", "It is off by a factor of about 10: a slipped decimal mark, or a dropped digit?"
)
_BY_POWER_OF_TEN = {3: _THOUSAND, 2: _HUNDRED, 1: _TEN, 6: _MILLION}
_LEAST_FACTOR = 3  # beyond a limit; a value nearer than that is no slip of a power of ten
_MARGIN = 1.3


def likely_slip(value: float, low: float | None, high: float | None) -> Message | None:
    """Name the power of ten that would bring a value between its usual limits, if one does."""
    limits = [limit for limit in (low, high) if limit is not None and limit > 0]
    if not (limits and math.isfinite(value) and value > 0):
        return None
    if high and value > high * _LEAST_FACTOR:
        direction = -1
    elif low and value < low / _LEAST_FACTOR:
        direction = 1
    else:
        return None
    # With one limit only, the usual values are taken to lie within a factor of ten of it.
    lowest = low if low and low > 0 else limits[0] / 10
    highest = high or lowest * 10
    for margin in (1, _MARGIN):
        for power, cause in _BY_POWER_OF_TEN.items():
            if lowest / margin <= value * 10.0 ** (direction * power) <= highest * margin:
                return cause()
    return None

"""Whether a typed value looks like the last one with a slipped decimal mark or a lost digit."""

from collections.abc import Sequence

NEAR = 0.25  # how far a sound reading usually lies from the last one
VERY_NEAR = 0.03
SEEN_FACTOR = 1.5  # a value within this factor of a recent one is nothing new
FAR_FACTOR = 2.5  # a dropped digit makes a value at least this much smaller


def likely_meant(value: float, last: float, recent: Sequence[float]) -> float | None:
    """Return the value that was probably meant, or None if this one looks sound.

    Zero is a standstill, and a value like a recent one is the plant's way of running.
    """
    if value * last <= 0 or any(_within_factor(value, each, SEEN_FACTOR) for each in recent):
        return None
    shifted = [float(f"{value * 10.0**power:.12g}") for power in (1, -1, 2, -2, 3, -3)]
    fitting = [each for each in shifted if abs(each - last) <= NEAR * abs(last)]
    is_plain = any(abs(each - last) <= VERY_NEAR * abs(last) for each in fitting)
    if not is_plain and abs(value) * FAR_FACTOR <= abs(last):
        longer = _with_one_more_digit(value)
        fitting += [each for each in longer if abs(each - last) <= VERY_NEAR * abs(last)]
    return min(fitting, key=lambda each: abs(each - last), default=None)


def _within_factor(value: float, other: float, factor: float) -> bool:
    return other != 0 and 1 / factor <= value / other <= factor


def _with_one_more_digit(value: float) -> list[float]:
    sign = "-" if value < 0 else ""
    whole, _, fraction = f"{abs(value):f}".partition(".")
    return [
        float(f"{sign}{whole[:place]}{digit}{whole[place:]}.{fraction}")
        for place in range(len(whole) + 1)
        for digit in range(10)
    ]

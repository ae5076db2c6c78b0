"""What to ask an operator about a value before it is saved. An empty text asks nothing."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from statistics import median_high
from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _

from monitoring.instants import HOUR_MS, to_ms
from monitoring.models.channels import Channel
from monitoring.models.journal import JournalEntry
from monitoring.models.meters import Installation
from monitoring.readers import Interval
from monitoring.readings import Readings
from monitoring.recipes import ByChannel
from monitoring.services.hand_readings import HandReading, hand_interval
from monitoring.services.store import latest_readings
from monitoring.slipped_digits import FAR_FACTOR, NEAR, SEEN_FACTOR, VERY_NEAR, likely_meant
from projects import formatting
from projects.methodologies import units

RECENT_READINGS = 30
# On a scale with no true zero, such as °C, 2 after 12 is a change in the weather and no slip.
SMALL_CHANGE = 15
# The round sheet's script, doubts.js, asks the same questions with these words and limits.
QUESTIONS = {
    "backwards": _("The counter went backwards: it stood at %s."),
    "too_fast": _("The counter cannot rise so fast: it stood at %s."),
    "extra_digit": _("The counter stood at %s. Is there a digit too many?"),
    "below": _("That is below %s, the lowest plausible value."),
    "above": _("That is above %s, the highest plausible value."),
    "fivefold": _("That is more than five times any recent value."),
    "slipped": _(
        "That is far from %(usual)s, which it read before. Has a digit or the decimal mark "
        "slipped: did you mean %(meant)s?"
    ),
}
LIMITS = {
    "recent": RECENT_READINGS,
    "small_change": SMALL_CHANGE,
    "near": NEAR,
    "very_near": VERY_NEAR,
    "seen_factor": SEEN_FACTOR,
    "far_factor": FAR_FACTOR,
}


def readings_to_compare(
    channels: Sequence[Channel], at: datetime, amended: JournalEntry | None
) -> ByChannel:
    """What came before a round. A counter that was swapped since starts at its opening reading."""
    own = list(amended.deliveries.values_list("pk", flat=True)) if amended else []
    found = latest_readings(channels, at)
    earlier = {pk: each[~np.isin(each.delivery_ids, own)] for pk, each in found.items()}
    swaps = Installation.objects.filter(
        channel__in=channels, start__lt=at, opening_reading__isnull=False
    )
    for channel_id, start, opening in swaps.values_list("channel", "start", "opening_reading"):
        if start and (earlier[channel_id].start_ms <= to_ms(start)).all():
            instant = np.array([to_ms(start)])
            earlier[channel_id] = Readings(instant, instant, np.array([opening]), np.array([0]))
    return earlier


def basis_of_doubts(channel: Channel, earlier: Readings) -> dict[str, Any]:
    """Return all that `doubt_about` uses, for a device that has to ask with no network."""
    low, high = _plausible(channel)
    times_ms, values = earlier.start_ms[-RECENT_READINGS:], earlier.values[-RECENT_READINGS:]
    return {
        "is_counter": channel.is_counter,
        "restarts": bool(channel.restarts),
        "max_rate": channel.max_rate,
        "has_true_zero": _has_true_zero(channel),
        "low": low,
        "high": high,
        "recent": list(zip(times_ms.tolist(), values.tolist(), strict=True)),
    }


def doubt_about(reading: HandReading, earlier: Readings) -> str:
    channel, value = reading.channel, reading.value
    if channel.is_counter and len(earlier):
        last = float(earlier.values[-1])
        hours = (to_ms(reading.start) - int(earlier.start_ms[-1])) / HOUR_MS
        if value < last and not channel.restarts:
            return QUESTIONS["backwards"] % formatting.exact(last)
        if channel.max_rate and value - last > channel.max_rate * hours:
            return QUESTIONS["too_fast"] % formatting.exact(last)
        if not (channel.max_rate or channel.restarts) and _gained_a_digit(value, hours, earlier):
            message = QUESTIONS["extra_digit"]
            return message % formatting.exact(last)
    recent = earlier.values[-RECENT_READINGS:].tolist()
    running = [each for each in recent if each]
    doubt = doubt_about_value(channel, value, recent)
    return doubt or (_slipped(channel, value, running[-1], recent) if running else "")


def _gained_a_digit(value: float, hours: float, earlier: Readings) -> bool:
    """Return whether a counter's reading and its rate are both five times what they were."""
    values, times_ms = earlier.values[-RECENT_READINGS:], earlier.start_ms[-RECENT_READINGS:]
    rates = np.diff(values) / np.maximum(np.diff(times_ms), 1) * HOUR_MS
    if not (rates > 0).any():
        return False
    return bool(value > 5 * values[-1] and value - values[-1] > 5 * rates.max() * hours)


def _slipped(channel: Channel, value: float, usual: float, recent: Sequence[float]) -> str:
    if channel.is_counter or not (_has_true_zero(channel) or abs(value - usual) >= SMALL_CHANGE):
        return ""
    if (meant := likely_meant(value, usual, recent)) is None:
        return ""
    message = QUESTIONS["slipped"]
    return message % {"usual": formatting.exact(usual), "meant": formatting.exact(meant)}


def doubt_about_value(channel: Channel, value: float, recent: Iterable[float]) -> str:
    low, high = _plausible(channel)
    if low is not None and value < low:
        return QUESTIONS["below"] % formatting.number(low)
    if high is not None and value > high:
        return QUESTIONS["above"] % formatting.number(high)
    if not channel.is_counter and 0 < 5 * max(map(abs, recent), default=0) < abs(value):
        return str(QUESTIONS["fivefold"])
    return ""


def doubt_about_figure(channel: Channel, value: float, others: Sequence[float]) -> str:
    """Of two figures that differ tenfold, either may be wrong, so it takes two others to tell."""
    doubt = doubt_about_value(channel, value, others)
    running = [each for each in others if each]
    if doubt or len(running) < 2:
        return doubt
    return _slipped(channel, value, median_high(running), others)


def _has_true_zero(channel: Channel) -> bool:
    return not channel.gauge and not _is_celsius_or_fahrenheit(channel.unit)


def _is_celsius_or_fahrenheit(unit: str) -> bool:
    return units.compatible(unit, "K") and units.convert(0.0, unit, "K") != 0


def _plausible(channel: Channel) -> tuple[float | None, float | None]:
    """Return the channel's own limits, else the methodology's, in the channel's unit."""
    declared = channel.declared
    for_kind = declared.plausible_for.get(channel.asset.kind if channel.asset else "")
    low, high = declared.plausible_low, declared.plausible_high
    if for_kind:
        low = low if for_kind.low is None else for_kind.low
        high = high if for_kind.high is None else for_kind.high

    def limit(own: float | None, usual: float | None, possible: float | None) -> float | None:
        if own is not None or channel.gauge:
            return own
        if declared.kind == "level":
            found = possible if usual is None else usual
            return None if found is None else units.convert(found, declared.unit, channel.unit)
        return possible if usual is None or channel.is_counter else _as_written(channel, usual)

    return (
        limit(channel.plausible_low, low if declared.kind == "level" else None, declared.minimum),
        limit(channel.plausible_high, high, declared.maximum),
    )


def _as_written(channel: Channel, limit: float) -> float:
    """Convert an amount's limit, which is for an hour, a day or a year, to one hand reading."""
    declared = channel.declared
    conversion = units.channel_conversion(channel.unit, channel.reading, declared.unit)
    covered_ms = HOUR_MS if channel.reading == "rate" else hand_interval(channel).nominal_ms
    limit_ms = Interval.parse(f"1 {declared.plausible_per}").nominal_ms
    return limit * covered_ms / limit_ms / conversion.scale

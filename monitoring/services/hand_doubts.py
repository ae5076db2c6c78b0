"""What to ask an operator about a value before it is saved. An empty text asks nothing."""

from collections.abc import Iterable, Sequence
from datetime import datetime

import numpy as np
from django.utils.translation import gettext as _

from monitoring.instants import HOUR_MS, to_ms
from monitoring.models.channels import Channel
from monitoring.models.journal import JournalEntry
from monitoring.models.meters import Installation
from monitoring.readings import Readings
from monitoring.recipes import ByChannel
from monitoring.services.hand_readings import HandReading
from monitoring.services.store import latest_readings
from projects import formatting
from projects.methodologies import units

RECENT_READINGS = 30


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


def doubt_about(reading: HandReading, earlier: Readings) -> str:
    channel, value = reading.channel, reading.value
    if channel.is_counter and len(earlier):
        last = float(earlier.values[-1])
        hours = (to_ms(reading.start) - int(earlier.start_ms[-1])) / HOUR_MS
        if value < last and not channel.restarts:
            return _("The counter went backwards: it stood at %s.") % formatting.exact(last)
        if channel.max_rate and value - last > channel.max_rate * hours:
            return _("The counter cannot rise so fast: it stood at %s.") % formatting.exact(last)
    return doubt_about_value(channel, value, earlier.values[-RECENT_READINGS:].tolist())


def doubt_about_value(channel: Channel, value: float, recent: Iterable[float]) -> str:
    low, high = _plausible(channel)
    if low is not None and value < low:
        return _("That is below %s, the lowest plausible value.") % formatting.number(low)
    if high is not None and value > high:
        return _("That is above %s, the highest plausible value.") % formatting.number(high)
    if not channel.is_counter and 0 < 5 * max(map(abs, recent), default=0) < abs(value):
        return _("That is more than five times any recent value.")
    return ""


def _plausible(channel: Channel) -> tuple[float | None, float | None]:
    declared = channel.declared

    def limit(own: float | None, *general: float | None) -> float | None:
        found = next((each for each in general if each is not None), None)
        if own is not None or found is None or channel.gauge:
            return own
        return (
            units.convert(found, declared.unit, channel.unit) if declared.kind == "level" else found
        )

    return (
        limit(channel.plausible_low, declared.plausible_low, declared.minimum),
        limit(channel.plausible_high, declared.plausible_high, declared.maximum),
    )

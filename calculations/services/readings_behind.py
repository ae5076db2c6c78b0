"""The raw readings that a figure rests on, one channel at a time."""

from datetime import datetime
from typing import NamedTuple

from django.http import Http404
from django.utils.translation import gettext as _

from calculations.engine.inputs import Channel
from calculations.engine.tracing import Trace
from monitoring.instants import to_ms
from monitoring.readings import Readings


class ChosenReadings(NamedTuple):
    channel: Channel | None  # none where the figure rests on no reading
    readings: Readings


def readings_behind(found: Trace, key: str = "", since: datetime | None = None) -> ChosenReadings:
    """With no key, return those of the figure's first channel."""
    behind = found.readings_behind
    if key and key not in behind:
        raise Http404(_("This figure does not rest on that channel."))
    if not behind:
        return ChosenReadings(None, Readings.empty())
    key = key or next(iter(behind))
    readings = behind[key]
    if since:
        # The reading that covers that time comes first. A counter's has no length.
        since_ms = to_ms(since)
        readings = readings[(readings.end_ms > since_ms) | (readings.start_ms >= since_ms)]
    return ChosenReadings(found.plan.channels[key].channel, readings)

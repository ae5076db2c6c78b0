"""Which of a counter's readings decide its rises over a span of time."""

import numpy as np

from calculations.engine.counters.dial import restart_times
from calculations.engine.counters.rises import count
from calculations.engine.inputs import Channel
from calculations.engine.results import Span
from monitoring.instants import EARLIEST_MS, LATEST_MS
from monitoring.readings import Readings


def bearing_readings(channel: Channel, readings: Readings, span: Span, time_zone: str) -> Span:
    """From the last good reading at or before the start to the first at or after the end.

    Every fault between two good readings is settled by the readings between them.
    """
    ignored_ms = count(channel, readings, time_zone).ignored_ms
    time_ms = readings.start_ms
    good_ms = time_ms[~np.isin(time_ms, ignored_ms)] if len(ignored_ms) else time_ms
    first = int(np.searchsorted(good_ms, span[0], side="right")) - 1
    last = int(np.searchsorted(good_ms, span[1], side="left"))
    if channel.restarts and first >= 0:
        # The whole of the first count, and the two readings that tell how its restart was logged.
        restart_ms = restart_times(channel, int(good_ms[first]), span[0], time_zone)[0]
        first = int(np.searchsorted(good_ms, restart_ms)) - 2
    return (
        int(good_ms[first]) if first >= 0 else EARLIEST_MS,
        int(good_ms[last]) if last < len(good_ms) else LATEST_MS,
    )

"""From stamps to the spans of time that their values cover."""

import numpy as np

from monitoring.arrays import Ints
from monitoring.instants import DAY_MS, MINUTE_MS, SECOND_MS
from monitoring.readers import zones
from monitoring.readers.errors import ReadError
from monitoring.readers.intervals import Interval
from monitoring.readers.settings import StampSide
from monitoring.readers.step_changes import steps_at
from monitoring.readers.table import Column
from monitoring.readings import Readings


def to_readings(
    column: Column,
    *,
    time_zone: str,
    interval: Interval | str | None = None,
    stamps: StampSide = "start",
    counter: bool = False,
    delivery_id: int = 0,
) -> Readings:
    """Row i of the result is row i of the column, which was read in the same time zone."""
    if not len(column):
        return Readings.empty()
    times_ms, stamps = column.times_ms, column.stamps or stamps
    if column.stamps and column.step:  # numbered hours say how long they are, as ranges do
        interval = None
    if column.period and stamps == "end":  # "2016-01" ends when January does
        times_ms = column.period.shift(times_ms, time_zone)
    if counter:
        at_end = column.ends_ms is not None and stamps == "end"
        start_ms = end_ms = _cut_ends(column) if at_end else times_ms
    elif column.ends_ms is not None:
        start_ms, end_ms = column.times_ms, _cut_ends(column)
    else:
        start_ms, end_ms = spans_ms(times_ms, interval or _step_of(column), stamps, time_zone)
        if not interval and column.other_steps:
            start_ms, end_ms = _at_their_own_steps(column, start_ms, end_ms, stamps)
    delivery_ids = np.broadcast_to(np.int64(delivery_id), len(column))
    return Readings(start_ms, end_ms, column.values, delivery_ids)


def spans_ms(
    times_ms: Ints, interval: Interval | str, stamps: StampSide, time_zone: str
) -> tuple[Ints, Ints]:
    """Start and end for sorted, distinct UTC stamps. A span stops at its neighbour's stamp."""
    if stamps not in ("start", "end"):
        raise ReadError(f'Stamps stand at the "start" or "end" of their interval, not "{stamps}".')
    interval = Interval.parse(interval) if isinstance(interval, str) else interval
    if stamps == "start":
        end_ms = interval.shift(times_ms, time_zone)
        end_ms[:-1] = np.minimum(end_ms[:-1], times_ms[1:])
        return times_ms, end_ms
    end_ms = _true_ends(times_ms, interval, time_zone)
    start_ms = interval.shift(end_ms, time_zone, -1)
    start_ms[1:] = np.maximum(start_ms[1:], end_ms[:-1])
    return start_ms, end_ms


def _at_their_own_steps(
    column: Column, start_ms: Ints, end_ms: Ints, stamps: StampSide
) -> tuple[Ints, Ints]:
    """Where the logger wrote at another step, a row covers that step."""
    steps_ms = steps_at(column.times_ms, column.other_steps, ending=stamps == "end")
    if stamps == "start":
        end_ms = np.where(steps_ms > 0, start_ms + steps_ms, end_ms)
        end_ms[:-1] = np.minimum(end_ms[:-1], start_ms[1:])
    else:
        start_ms = np.where(steps_ms > 0, end_ms - steps_ms, start_ms)
        start_ms[1:] = np.maximum(start_ms[1:], end_ms[:-1])
    return start_ms, end_ms


def _true_ends(times_ms: Ints, interval: Interval, time_zone: str) -> Ints:
    """A span that ends "23:59:59", or a month that ends "31 January", includes that last part."""
    if (
        interval.nominal_ms >= 5 * MINUTE_MS
        and ((times_ms + SECOND_MS) % (5 * MINUTE_MS) == 0).all()
    ):
        return times_ms + SECOND_MS
    if interval.unit in ("month", "year"):
        next_day = zones.wall_clock(times_ms, time_zone) + DAY_MS
        moments = next_day.astype("datetime64[ms]")
        if (moments == moments.astype("datetime64[M]")).all():
            return zones.edges(next_day, time_zone, "earliest")
    return times_ms


def _cut_ends(column: Column) -> Ints:
    end_ms = np.array(column.ends_ms, np.int64)
    end_ms[:-1] = np.minimum(end_ms[:-1], column.times_ms[1:])
    return end_ms


def _step_of(column: Column) -> Interval:
    if column.step is None:
        raise ReadError(
            f'"{column.name}" has only one time, so the span that it covers cannot be told. '
            "Give the interval, such as 15 min or 1 day.",
            line=int(column.lines[0]),
        )
    return column.step

"""What a person should confirm before a file is imported. None of it stops a command or a feed."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from monitoring.arrays import Ints
from monitoring.column_units import unit_of_column
from monitoring.instants import from_ms, to_ms
from monitoring.models.channels import Channel
from monitoring.readers import Column, Interval
from monitoring.readings import Readings
from monitoring.services.early_times import EarlyTimes
from projects import formatting
from projects.methodologies import units
from projects.notation import quantity

# A logger in another time zone, or with a clock that is a little off, is not in the future.
CLOCK_SLACK = timedelta(days=1)


def outlasts_step(interval: str, step: Interval | None) -> bool:
    """Whether rows that cover the interval would run far into the next."""
    return bool(interval and step and Interval.parse(interval).nominal_ms >= 2 * step.nominal_ms)


def doubts_about(
    column: Column, channel: Channel, readings: Readings, interval: str, *, unit_is_given: bool
) -> Iterator[str]:
    if not unit_is_given and (doubt := unit_of_column(column, channel).doubt):
        yield doubt
    yield from _overlapping(interval, column, channel)
    yield from _in_the_future(readings, column.lines)
    yield from _long_ago(channel, readings, column.lines)
    yield from _impossible(channel, readings, column.lines)


def _overlapping(interval: str, column: Column, channel: Channel) -> Iterator[str]:
    if not channel.is_counter and column.ends_ms is None and outlasts_step(interval, column.step):
        message = _("One row is said to cover %(interval)s, but the rows are %(step)s apart.")
        yield message % {"interval": interval, "step": column.step}


def _in_the_future(readings: Readings, lines: Ints) -> Iterator[str]:
    ahead = np.flatnonzero(readings.start_ms > to_ms(timezone.now() + CLOCK_SLACK))
    if len(ahead):
        message = _("Line %(line)s is dated %(day)s, in the future. Check the date and its order.")
        day = from_ms(int(readings.start_ms[ahead[0]]))
        yield message % {"line": lines[ahead[0]], "day": formatting.day(day)}


def _long_ago(channel: Channel, readings: Readings, lines: Ints) -> Iterator[str]:
    early = np.flatnonzero(readings.start_ms < EarlyTimes(channel.project).limit_ms)
    if len(early):
        message = _(
            "Line %(line)s is dated %(day)s, long before this project began. Check the date, and "
            "the logger’s clock."
        )
        day = from_ms(int(readings.start_ms[early[0]]))
        yield message % {"line": lines[early[0]], "day": formatting.day(day)}


def _impossible(channel: Channel, readings: Readings, lines: Ints) -> Iterator[str]:
    """Levels only: a gauge may be below zero, and a little backflow is the calculation's matter."""
    declared = channel.declared
    if channel.gauge or declared.kind != "level":
        return
    values = units.convert(readings.values, channel.unit, declared.unit)
    low = -np.inf if declared.minimum is None else declared.minimum
    high = np.inf if declared.maximum is None else declared.maximum
    if len(rows := np.flatnonzero((values < low) | (values > high))):
        message = ngettext(
            "%(channel)s cannot be %(value)s (line %(line)s). It would count as missing.",
            "%(channel)s cannot be %(value)s (line %(line)s). %(count)s such values would count "
            "as missing.",
            len(rows),
        )
        value = quantity(float(readings.values[rows[0]]), channel.unit)
        yield message % {
            "channel": channel.display_name,
            "value": value,
            "line": lines[rows[0]],
            "count": formatting.number(len(rows)),
        }

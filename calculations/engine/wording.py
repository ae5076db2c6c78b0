"""How times and names are written in messages."""

from collections.abc import Iterable
from datetime import date

from calculations.engine import spans
from calculations.engine.grid import local_time
from calculations.engine.spans import Spans
from projects.messages import MOST_NAMES as MOST_NAMES
from projects.messages import (
    Message,
    Name,
    Quantity,
    in_english,
    message_template,
    plural_template,
)

_AS_IT_IS = message_template("value", "{value}")
_ON_DAY = message_template("time.on_day", "on {day}")
_DAYS = message_template("time.days", "from {first} to {last}")
_HOURS = message_template("time.hours", "on {day} from {start} to {end}")
_MOMENTS = message_template("time.moments", "from {first}, {start} to {last}, {end}")
_TIMES_ON_DAY = plural_template(
    "time.times_on_day",
    "{count} time on {day}, {length} in all",
    "{count} times on {day}, {length} in all",
)
_TIMES = plural_template(
    "time.times",
    "{count} time between {first} and {last}, {length} in all",
    "{count} times between {first} and {last}, {length} in all",
)
_MINUTES_LONG = message_template("time.minutes_long", "{number} min")
_HOURS_LONG = message_template("time.hours_long", "{number} h")
_DAYS_LONG = message_template("time.days_long", "{number} days")


def channel_name(key: str) -> Name:
    return Name("channel", key)


def channel_names(keys: Iterable[str]) -> list[Name]:
    return [channel_name(key) for key in keys]


def asset_name(key: str) -> Name:
    return Name("asset", key)


def time_of(when: Spans, time_zone: str) -> Message:
    """A value for a message, such as "on 10 May 2012" or "3 times on 10 May 2012, 5 h in all"."""
    start_ms, end_ms = spans.hull(when)
    if len(when) == 1:
        return _stretch(start_ms, end_ms, time_zone)
    first, last = local_time(start_ms, time_zone).date(), local_time(end_ms - 1, time_zone).date()
    length = length_of(spans.hours(when))
    if first == last:
        return _TIMES_ON_DAY(count=len(when), day=first, length=length)
    return _TIMES(count=len(when), first=first, last=last, length=length)


def length_of(hours: float) -> Message:
    """A value for a message, such as "45 min" or "3.5 days"."""
    if hours < 1:
        return _MINUTES_LONG(number=Quantity(hours * 60, digits=3))
    if hours < 72:
        return _HOURS_LONG(number=Quantity(hours, digits=3))
    return _DAYS_LONG(number=round(hours / 24, 1))


def _stretch(start_ms: int, end_ms: int, time_zone: str) -> Message:
    start, end = local_time(start_ms, time_zone), local_time(end_ms, time_zone)
    if (start.hour, start.minute, end.hour, end.minute) == (0, 0, 0, 0):
        first, last = start.date(), local_time(end_ms - 1, time_zone).date()
        return _ON_DAY(day=first) if first == last else _DAYS(first=first, last=last)
    clock = {"start": f"{start:%H:%M}", "end": f"{end:%H:%M %Z}"}
    if start.date() == end.date():
        return _HOURS(day=start.date(), **clock)
    return _MOMENTS(first=start.date(), last=end.date(), **clock)


# The same in finished English, for errors, which are not stored.


def day(value: date) -> str:
    return in_english(_AS_IT_IS(value=value))


def stretch(start_ms: int, end_ms: int, time_zone: str) -> str:
    return in_english(_stretch(start_ms, end_ms, time_zone))


def during(when: Spans, time_zone: str) -> str:
    return in_english(time_of(when, time_zone))


def duration(hours: float) -> str:
    return in_english(length_of(hours))


def listed(things: Iterable[object]) -> str:
    return in_english(_AS_IT_IS(value=[str(thing) for thing in things]))

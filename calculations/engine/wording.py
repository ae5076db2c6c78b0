"""How times and names are written in messages."""

from collections.abc import Iterable
from datetime import date

from calculations.engine import spans
from calculations.engine.grid import local_time
from calculations.engine.spans import Spans
from projects.notation import significant

MOST_NAMES = 6


def day(value: date) -> str:
    return f"{value.day} {value:%b %Y}"


def stretch(start_ms: int, end_ms: int, time_zone: str) -> str:
    start, end = local_time(start_ms, time_zone), local_time(end_ms, time_zone)
    if (start.hour, start.minute, end.hour, end.minute) == (0, 0, 0, 0):
        first, last = start.date(), local_time(end_ms - 1, time_zone).date()
        return f"on {day(first)}" if first == last else f"from {day(first)} to {day(last)}"
    if start.date() == end.date():
        return f"on {day(start)} from {start:%H:%M} to {end:%H:%M %Z}"
    return f"from {day(start)}, {start:%H:%M} to {day(end)}, {end:%H:%M %Z}"


def during(when: Spans, time_zone: str) -> str:
    """Such as "on 10 May 2012", or "3 times on 10 May 2012, 5 h in all"."""
    start_ms, end_ms = spans.hull(when)
    if len(when) == 1:
        return stretch(start_ms, end_ms, time_zone)
    first, last = local_time(start_ms, time_zone).date(), local_time(end_ms - 1, time_zone).date()
    days = f"on {day(first)}" if first == last else f"between {day(first)} and {day(last)}"
    return f"{len(when):,} times {days}, {duration(spans.hours(when))} in all"


def duration(hours: float) -> str:
    if hours < 1:
        return f"{significant(hours * 60, 3)} min"
    return f"{hours:.3g} h" if hours < 72 else f"{round(hours / 24, 1):,g} days"


def listed(things: Iterable[object]) -> str:
    names = list(map(str, things))
    if len(names) > MOST_NAMES:
        return f"{', '.join(names[: MOST_NAMES - 1])} and {len(names) - MOST_NAMES + 1} more"
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)

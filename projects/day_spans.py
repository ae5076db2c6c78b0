"""Arithmetic on spans of days. Both days are included, and None leaves an end open."""

from collections.abc import Iterable
from datetime import date, timedelta

DaySpan = tuple[date | None, date | None]
ALWAYS: DaySpan = (None, None)
ONE_DAY = timedelta(days=1)


def closed(span: DaySpan) -> tuple[date, date]:
    return span[0] or date.min, span[1] or date.max


def meet(span: DaySpan, other: DaySpan) -> bool:
    return bool(shared([span], [other]))


def shared(spans: Iterable[DaySpan], others: Iterable[DaySpan]) -> list[DaySpan]:
    theirs = [closed(other) for other in others]
    cuts = ((max(a, c), min(b, d)) for a, b in map(closed, spans) for c, d in theirs)
    return [_opened(first, last) for first, last in sorted(cuts) if first <= last]


def without(spans: Iterable[DaySpan], holes: Iterable[DaySpan]) -> list[DaySpan]:
    left = list(spans)
    for first, last in holes:
        around: list[DaySpan] = [(None, first - ONE_DAY)] if first else []
        left = shared(left, [*around, (last + ONE_DAY, None)] if last else around)
    return left


def joined(spans: Iterable[DaySpan]) -> list[DaySpan]:
    """The same days in the fewest spans."""
    return without([ALWAYS], without([ALWAYS], spans))


def _opened(first: date, last: date) -> DaySpan:
    return None if first == date.min else first, None if last == date.max else last

"""The opening and closing readings of counters, as they were before someone edited them."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from calculations.engine import inputs, spans
from calculations.engine.scope import Scope
from monitoring.instants import to_ms
from monitoring.models.channels import Channel
from monitoring.models.meters import Installation


class Served(NamedTuple):
    """One installation, as the register had it at one time."""

    channel: Channel
    start: datetime | None
    end: datetime | None
    opening_reading: float | None
    closing_reading: float | None


def earlier_dials(
    served: Mapping[int, Served], today: Sequence[Installation], scope: Scope
) -> Iterator[inputs.DialReading]:
    """Yield those that differ from today's and bear on the scope. `served` is by the id.

    An installation that was removed lives on in the one that was entered in its place.
    """
    for pk, then in served.items():
        if not then.channel.is_counter:
            continue
        extent = scope.extents.get(then.channel.key, spans.NEVER)
        if not len(extent):
            continue
        first_ms, last_ms = spans.hull(extent)
        for side, moment in (("opening_reading", "start"), ("closing_reading", "end")):
            now = _in_its_place(pk, then, moment, today)
            if now is None:
                continue
            at, value = getattr(now, moment), getattr(then, side)
            if at and value != getattr(now, side) and first_ms <= to_ms(at) <= last_ms:
                yield inputs.DialReading(
                    channel=now.channel.key, at_ms=to_ms(at), opens=moment == "start", value=value
                )


def _in_its_place(
    pk: int, then: Served, moment: str, today: Sequence[Installation]
) -> Installation | None:
    """Return the installation itself, or else the newer one whose start or end lies nearest."""
    on_channel = [each for each in today if each.channel == then.channel]
    if itself := next((each for each in on_channel if each.pk == pk), None):
        return itself
    at = getattr(then, moment)
    if at is None:
        return None
    candidates = [
        each
        for each in on_channel
        if getattr(each, moment) == at or (each.pk > pk and getattr(each, moment))
    ]
    return min(candidates, key=lambda each: abs(getattr(each, moment) - at), default=None)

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

    An installation that was removed and entered again is known by its times.
    """
    for now in today:
        extent = scope.extents.get(now.channel.key, spans.NEVER)
        if not (now.channel.is_counter and len(extent)):
            continue
        first_ms, last_ms = spans.hull(extent)
        for pk, then in served.items():
            if then.channel != now.channel:
                continue
            for side, moment in (("opening_reading", "start"), ("closing_reading", "end")):
                at, value = getattr(now, moment), getattr(then, side)
                if at is None or value == getattr(now, side):
                    continue
                if (pk == now.pk or at == getattr(then, moment)) and first_ms <= to_ms(
                    at
                ) <= last_ms:
                    yield inputs.DialReading(
                        channel=now.channel.key,
                        at_ms=to_ms(at),
                        opens=moment == "start",
                        value=value,
                    )

"""Offsets as text, to store beside a zone's name, and the zone that such a text stands for.

    2024-03-01T00:00:00+02:00 EET; 2024-03-31T04:00:00+03:00 EEST; 2024-04-03T01:00:00+03:00 EEST

Each entry gives an instant, with the offset that holds from then on. The last one marks the end
of the time that is pinned.
"""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta, timezone
from functools import lru_cache
from zoneinfo import ZoneInfo

from projects.time_zones.rules import (
    FIRST_S,
    LAST_S,
    Offset,
    offsets_between,
    rules_from,
    within_known_years,
)

_PINNED = re.compile(r"(\S+) \((.+)\)")


def name_of(zone: str) -> str:
    """Return the zone's name, without any offsets pinned to it."""
    found = _PINNED.fullmatch(zone)
    return found[1] if found else zone


def offsets_text(zone: str, start_ms: int, end_ms: int) -> str:
    """Return the offsets that the zone has in this time."""
    end_s = within_known_years(end_ms // 1000)
    return as_text(offsets_between(zone_info(zone), start_ms // 1000, end_s), end_s)


def as_text(offsets: Sequence[Offset], end_s: int) -> str:
    entries = []
    for each in [*offsets, offsets[-1]._replace(since_s=end_s)]:
        local = datetime.fromtimestamp(each.since_s, timezone(timedelta(seconds=each.east_s)))
        entries.append(f"{local.isoformat()} {each.abbreviation}")
    return "; ".join(entries)


@lru_cache(maxsize=256)
def as_pinned(zone: str, text: str) -> str:
    """Return the zone to convert with, so that the pinned offsets hold.

    That is its name alone where the installed rules agree with them, as they nearly always do.
    Raises ValueError for a text that cannot be read.
    """
    name = name_of(zone)
    if not text:
        return name
    pinned = _parse(text)
    installed = offsets_text(name, 1000 * pinned[0].since_s, 1000 * pinned[-1].since_s)
    return name if installed == text else f"{name} ({text})"


@lru_cache(maxsize=256)
def zone_info(zone: str) -> ZoneInfo:
    """Outside the time that is pinned, the installed rules apply."""
    found = _PINNED.fullmatch(zone)
    if not found:
        return ZoneInfo(zone)
    installed = ZoneInfo(found[1])
    *pinned, end = _parse(found[2])
    before = offsets_between(installed, FIRST_S, pinned[0].since_s - 1)
    after = offsets_between(installed, end.since_s + 1, LAST_S)
    return rules_from(found[1], [*before, *pinned, *after])


def _parse(text: str) -> list[Offset]:
    offsets = []
    for entry in text.split("; "):
        written, _, abbreviation = entry.partition(" ")
        moment = datetime.fromisoformat(written)
        east = moment.utcoffset()
        if east is None:
            raise ValueError(f"The pinned time {written} has no offset from UTC.")
        offsets.append(Offset(int(moment.timestamp()), int(east.total_seconds()), abbreviation))
    if len(offsets) < 2:
        raise ValueError(f"The pinned offsets have no end: {text}")
    return offsets

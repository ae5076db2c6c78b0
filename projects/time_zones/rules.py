"""The offsets from UTC that a zone has over time."""

import struct
from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from io import BytesIO
from typing import NamedTuple
from zoneinfo import ZoneInfo

DAY_S = 24 * 3600
BLOCK_S = 365 * DAY_S
# Changes are looked for from about 1870 to 2220. No reading is accepted outside these years.
FIRST_S, LAST_S = -100 * BLOCK_S, 250 * BLOCK_S


class Offset(NamedTuple):
    """It holds from `since_s`, in seconds since 1970 UTC, until the next one."""

    since_s: int
    east_s: int
    abbreviation: str


def within_known_years(instant_s: int) -> int:
    return min(max(instant_s, FIRST_S), LAST_S)


def offsets_between(rules: ZoneInfo, start_s: int, end_s: int) -> list[Offset]:
    """Return the offset at the start, and each change up to the end."""
    start_s, end_s = within_known_years(start_s), within_known_years(end_s)
    found = [_offset_at(rules, start_s)]
    for block in range(start_s // BLOCK_S, end_s // BLOCK_S + 1):
        changes = _changes_in(rules, block)
        found += [change for change in changes if start_s < change.since_s <= end_s]
    return found


def _offset_at(rules: ZoneInfo, instant_s: int) -> Offset:
    local = datetime.fromtimestamp(instant_s, rules)
    east = local.utcoffset()
    return Offset(instant_s, int(east.total_seconds()) if east else 0, local.tzname() or "")


def _differ(first: Offset, second: Offset) -> bool:
    return (first.east_s, first.abbreviation) != (second.east_s, second.abbreviation)


@lru_cache(maxsize=8192)
def _changes_in(rules: ZoneInfo, block: int) -> tuple[Offset, ...]:
    """`zoneinfo` does not list its changes, so look at each day, and then halve that day."""
    changes = []
    before = _offset_at(rules, block * BLOCK_S)
    for day in range(1, 366):
        after = _offset_at(rules, block * BLOCK_S + day * DAY_S)
        if _differ(before, after):
            changes.append(_change_between(rules, before, after))
        before = after
    return tuple(changes)


def _change_between(rules: ZoneInfo, before: Offset, after: Offset) -> Offset:
    while after.since_s - before.since_s > 1:
        middle = _offset_at(rules, (before.since_s + after.since_s) // 2)
        if _differ(before, middle):
            after = middle
        else:
            before = middle
    return after


def rules_from(name: str, offsets: Sequence[Offset]) -> ZoneInfo:
    """Build a zone with exactly these offsets, by way of a TZif file (RFC 8536) in memory."""
    kinds = list(dict.fromkeys((each.east_s, each.abbreviation) for each in offsets))
    records, abbreviations = b"", b""
    for east_s, abbreviation in kinds:
        records += struct.pack(">lBB", east_s, 0, len(abbreviations))
        abbreviations += abbreviation.encode() + b"\0"
    times = b"".join(struct.pack(">q", each.since_s) for each in offsets)
    indexes = bytes(kinds.index((each.east_s, each.abbreviation)) for each in offsets)
    header = b"TZif2" + bytes(15)
    empty_first_version = header + bytes(24)
    counts = struct.pack(">6l", 0, 0, 0, len(offsets), len(kinds), len(abbreviations))
    data = header + counts + times + indexes + records + abbreviations + b"\n\n"
    return ZoneInfo.from_file(BytesIO(empty_first_version + data), key=name)

"""Between wall clocks and UTC, on whole columns of milliseconds."""

import re
from datetime import UTC, datetime
from typing import Literal
from zoneinfo import ZoneInfo

import numpy as np

from monitoring.arrays import Ints
from monitoring.instants import DAY_MS, EARLIEST_MS, LATEST_MS, SECOND_MS
from monitoring.readers.errors import ReadError
from projects.time_zones import offsets_between, zone_info

NO_TIME = np.iinfo(np.int64).min

# Only abbreviations with one meaning. CST, IST and the like are looked up in the file's zone.
_HOURS_EAST = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2,
    "eet": 2, "eest": 3, "msk": 3, "jst": 9, "aest": 10, "aedt": 11, "est": -5, "edt": -4,
    "mst": -7, "mdt": -6, "pdt": -7,
}  # fmt: skip
_OFFSET = re.compile(r"(?:utc|gmt)? ?([+-])(\d{1,2})(?::?([0-5]\d))?")


def zone_named(text: str | None) -> str | None:
    """UTC+1 is Etc/GMT-1: the names of the fixed zones have their sign the other way round."""
    if found := re.fullmatch(r"(?i)(?:utc|gmt)? ?([+-]\d{1,2})(?::?00)?", text or ""):
        return f"Etc/GMT{-int(found[1]):+d}"
    return text


def check_zone(zone: str | None) -> None:
    try:
        if zone is not None:
            ZoneInfo(zone)
    except (KeyError, ValueError, OSError):
        raise ReadError(
            f'"{zone}" is not a time zone. Give a name such as Europe/Berlin or UTC; for a clock '
            "that stays one hour ahead of UTC all year, UTC+1."
        ) from None


def offset_minutes(text: str, zone: str | None = None) -> int | None:
    """Minutes east of UTC for `+02:00`, `UTC+2` or `CEST`; None if the text does not tell."""
    text = text.casefold().strip("()[] ")
    if found := _OFFSET.fullmatch(text):
        minutes = int(found[2]) * 60 + int(found[3] or 0)
        return None if minutes > 14 * 60 else minutes if found[1] == "+" else -minutes
    for month in (1, 7) if zone else ():
        moment = datetime(2020, month, 15, tzinfo=zone_info(zone or "UTC"))
        if (moment.tzname() or "").casefold() == text and (east := moment.utcoffset()) is not None:
            return int(east.total_seconds()) // 60
    return _HOURS_EAST[text] * 60 if text in _HOURS_EAST else None


def wall_clock(utc_ms: Ints, zone: str | None) -> Ints:
    if zone is None or zone == "UTC" or not len(utc_ms):
        return utc_ms
    changes_ms, east_ms = _offsets_around(utc_ms, zone)
    return utc_ms + east_ms[np.searchsorted(changes_ms, utc_ms, side="right")]


def instants(wall_ms: Ints, zone: str | None, twice: Literal["earliest", "latest"]) -> Ints:
    """UTC for each wall time, NO_TIME for one that the clocks skipped."""
    if zone is None or zone == "UTC" or not len(wall_ms):
        return wall_ms.copy()
    changes_ms, east_ms = _offsets_around(wall_ms, zone)
    # On the wall, each offset holds from its start to its end. Neighbours overlap or leave a gap.
    starts_ms = np.append(EARLIEST_MS, changes_ms + east_ms[1:])
    ends_ms = np.append(changes_ms + east_ms[:-1], LATEST_MS)
    if twice == "earliest":
        which = np.searchsorted(ends_ms[:-1], wall_ms, side="right")
        exists = wall_ms >= starts_ms[which]
    else:
        which = np.searchsorted(starts_ms[1:], wall_ms, side="right")
        exists = wall_ms < ends_ms[which]
    return np.where(exists, wall_ms - east_ms[which], NO_TIME)


def _offsets_around(times_ms: Ints, zone: str) -> tuple[Ints, Ints]:
    """Return the instants at which the clocks change, and the offsets before, between and after."""
    start_s = (int(times_ms.min()) - 2 * DAY_MS) // SECOND_MS
    end_s = (int(times_ms.max()) + 2 * DAY_MS) // SECOND_MS
    offsets = offsets_between(zone_info(zone), start_s, end_s)
    changes_s = np.array([each.since_s for each in offsets[1:]], np.int64)
    east_s = np.array([each.east_s for each in offsets], np.int64)
    return changes_s * SECOND_MS, east_s * SECOND_MS


def edges(wall_ms: Ints, zone: str | None, twice: Literal["earliest", "latest"]) -> Ints:
    """Like `instants`, but a skipped time is counted on by the clock from before the change."""
    utc_ms = instants(wall_ms, zone, twice)
    skipped = utc_ms == NO_TIME
    if skipped.any():
        utc_ms[skipped] = instants(wall_ms[skipped] - 2 * DAY_MS, zone, twice) + 2 * DAY_MS
    return utc_ms


def iso_time(utc_ms: int, zone: str | None) -> str:
    """ISO 8601 in that zone; with None, with no offset."""
    moment = datetime.fromtimestamp(utc_ms / SECOND_MS, UTC)
    shown = moment.astimezone(zone_info(zone)) if zone else moment.replace(tzinfo=None)
    return shown.isoformat(timespec="milliseconds" if utc_ms % SECOND_MS else "seconds")

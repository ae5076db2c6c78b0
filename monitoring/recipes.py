"""How a delivery's bytes become readings. It is stored, so that a replay repeats it. No Django."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Any, Literal

import msgspec
import numpy as np
from msgspec import Struct

from monitoring.array_files import in_turn, moved_to_disk
from monitoring.arrays import Floats
from monitoring.instants import DAY_MS, HOUR_MS, to_ms
from monitoring.readers import Column, ReadError, Settings, Table
from monitoring.readers.numbers import missing_codes
from monitoring.readers.reading import read_again
from monitoring.readers.settings import StampSide
from monitoring.readers.spans import to_readings
from monitoring.readings import Readings
from projects.methodologies import units
from projects.methodologies.errors import UnitError
from projects.time_zones import as_pinned, name_of, offsets_text, unpinned, zone_info

ByChannel = dict[int, Readings]


class Mapped(Struct, frozen=True):
    """One column and the channel that it feeds, as that channel stood at the time."""

    column: str
    channel_id: int
    unit: str  # of the column
    channel_unit: str
    reading: str


class Recipe(Struct, frozen=True, kw_only=True):
    time_zone: str
    columns: list[Mapped]
    interval: str = ""  # none means the file's usual step
    stamps: StampSide = "start"
    repeated: Literal["", "first", "last"] = ""  # which of two values for one instant holds
    zone_offsets: str = ""  # as they were when it was stored; see projects.time_zones


class Posted(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    channel: str
    time: datetime
    value: float | None
    end: datetime | None = None


class Payload(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """Readings as JSON, from a logger or the journal."""

    readings: list[Posted]
    interval: str = ""
    stamps: StampSide | None = None


def from_original(original: bytes, settings: dict[str, Any], recipe: dict[str, Any]) -> ByChannel:
    """By what a delivery stored. One with no reader's settings came as JSON."""
    steps = stored_recipe(recipe, is_file=bool(settings))
    if not settings:
        return from_payload(parse_payload(original), steps)
    return from_table(read_again(original, stored_settings(settings, steps)), steps)


def with_zone_offsets(recipe: dict[str, Any], start_ms: int, end_ms: int) -> dict[str, Any]:
    """Pin the offsets around a new delivery's readings. One delivered again keeps its own."""
    if recipe.get("zone_offsets") != "":
        return recipe
    text = offsets_text(recipe["time_zone"], start_ms - 2 * DAY_MS, end_ms + 2 * DAY_MS)
    return recipe | {"zone_offsets": text}


def stored_recipe(recipe: dict[str, Any], *, is_file: bool) -> Recipe:
    """Return a delivery's recipe, with its time zone under the rules that first read it."""
    steps = msgspec.convert(recipe, Recipe)
    if "zone_offsets" in recipe:
        zone = as_pinned(steps.time_zone, steps.zone_offsets)
    elif is_file:
        zone = unpinned.zone_of_polars(steps.time_zone)
    else:
        zone = unpinned.zone_of_machine(steps.time_zone)
    return msgspec.structs.replace(steps, time_zone=zone)


def stored_settings(settings: dict[str, Any], recipe: Recipe) -> Settings:
    """Return a delivery's settings, with the same time zone rules as its stored recipe."""
    stored = msgspec.convert(settings, Settings)
    if stored.time_zone != name_of(recipe.time_zone):
        return stored
    return msgspec.structs.replace(stored, time_zone=recipe.time_zone)


def from_table(table: Table, recipe: Recipe) -> ByChannel:
    columns = {column.name: column for column in table.columns}
    if any(not column.values.flags.writeable for column in table.columns if len(column)):
        # A kept table is mapped from its file. Its readings stay out of memory, too.
        made = (_readings(columns[each.column], each, recipe) for each in in_turn(recipe.columns))
        moved = moved_to_disk(list(vars(each).values()) for each in made)
        pairs = zip(recipe.columns, moved, strict=True)
        return {each.channel_id: Readings(*arrays) for each, arrays in pairs}
    found: ByChannel = {}
    earlier = Readings.empty()
    for each in in_turn(recipe.columns):
        own = _readings(columns[each.column], each, recipe)
        if np.array_equal(own.end_ms, earlier.end_ms):  # as in most files; it saves memory
            own = replace(own, end_ms=earlier.end_ms)
        if np.array_equal(own.start_ms, earlier.start_ms):
            own = replace(own, start_ms=earlier.start_ms)
        found[each.channel_id] = earlier = own
    return found


def settled(column: Column, recipe: Recipe) -> Column:
    return column.settled(recipe.repeated) if recipe.repeated and column.conflicts else column


def parse_payload(text: str | bytes) -> Payload:
    try:
        return msgspec.json.decode(text, type=Payload)
    except msgspec.DecodeError as error:
        example = '{"readings": [{"channel": "flow", "time": "2024-01-31T14:15:00Z", "value": 1}]}'
        raise ReadError(f"{error}. Send JSON like {example}".replace("$.", "")) from error


def from_payload(payload: Payload, recipe: Recipe) -> ByChannel:
    posted: dict[str, list[Posted]] = defaultdict(list)
    for each in payload.readings:
        posted[each.channel].append(each)
    return {
        each.channel_id: _readings(_column(posted[each.column], each, recipe), each, recipe)
        for each in recipe.columns
    }


def unit_fault(unit: str, channel_unit: str, reading: str) -> str:
    try:
        _in_channel_unit(np.ones(1), np.ones(1), Mapped("", 0, unit, channel_unit, reading))
    except UnitError as error:
        return str(error)
    return ""


def _readings(column: Column, mapped: Mapped, recipe: Recipe) -> Readings:
    found = to_readings(
        settled(column, recipe),
        time_zone=recipe.time_zone,
        interval=recipe.interval or None,
        stamps=recipe.stamps,
        counter=mapped.reading == "counter",
    )
    if mapped.unit == mapped.channel_unit:
        return found
    hours = (found.end_ms - found.start_ms) / HOUR_MS
    return replace(found, values=_in_channel_unit(found.values, hours, mapped))


def _in_channel_unit(values: Floats, hours: Floats, mapped: Mapped) -> Floats:
    unit, target = mapped.unit, mapped.channel_unit
    if unit == target:
        return values
    if mapped.reading == "rate" and not units.compatible(unit, target):
        with suppress(UnitError):
            return units.convert(values / hours, f"({unit})/h", target)
    if mapped.reading == "amount" and not units.compatible(unit, target):
        with suppress(UnitError):
            return units.convert(values, unit, f"({target})/h") * hours
    return units.convert(values, unit, target)


def _column(posted: list[Posted], mapped: Mapped, recipe: Recipe) -> Column:
    rows: dict[int, tuple[float, int | None]] = {}
    for each in posted:
        if each.value is None:
            continue
        time_ms = _instant_ms(each.time, recipe.time_zone)
        end_ms = _instant_ms(each.end, recipe.time_zone) if each.end else None
        if rows.setdefault(time_ms, (each.value, end_ms)) != (each.value, end_ms):
            raise ReadError(f"{each.channel} has two values for {each.time}. Send one.")
        if end_ms is not None and end_ms <= time_ms:
            raise ReadError(f"The end of {each.channel} at {each.time} must lie after that time.")
    times_ms = np.array(sorted(rows), np.int64)
    values = np.array([rows[at][0] for at in times_ms.tolist()], np.float64)
    ends = [rows[at][1] for at in times_ms.tolist()]
    if None in ends and (any(ends) or not (recipe.interval or mapped.reading == "counter")):
        raise ReadError(f"Give an interval, or an end for every reading of {mapped.column}.")
    kept = ~missing_codes(values)
    ends_ms = None if None in ends else np.array(ends, np.int64)[kept]
    return Column(mapped.column, times_ms[kept], values[kept], times_ms[kept] * 0, ends_ms=ends_ms)


def _instant_ms(moment: datetime, time_zone: str) -> int:
    if not 1900 <= moment.year < 2200:
        raise ReadError(f"{moment} lies outside the years 1900 to 2199. Check the logger's clock.")
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=zone_info(time_zone))
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            raise ReadError(
                f"{moment:%Y-%m-%d %H:%M} falls in a clock change in {time_zone}. "
                "Send times with their offset, or in UTC."
            )
    return to_ms(moment)

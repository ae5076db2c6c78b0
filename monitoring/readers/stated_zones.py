"""The time zone that a file states in the lines above its table."""

import re
from dataclasses import replace
from datetime import datetime
from functools import cache
from typing import NamedTuple
from zoneinfo import available_timezones

import numpy as np

from monitoring.instants import MINUTE_MS
from monitoring.questions import UNCLEAR_SUMMER_TIME, UNCLEAR_ZONE
from monitoring.readers import zones
from monitoring.readers.grid import Grid
from monitoring.readers.table import Note, Table
from projects.messages import Message
from projects.time_zones import zone_info

_MOST_ROWS = 100
_LABEL = re.compile(
    r"(?i)(?<![^\W_])(?:time[ _-]?zone(?:[ _]?(?:name|id|offset))?|tz|(?:utc|gmt)[ _]offset|"
    r"zeitzone|fuseau horaire|zona horaria|huso horario|fuso (?:orario|horário)|tijdzone|"
    r"strefa czasowa|časové pásmo|időzóna|tids?s?[zs]one?|aikavyöhyke|saat dilimi|часовой пояс|"
    r"часовий пояс|временная зона|时区|時區|タイムゾーン|시간대)(?!\w)[\s:：=]*"
)
_SENTENCE = re.compile(
    r"(?i)\b(?:times?|time ?stamps?|dates?|zeit\w*|uhrzeit\w*|heures?|horas?|czas|время|час)"
    r"(?: (?:are|is|given|shown|reported|expressed|recorded|sind|sont|указано))* (?:in|en|w|в|по) "
    r"(?P<zone>(?:utc|gmt)(?: ?[+-][\d:]+)?|(?-i:[A-Z]{1,3}[TZ]|[A-Z]\w+/[\w/]+))(?!\w)"
)
_HEADING = re.compile(
    r"(?i)(?:time|stamp|date|zeit|datum|heure|hora|czas|время|час)[ _]*[(\[ _]"
    r"(?P<zone>(?-i:(?![LD][SD]T)(?:[A-Z]{1,2}[SD]T|[CEW]ET|MES?Z|MSK)(?:/[A-Z]{3,4})?"
    r"|(?:Africa|America|Asia|Australia|Europe|Pacific)/[\w/]+))[)\]]?$"
)
_OFFSET = re.compile(r"(?i)(?:utc|gmt)? ?[+-]\d{1,2}(?::?\d\d)?")
_SUMMER_TIME = re.compile(r"(?i)daylight|\bdst\b|summer|sommerzeit|летне")
_LOCAL = re.compile(r"(?i)local|lokal|ortszeit|местн|місцев|^(none|n/?a|-*)$")
# Such a name may mean the region's clock, or its winter time all year.
_REGIONS = {
    "cet": "Europe/Brussels", "mez": "Europe/Berlin", "eet": "Europe/Athens",
    "wet": "Europe/Lisbon", "est": "America/New_York", "mst": "America/Denver",
}  # fmt: skip


class StatedZone(NamedTuple):
    text: str
    line: int
    zone: str | None = None
    offset_minutes: int | None = None  # for a fixed clock that no zone's name stands for
    winter_minutes: int | None = None  # set where the text does not say if summer time is kept


def stated_zone(grid: Grid, first_row: int, usual_zone: str | None) -> StatedZone | None:
    """`usual_zone` is the one that holds where the file states none."""
    rows = [grid.row(row) for row in range(min(first_row, _MOST_ROWS))]
    for number, cells in enumerate(rows):
        line = int(grid.lines[number])
        for at, cell in enumerate(cells):
            if said := _SENTENCE.search(cell):
                return _understood(said["zone"], line, usual_zone)
            if (heading := _HEADING.search(cell)) and _is_foreign(heading["zone"], usual_zone):
                return _understood(heading["zone"], line, usual_zone)
            if not (label := _LABEL.search(cell)):
                continue
            beside = " ".join(filter(None, [cell[label.end() :], *cells[at + 1 :]]))
            below = rows[number + 1][at] if number + 1 < len(rows) else ""
            for text in (beside, below):
                found = _understood(text, line, usual_zone)
                if found.zone or found.offset_minutes is not None:
                    return found
            # In the table's own header, these words name a column.
            is_statement = not any(cells[:at]) and sum(map(bool, cells)) <= 2
            if is_statement and number < first_row - 1 and not _LOCAL.search(beside):
                return StatedZone(beside, line)
    return None


def _is_foreign(name: str, usual_zone: str | None) -> bool:
    """`Time (PST)` is commonly written all year, so the usual zone's own names say nothing new."""
    if usual_zone is None:
        return False
    moments = (datetime(2024, month, 15, tzinfo=zone_info(usual_zone)) for month in (1, 7))
    return name.partition("/")[0] not in {moment.tzname() for moment in moments}


def states_a_zone(cell: str) -> bool:
    return bool(_LABEL.search(cell))


def _understood(text: str, line: int, usual_zone: str | None) -> StatedZone:
    text = text.replace("−", "-").strip(" :=;,\"'")
    unclear = StatedZone(text, line)
    for name in re.findall(r"[A-Za-z]+(?:/[\w+-]+)+", text):
        if name.casefold() in _zones_by_name():
            return unclear._replace(zone=_zones_by_name()[name.casefold()])
    # Windows writes the winter offset and some cities: (UTC+01:00) Amsterdam, Berlin, Bern
    if windows := re.fullmatch(r"\((?:UTC|GMT)[+\-\d:]*\) ?(.+)", text):
        places = (each.strip().replace(" ", "_").casefold() for each in windows[1].split(","))
        known = (_zones_by_name().get(place) for place in places)
        return unclear._replace(zone=next(filter(None, known), None))
    first_word = re.split(r"[\s/,;]+", text)[0].casefold().strip("().")
    if re.fullmatch(r"\d|1[0-4]", text):
        text = f"+{text}"
    if offset := _OFFSET.match(text):
        minutes = zones.offset_minutes(offset[0])
    elif first_word in _REGIONS or (first_word[:2] + "t" in _REGIONS and first_word[2:] == "st"):
        return _region(unclear, first_word, usual_zone)
    else:
        minutes = zones.offset_minutes(first_word, usual_zone)
    if minutes is None or _SUMMER_TIME.search(text) or "standard time" in text.casefold():
        return unclear
    if minutes % 60:
        return unclear._replace(offset_minutes=minutes)
    return unclear._replace(zone=zones.zone_named(f"UTC{minutes // 60:+d}") if minutes else "UTC")


def _region(stated: StatedZone, name: str, usual_zone: str | None) -> StatedZone:
    winter_name = name if name in _REGIONS else name[:2] + "t"  # CEST is CET in summer
    winter_minutes = zones.offset_minutes(winter_name)
    january = np.array(["2024-01-15"], "datetime64[ms]").astype(np.int64)
    usual_minutes = (zones.wall_clock(january, usual_zone) - january)[0] // MINUTE_MS
    if usual_zone and usual_minutes == winter_minutes:
        return stated._replace(zone=usual_zone)
    names_summer_time = name != winter_name or "/" in stated.text
    return stated._replace(
        zone=_REGIONS[winter_name], winter_minutes=None if names_summer_time else winter_minutes
    )


@cache
def _zones_by_name() -> dict[str, str]:
    """By the whole name, and by the city alone."""
    names = sorted(name for name in available_timezones() if "/" in name)
    by_city = {name.rpartition("/")[2].casefold(): name for name in names}
    by_city["coordinated_universal_time"] = "UTC"
    return by_city | {name.casefold(): name for name in names}


def with_zone_note(table: Table, stated: StatedZone, given: str | None) -> Table:
    """Say which zone was used, or that a person must choose one."""
    said = f'Line {stated.line} gives the time zone as "{stated.text[:60]}".'
    is_followed = stated.offset_minutes is not None or given in (None, stated.zone)
    if doubt := None if given else _doubt(stated, table):
        note = Note.asking(doubt, "time_zone")
    elif is_followed:
        note = Note(f"{said} The file is read in that zone.")
    else:
        note = Note(f"{said} The file is read in {given}, as was chosen.")
    answers_a_doubt = bool(given) and stated.winter_minutes is not None
    is_stated = is_followed and not answers_a_doubt
    return replace(
        table,
        notes=[*table.notes, note],
        zone_is_stated=is_stated,
        zone_overrules_file=not is_stated,
    )


def _doubt(stated: StatedZone, table: Table) -> Message | None:
    if stated.zone is None and stated.offset_minutes is None:
        return UNCLEAR_ZONE(stated=stated.text[:60])
    if stated.winter_minutes is not None:
        for column in table.columns:
            offsets_ms = zones.wall_clock(column.times_ms, stated.zone) - column.times_ms
            if (offsets_ms != stated.winter_minutes * MINUTE_MS).any():
                fixed = f"UTC{stated.winter_minutes // 60:+d}"
                return UNCLEAR_SUMMER_TIME(stated=stated.text[:60], zone=stated.zone, fixed=fixed)
    return None

"""A project folder as the engine's inputs and readings, without a database."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path
from typing import Any, TypeVar, get_args

import numpy as np
from msgspec import Struct

from calculations.engine import inputs as pinned
from calculations.engine.grid import Grid, days_span_ms, local_time
from calculations.stress.slips import PlantData
from monitoring.column_units import given_unit, unit_of_column
from monitoring.folders import description
from monitoring.folders.description import ChannelEntry, Description, Entry, FileEntry
from monitoring.management.arguments import read_bytes
from monitoring.readers import Options, Table, read
from monitoring.readers.settings import chosen_marks
from monitoring.readings import Readings
from monitoring.recipes import Mapped, Recipe, from_table
from projects import day_spans, methodologies
from projects.errors import Refusal, unknown
from projects.methodologies.errors import MethodologyError
from projects.methodologies.methodology import Methodology
from projects.time_zones import zone_info

# Unless days are asked for, so many intervals keep a sweep short: a year of hours.
MOST_INTERVALS = 366 * 24
Record = TypeVar("Record", bound=Struct)


def plant_in(folder: Path, first: date | None = None, last: date | None = None) -> PlantData:
    """Read a folder. The days default to the first creditable ones that have readings."""
    file = folder / "project.toml"
    with _at(file):
        described = description.parse_description(file.read_bytes())
        version = described.methodology_version
        methodology = methodologies.get(described.methodology, str(version) if version else None)
        _require_known_zone(described.time_zone)
    readings = _readings(folder, described)
    with _at(file):
        days = _days(described, methodology, readings, first, last)
        return PlantData(_inputs(described, methodology, days), readings)


@contextmanager
def _at(file: Path) -> Iterator[None]:
    try:
        yield
    except (Refusal, MethodologyError, ValueError) as error:
        raise Refusal(f"{file}: {error}") from error


def _require_known_zone(name: str) -> None:
    try:
        zone_info(name)
    except (KeyError, ValueError, OSError) as error:
        raise Refusal(f"“{name}” is not a time zone. Write it like Europe/Kyiv.") from error


def _readings(folder: Path, described: Description) -> dict[str, Readings]:
    parts: dict[int, list[Readings]] = {}
    for entry in described.file:
        file = folder / entry.path.replace("\\", "/")
        stated = {key: getattr(entry, key) for key in Options.__struct_fields__}
        stated["marks"] = chosen_marks(entry.marks)
        stated["time_zone"] = entry.time_zone or described.time_zone
        table = read(read_bytes(file), Options(**stated), str(file))
        with _at(file):
            recipe = Recipe(
                time_zone=table.settings.time_zone or described.time_zone,
                columns=list(_mapped(table, entry, described.channel)),
                interval=entry.interval,
                stamps=entry.stamps,
            )
            for number, readings in from_table(table, recipe).items():
                parts.setdefault(number, []).append(readings)
    return {described.channel[number].key: _joined(each) for number, each in parts.items()}


def _mapped(table: Table, entry: FileEntry, channels: list[ChannelEntry]) -> Iterator[Mapped]:
    """A column goes to the channel that the entry names, else to the one of its own name."""
    named = _by_column(table, entry.columns)
    stated_units = _by_column(table, entry.units)
    keys = [channel.key for channel in channels]
    if odd := [key for key in named.values() if key and key not in keys]:
        raise Refusal(unknown("channel", odd[0], keys))
    headers = {key: header for header, key in named.items()}
    for number, channel in enumerate(channels):
        column = table.column(headers.get(channel.key, channel.key))
        if column is None or named.get(column.name, channel.key) != channel.key:
            continue
        measuring: Any = channel
        if column.name in stated_units:
            unit = given_unit(stated_units[column.name], measuring)
        else:
            unit, doubt, _ = unit_of_column(column, measuring)
            if doubt:
                raise Refusal(doubt)
        yield Mapped(column.name, number, unit, channel.unit, channel.reading)


def _by_column(table: Table, by_header: Mapping[str, str]) -> dict[str, str]:
    found = {}
    for header, value in by_header.items():
        if (column := table.column(header)) is None:
            raise Refusal(unknown("column", header, [each.name for each in table.columns]))
        found[column.name] = value
    return found


def _joined(parts: list[Readings]) -> Readings:
    """Where two files hold the same instant, the first holds."""
    whole = Readings(
        np.concatenate([part.start_ms for part in parts]),
        np.concatenate([part.end_ms for part in parts]),
        np.concatenate([part.values for part in parts]),
        np.concatenate([part.delivery_ids for part in parts]),
    )
    return whole[np.unique(whole.start_ms, return_index=True)[1]]


def _crediting(described: Description) -> list[day_spans.DaySpan]:
    periods = described.crediting_period
    listed = periods if isinstance(periods, list) else [periods]
    return [(each.first_day, each.last_day) for each in listed] or [(None, None)]


def _days(
    described: Description,
    methodology: Methodology,
    readings: Mapping[str, Readings],
    first: date | None,
    last: date | None,
) -> tuple[date, date]:
    """Return the first unbroken run of creditable days among those asked for, or with readings."""
    filled = [each for each in readings.values() if len(each)]
    if not filled:
        raise Refusal("No file gives readings to any channel. Add a [[file]] with some.")
    zone = described.time_zone
    # Medians, as a counter is also read before the period, and a monthly figure may outlast it.
    start_ms = sorted(int(each.start_ms[0]) for each in filled)[len(filled) // 2]
    end_ms = sorted(int(each.end_ms[-1]) for each in filled)[(len(filled) - 1) // 2]
    wanted = first or local_time(start_ms, zone).date(), last or local_time(end_ms - 1, zone).date()
    creditable = day_spans.shared([wanted], _crediting(described)) if wanted[0] <= wanted[1] else []
    if not creditable:
        raise Refusal(f"No day from {wanted[0]} to {wanted[1]} is creditable. Choose other days.")
    first_day, last_day = day_spans.closed(creditable[0])
    step = described.grid or methodology.interval
    if fault := methodology.grid_fault(step):
        raise Refusal(fault)
    if not last and step != "1 year":
        in_a_day = len(Grid.between(first_day, first_day, "UTC", step))
        last_day = min(last_day, first_day + timedelta(days=MOST_INTERVALS // in_a_day - 1))
    return first_day, last_day


def _inputs(
    described: Description, methodology: Methodology, days: tuple[date, date]
) -> pinned.Inputs:
    first_day, last_day = days
    crediting = _crediting(described)
    earlier = []
    if methodology.year_to_date and first_day > (new_year := date(first_day.year, 1, 1)):
        earlier = day_spans.shared([(new_year, first_day - day_spans.ONE_DAY)], crediting)
    return pinned.Inputs(
        methodology_text=methodology.text,
        time_zone=described.time_zone,
        first_day=first_day,
        last_day=last_day,
        grid=described.grid,
        options=described.options,
        assets=tuple(
            _as(pinned.Asset, each, in_service=tuple(map(_span, each.in_service)))
            for each in described.asset
        ),
        parameters=tuple(map(_parameter, described.parameter)),
        channels=tuple(map(_channel, described.channel)),
        meters=tuple(map(_meter, described.meter)),
        substitutions=tuple(
            _substitution(each, described.time_zone) for each in described.substitution
        ),
        crediting_starts=min((first for first, _ in crediting if first), default=None),
        earlier_creditable_days=tuple(pinned.Days(first=a, last=b) for a, b in earlier),
    )


def _as(kind: type[Record], entry: Entry, **others: Any) -> Record:
    """Copy the keys that the folder and the engine name alike."""
    alike = {key: value for key, value in entry.given().items() if key in kind.__struct_fields__}
    return kind(**alike | others)


def _span(entry: description.Dated) -> pinned.Days:
    return pinned.Days(first=entry.first_day, last=entry.last_day)


def _parameter(entry: description.ParameterEntry) -> pinned.Parameter:
    by_year = {int(year): value for year, value in entry.by_year.items()}
    return _as(pinned.Parameter, entry, by_year=by_year, days=_span(entry))


def _channel(entry: ChannelEntry) -> pinned.Channel:
    served = (pinned.Installation(meter=entry.meter),) if entry.meter else ()
    return _as(pinned.Channel, entry, installations=served)


def _meter(entry: description.MeterEntry) -> pinned.Meter:
    calibrations = tuple(_as(pinned.Calibration, each) for each in entry.calibrations)
    return _as(pinned.Meter, entry, calibrations=calibrations)


def _substitution(entry: description.SubstitutionEntry, time_zone: str) -> pinned.Substitution:
    if entry.rule not in get_args(pinned.Rule):
        raise Refusal(unknown("rule", entry.rule, get_args(pinned.Rule)))
    start_ms, end_ms = days_span_ms(_span(entry), time_zone)
    reference = _span(entry.reference) if entry.reference.first_day else None
    return _as(pinned.Substitution, entry, start_ms=start_ms, end_ms=end_ms, reference=reference)

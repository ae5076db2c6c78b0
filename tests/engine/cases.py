"""Reads a folder of tests/cases straight into the engine's inputs, without the file reader."""

import csv
import json
import tomllib
from datetime import date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from dateutil.relativedelta import relativedelta

from calculations.engine import inputs as pinned
from calculations.engine.grid import days_span_ms
from monitoring.readings import Readings
from projects import methodologies

ROOT = Path(__file__).parents[2]
FOLDER = ROOT / "tests" / "cases"
CASES = sorted(path.name for path in FOLDER.iterdir() if path.is_dir())
FORMATS = {17: "%d-%m-%y %H:%M:%S", 16: "%Y-%m-%d %H:%M", 10: "%Y-%m-%d", 7: "%Y-%m", 4: "%Y"}
CALENDAR_STEPS = {
    "1 h": timedelta(hours=1),
    "1 day": timedelta(days=1),
    "1 month": relativedelta(months=1),
    "1 year": relativedelta(years=1),
}
QUARTER_MS = 900_000


def load_case(name, parent=FOLDER):
    """Returns the inputs, the readings by channel key, and expected.json."""
    folder = parent / name
    project = tomllib.loads((folder / "project.toml").read_text())
    expected = json.loads((folder / "expected.json").read_text())
    zone = project["time_zone"]
    inputs = pinned.Inputs(
        methodology_text=methodology_text(project["methodology"]),
        time_zone=zone,
        first_day=date.fromisoformat(expected["from"]),
        last_day=date.fromisoformat(expected["to"]),
        options=project.get("options", {}),
        assets=tuple(map(_asset, project.get("asset", []))),
        parameters=tuple(map(_parameter, project.get("parameter", []))),
        channels=tuple(map(_channel, project.get("channel", []))),
        meters=tuple(map(_meter, project.get("meter", []))),
        substitutions=tuple(_substitution(row, zone) for row in project.get("substitution", [])),
    )
    counters = {channel.key for channel in inputs.channels if channel.reading == "counter"}
    readings = {}
    for file in project["file"]:
        readings |= _read(folder / file["path"], {"time_zone": zone, **file}, counters)
    return inputs, readings, expected


def methodology_text(key):
    return methodologies.get(key).text


def readings_of(start_ms, end_ms, values):
    """Leaves out the rows whose value is NaN."""
    values = np.array(values, float)
    start_ms, end_ms = np.array(start_ms, np.int64), np.array(end_ms, np.int64)
    return Readings(start_ms, end_ms, values, np.ones(len(values), np.int64))[~np.isnan(values)]


def _days(row):
    return pinned.Days(first=row.pop("from", None), last=row.pop("to", None))


def _asset(row):
    named = {key: row.pop(key) for key in ("key", "kind", "name") if key in row}
    in_service = tuple(map(_days, row.pop("in_service", [])))
    return pinned.Asset(**named, in_service=in_service, options=row)


def _parameter(row):
    by_year = {int(year): value for year, value in row.pop("by_year", {}).items()}
    days = _days(row)
    return pinned.Parameter(**row, days=days, by_year=by_year)


def _channel(row):
    served = (pinned.Installation(meter=row.pop("meter")),) if "meter" in row else ()
    return pinned.Channel(**row, installations=served)


def _meter(row):
    records = row.pop("calibrations", [])
    calibrations = tuple(pinned.Calibration(day=each.pop("date"), **each) for each in records)
    return pinned.Meter(**row, calibrations=calibrations)


def _substitution(row, zone):
    start_ms, end_ms = days_span_ms(_days(row), zone)
    reference = _days(row.pop("reference")) if "reference" in row else None
    return pinned.Substitution(**row, start_ms=start_ms, end_ms=end_ms, reference=reference)


def _read(path, file, counters):
    lines = path.read_text().splitlines()
    header, *rows = csv.reader(lines, delimiter=";" if ";" in lines[0] else ",")
    if header[1] == "Time":
        header, rows = header[1:], [[f"{row[0]} {row[1]}", *row[2:]] for row in rows]
    header = [file.get("columns", {}).get(name, name) for name in header]
    stamps = _stamps([row[0] for row in rows], ZoneInfo(file["time_zone"]))
    stamp_ms = np.array([_ms(stamp) for stamp in stamps])
    if file.get("interval") in CALENDAR_STEPS:
        covered = stamp_ms, [_ms(stamp + CALENDAR_STEPS[file["interval"]]) for stamp in stamps]
    else:
        step_ms = 60_000 if file.get("interval") == "1 min" else QUARTER_MS
        start_ms = stamp_ms - step_ms * (file.get("stamps") == "end")
        covered = start_ms, start_ms + step_ms
    return {
        key: readings_of(
            *((stamp_ms, stamp_ms) if key in counters else covered),
            [float(row[column].replace(",", ".") or "nan") for row in rows],
        )
        for column, key in enumerate(header[1:], start=1)
    }


def _stamps(texts, zone):
    stamps = []
    for text in texts:
        pattern = "%d.%m.%Y %H:%M" if "." in text else FORMATS[len(text)]
        stamp = datetime.strptime(text.replace("24:00", "00:00"), pattern).replace(tzinfo=zone)
        stamp += timedelta(days="24:00" in text)
        repeated = stamps and _ms(stamp) <= _ms(stamps[-1])
        stamps.append(stamp.replace(fold=1) if repeated else stamp)
    return stamps


def _ms(stamp):
    return round(stamp.timestamp() * 1000)


def assert_answers(found, expected):
    pairs = [(found.get("total"), expected.get("total", {}))]
    for group in ("months", "years"):
        pairs += [(found[group][span], each) for span, each in expected.get(group, {}).items()]
    for figures, wanted in pairs:
        assert {name: figures.get(name) for name in wanted} == pytest.approx(wanted, 1e-9, 1e-9)
    assert found.get("claimable") == expected.get("claimable")
    assert set(expected["checks"]) <= {check["code"] for check in found["checks"]}

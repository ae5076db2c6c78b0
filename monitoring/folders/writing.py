"""Writes a project as a folder, which `mrv load` reads back to the same figures."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime
from typing import Any

import numpy as np
import polars as pl
import tomli_w
from django.utils.text import slugify
from django.utils.translation import gettext as _

from monitoring.arrays import Mask
from monitoring.folders.loading import DESCRIPTION
from monitoring.instants import DAY_MS, HOUR_MS
from monitoring.models.calibrations import Calibration
from monitoring.models.channels import Channel
from monitoring.models.journal import JournalEntry
from monitoring.models.meters import Installation, Meter
from monitoring.models.questions import EstimatedReadings
from monitoring.models.substitutions import APPLIED, Substitution
from monitoring.readings import Readings
from monitoring.services.questions import open_questions
from monitoring.services.store import load_readings, store_position
from projects.errors import Refusal
from projects.models import (
    Asset,
    CreditingPeriod,
    ParameterValue,
    Project,
    StoredFile,
    YearlyEstimate,
)

Table = dict[str, Any]
ROWS_IN_A_FILE = 200_000
HEADING = """\
# Load this folder with `mrv load FOLDER`, or upload it under New project.
# It leaves out members, periods, reports and the balance that they carry, explanations, recorded
# approvals, the eligibility record, saved mappings and the audit trail. All of its days follow
# the one version of the methodology that is named here.

"""
_METER_FIELDS = (
    "tag type maker serial_number location uncertainty_class max_error error_basis range_low "
    "range_high unit calibration_months calibration_days replaced_when_due"
)
_CHANNEL_FIELDS = (
    "key name input pollutant unit reading gauge wraps_at max_rate restarts journal "
    "tolerance_percent plausible_low plausible_high other_source"
)


def folder_files(project: Project, with_readings: bool = True) -> Iterator[tuple[str, bytes]]:
    """Yield each file's path in the folder, and its content."""
    if with_readings and (question := open_questions(project).first()):
        message = _(
            "A question about %(delivery)s is open, and a folder could not carry it. "
            "Answer it first, or export the set-up without the readings."
        )
        raise Refusal(message % {"delivery": question.delivery})
    description = describe(project)
    calibrations = Calibration.objects.in_force().filter(project=project).with_details()
    for file in {each.certificate for each in calibrations if each.certificate}:
        yield _certificate_path(file), file.read()
    if with_readings:
        for entry, content in _reading_files(project):
            description.setdefault("file", []).append(entry)
            yield entry["path"], content
    yield DESCRIPTION, (HEADING + tomli_w.dumps(description)).encode()


def describe(project: Project) -> Table:
    """Return the tables of its project.toml, but for the files."""
    details = "slug name time_zone grid reference_number host_country participants location"
    estimates = YearlyEstimate.objects.filter(project=project)
    parameters = ParameterValue.objects.filter(project=project).select_related("asset")
    channels = Channel.objects.filter(project=project).select_related("asset").order_by("id")
    substitutions = Substitution.objects.filter(project=project, state__in=APPLIED)
    stoppages = JournalEntry.objects.filter(project=project, downtime=True).in_force()
    return _table(
        project,
        f"{details} end_of_operation options",
        format=1,
        methodology=project.methodology_key,
        methodology_version=project.methodology.version,
        crediting_period=[
            _days(each.first_day, each.last_day)
            for each in CreditingPeriod.objects.filter(project=project)
        ],
        estimate={str(each.year): each.reductions_t for each in estimates},
        asset=[_asset(each) for each in Asset.objects.filter(project=project)],
        parameter=[_parameter(each) for each in parameters],
        meter=_meters(project),
        channel=[_channel(each) for each in channels],
        substitution=[_substitution(each) for each in substitutions],
        stoppage=[_stoppage(each) for each in stoppages],
    )


def _table(record: object, fields: str = "", **more: Any) -> Table:
    """Leave out what is empty or false. Zero is a value."""
    values = {name: getattr(record, name) for name in fields.split()} | more
    return {
        name: value.astimezone(UTC) if isinstance(value, datetime) else value
        for name, value in values.items()
        if value is not False and value not in (None, "", [], {})
    }


def _days(first_day: date | None, last_day: date | None) -> Table:
    return {key: day for key, day in (("from", first_day), ("to", last_day)) if day}


def _key(record: Asset | Channel | None) -> str:
    return record.key if record else ""


def _asset(asset: Asset) -> Table:
    in_service = [_days(*span) for span in asset.service_spans]
    return _table(asset, "key kind name", in_service=in_service) | dict(asset.options)


def _parameter(value: ParameterValue) -> Table:
    table = _table(value, "symbol value by_year unit pollutant source", asset=_key(value.asset))
    return table | _days(value.first_day, value.last_day)


def _channel(channel: Channel) -> Table:
    return _table(
        channel,
        _CHANNEL_FIELDS,
        asset=_key(channel.asset),
        interval=channel.hand_interval,
        stamps="end" if channel.hand_stamps == Channel.Stamps.END else "",
    )


def _meters(project: Project) -> list[Table]:
    calibrations, installations = defaultdict(list), defaultdict(list)
    for record in Calibration.objects.in_force().filter(project=project).with_details():
        certificate = _certificate_path(record.certificate) if record.certificate else ""
        fields = "error replaced laboratory certificate_number"
        table = _table(record, fields, date=record.day, certificate=certificate)
        calibrations[record.meter_id].append(table)
    for served in Installation.objects.filter(project=project).select_related("channel"):
        fields = "start end opening_reading closing_reading"
        installations[served.meter_id].append(_table(served, fields, channel=served.channel.key))
    return [
        _table(
            meter,
            _METER_FIELDS,
            is_replacement=meter.generation > 1,
            calibrations=calibrations[meter.pk],
            installations=installations[meter.pk],
        )
        for meter in Meter.objects.filter(project=project)
    ]


def _certificate_path(file: StoredFile) -> str:
    return f"certificates/{file.pk}/{file.name}"


def _substitution(record: Substitution) -> Table:
    return _table(
        record,
        "rule start end value unit reason",
        asset=_key(record.asset),
        target=_key(record.target),
        channel=_key(record.channel),
        reference=_days(record.reference_first_day, record.reference_last_day),
    )


def _stoppage(entry: JournalEntry) -> Table:
    return _table(entry, "title", start=entry.at, end=entry.ended_at, asset=_key(entry.asset))


def _reading_files(project: Project) -> Iterator[tuple[Table, bytes]]:
    """The readings in force, however they came: from files, loggers or the journal."""
    position = store_position(project)
    notes = list(EstimatedReadings.objects.filter(project=project))
    for number, channel in enumerate(Channel.objects.filter(project=project).order_by("id"), 1):
        readings = load_readings([channel], as_of=position)[channel.pk]
        is_estimated = _estimated(
            readings, {each.delivery_id: each.spans.get(str(channel.pk), []) for each in notes}
        )
        # Not the key, which the reader might take for a time, a unit or a quality mark.
        header = f"channel_{number}"
        for part, first in enumerate(range(0, len(readings), ROWS_IN_A_FILE), 1):
            rows = slice(first, first + ROWS_IN_A_FILE)
            entry = {
                "path": f"readings/{number}-{slugify(channel.key) or 'channel'}-{part}.csv",
                "time_zone": "UTC",
                "decimal_mark": ".",
                "columns": {header: channel.key},
                "units": {header: channel.unit},
            }
            yield entry, _csv(header, readings[rows], is_estimated[rows], channel.is_counter)


def _estimated(readings: Readings, spans_by_delivery: Mapping[int, list[list[int]]]) -> Mask:
    found = np.zeros(len(readings), np.bool_)
    for delivery_id, spans in spans_by_delivery.items():
        for span in spans:
            first, end = np.searchsorted(readings.start_ms, span)
            found[first:end] |= readings.delivery_ids[first:end] == delivery_id
    return found


def _csv(header: str, readings: Readings, is_estimated: Mask, is_counter: bool) -> bytes:
    times_ms = {"time": readings.start_ms}
    if not is_counter:
        times_ms = {"from": readings.start_ms, "to": readings.end_ms}
    # Where every end is a midnight, the reader may take it for a last day that is included.
    offset_h = 0 if (readings.end_ms % DAY_MS).any() else 1
    columns: dict[str, Any] = {
        name: (each + offset_h * HOUR_MS).astype("datetime64[ms]")
        for name, each in times_ms.items()
    }
    columns[header] = readings.values
    if is_estimated.any():
        columns["quality"] = np.where(is_estimated, "estimated", "good")
    text = pl.DataFrame(columns).write_csv(
        datetime_format=f"%Y-%m-%dT%H:%M:%S%.f+{offset_h:02}:00", float_scientific=False
    )
    return text.encode()

"""Writes a project as a folder, which `mrv load` reads back to the same figures."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, date, datetime
from typing import Any

import numpy as np
import polars as pl
import tomli_w
from django.conf import settings
from django.utils.module_loading import import_string
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.arrays import Mask
from monitoring.folders.loading import DESCRIPTION
from monitoring.folders.versions import earlier_versions
from monitoring.instants import DAY_MS, HOUR_MS
from monitoring.models.calibrations import Calibration
from monitoring.models.channels import Channel
from monitoring.models.journal import JournalEntry
from monitoring.models.meters import Installation, Meter
from monitoring.models.substitutions import APPLIED, Substitution
from monitoring.readings import Readings
from monitoring.services.estimated import estimated_among
from monitoring.services.questions import open_questions
from monitoring.services.releases import states_cause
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
HEADING = "Load this folder with `mrv load FOLDER`, or upload it under New project."
LEFT_OUT = gettext_lazy(
    "The folder is no backup. It leaves out members, periods, reports, explanations, the original "
    "files, saved mappings, the rest of the journal, the eligibility record and the audit trail. "
    "So a copy’s claim can be higher than this project’s: it knows of no deficit carried from a "
    "report, no days forgone or reported elsewhere, and no change to a meter that awaits approval."
)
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
    for file in {each.evidence for each in _approvals(project)}:
        yield _approval_path(file), file.read()
    if with_readings:
        for entry, content in _reading_files(project):
            description.setdefault("file", []).append(entry)
            yield entry["path"], content
    heading = textwrap.fill(
        f"{HEADING} {LEFT_OUT}", 98, initial_indent="# ", subsequent_indent="# "
    )
    yield DESCRIPTION, f"{heading}\n\n{tomli_w.dumps(description)}".encode()


def describe(project: Project) -> Table:
    """Return the tables of its project.toml, but for the files."""
    details = "slug name time_zone grid reference_number host_country participants location"
    estimates = YearlyEstimate.objects.filter(project=project)
    parameters = ParameterValue.objects.filter(project=project).select_related("asset")
    channels = Channel.objects.filter(project=project).select_related("asset").order_by("id")
    substitutions = Substitution.objects.filter(project=project, state__in=APPLIED)
    journal = JournalEntry.objects.filter(project=project).in_force().select_related("asset")
    journal = journal.exclude(asset__removed=True)
    # Where emissions are metered, the calculation asks the journal for the cause of a release.
    events = journal.filter(downtime=False) if project.methodology.metered else []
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
        stoppage=[_journal_entry(each) for each in journal.filter(downtime=True)],
        event=[_journal_entry(each) for each in events if states_cause(each)],
        approval=[_approval(each) for each in _approvals(project)],
        earlier_version=earlier_versions(project),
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


def _journal_entry(entry: JournalEntry) -> Table:
    times = {"start": entry.at, "end": entry.ended_at}
    return _table(entry, "kind title text", **times, asset=_key(entry.asset))


def _approvals(project: Project) -> list[Any]:
    # They belong to an app above this one, so a setting names what finds them.
    return list(import_string(settings.FOLDER_APPROVALS).of(project))


def _approval(record: Any) -> Table:
    evidence = _approval_path(record.evidence)
    table = {"check": record.code, "decision": record.reference, "evidence": evidence}
    return table | _days(record.first_day, record.last_day)


def _approval_path(file: StoredFile) -> str:
    return f"approvals/{file.pk}/{file.name}"


def _reading_files(project: Project) -> Iterator[tuple[Table, bytes]]:
    """The readings in force, however they came: from files, loggers or the journal."""
    position = store_position(project)
    for number, channel in enumerate(Channel.objects.filter(project=project).order_by("id"), 1):
        readings = load_readings([channel], as_of=position)[channel.pk]
        is_estimated = estimated_among(project, {channel.pk: readings})[channel.pk]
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

"""Records as they stood at a signature, rebuilt from the audit trail."""

from collections.abc import Iterable
from datetime import date
from typing import TypeVar

from django.db import models
from django.db.models import Prefetch

from monitoring.days import instants_of_days
from monitoring.models.calibrations import Calibration, CalibrationDecision, Certificate
from monitoring.models.meters import Installation, Meter
from monitoring.services.register import MeterInPeriod, RegisterEntry
from projects.models import AuditEvent, FixedRecord, Project
from reports.pack.trail import Records

Row = TypeVar("Row", bound=models.Model)
_REGISTER = (Meter, Installation, Calibration, CalibrationDecision, Certificate)


def meters_as_signed(
    project: Project, first_day: date, last_day: date, sequence: int
) -> list[MeterInPeriod]:
    """Return what `meters_in` gave when the audit chain had reached `sequence`."""
    records = _records(project, _REGISTER, sequence)
    installations, calibrations = _rebuilt(records, Installation), _calibrations(records)
    start, end = instants_of_days(first_day, last_day, project.zone)
    found = []
    for meter in sorted(_rebuilt(records, Meter), key=lambda each: each.tag):
        own_calibrations = [each for each in calibrations if each.meter_id == meter.pk]
        for calibration in own_calibrations:
            calibration.meter = meter
        own_installations = [each for each in installations if each.meter_id == meter.pk]
        entry = RegisterEntry(meter, own_calibrations, own_installations)
        if served := entry.served(start, end):
            found.append(MeterInPeriod(meter, served, entry.bearing_on(first_day, last_day)))
    return found


def rows_as_signed(project: Project, model: type[Row], sequence: int) -> list[Row]:
    """Return a model's rows as they were when the audit chain had reached `sequence`."""
    return _rebuilt(_records(project, [model], sequence), model)


def last_id_as_signed(project: Project, model: type[FixedRecord], sequence: int) -> int:
    """Return the id of the newest of these rows at `sequence`, or 0. They are only ever added."""
    newest = _events(project, [model], sequence).values_list("record_id", flat=True).last()
    return int(newest or 0)


def _events(
    project: Project, kinds: Iterable[type[models.Model]], sequence: int
) -> models.QuerySet[AuditEvent]:
    return AuditEvent.objects.filter(
        project=project,
        sequence__lte=sequence,
        record_type__in=[model._meta.label_lower for model in kinds],
    ).order_by("sequence")


def _records(project: Project, kinds: Iterable[type[models.Model]], sequence: int) -> Records:
    events = _events(project, kinds, sequence)
    return Records(events.values_list("record_type", "record_id", "after"))


def _rebuilt(records: Records, model: type[Row]) -> list[Row]:
    fields = {field.attname: field for field in model._meta.concrete_fields}
    return [
        model(**{name: fields[name].to_python(record[name]) for name in fields.keys() & record})
        for record in records.all(model._meta.label_lower)
    ]


def _calibrations(records: Records) -> list[Calibration]:
    """These rows never change, so the trail only has to say which of them counted."""
    filed = [each["id"] for each in records.all("monitoring.certificate")]
    certificates = Certificate.objects.filter(pk__in=filed).select_related("file")
    in_force = [each["id"] for each in records.calibrations_in_force()]
    rows = Calibration.objects.filter(pk__in=in_force)
    return list(rows.prefetch_related(Prefetch("certificates", certificates)))

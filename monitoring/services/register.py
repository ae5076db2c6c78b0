"""Reads the meter register: each meter with its calibrations in force, and their cover."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from monitoring import cover
from monitoring.days import instants_of_days
from monitoring.models.calibrations import Calibration
from monitoring.models.meters import Installation, Meter
from projects.day_spans import ONE_DAY
from projects.models import Project

DUE_SOON_DAYS = 30


class Status(NamedTuple):
    key: str
    label: StrOrPromise
    tone: str


NEVER_CALIBRATED = Status("never_calibrated", _("Never calibrated"), "bad")
LAPSED = Status("lapsed", _("Lapsed"), "bad")
DUE_SOON = Status("due_soon", _("Due soon"), "warn")
COVERED = Status("covered", _("Covered"), "good")
NOT_IN_USE = Status("not_in_use", _("Not in use"), "neutral")
BY_URGENCY = (NEVER_CALIBRATED, LAPSED, DUE_SOON, COVERED, NOT_IN_USE)


class ErrorFound(NamedTuple):
    day: date
    error: float


class Validity(NamedTuple):
    calibration: Calibration
    valid_until: date | None  # the last day that it covers; the next is due a day later
    days_late: int


@dataclass
class RegisterEntry:
    meter: Meter
    calibrations: list[Calibration]  # in force, oldest first
    installations: list[Installation]

    @cached_property
    def history(self) -> cover.MeterHistory:
        meter = self.meter
        findings = [ErrorFound(record.day, record.error or 0.0) for record in self.calibrations]
        intervals = meter.calibration_months, meter.calibration_days
        return cover.MeterHistory(meter.max_error, *intervals, findings)

    @property
    def latest(self) -> Calibration | None:
        return self.calibrations[-1] if self.calibrations else None

    @cached_property
    def next_due(self) -> date | None:
        return cover.next_due(self.history)

    @cached_property
    def in_place(self) -> list[Installation]:
        now = timezone.now()
        return [each for each in self.installations if each.end is None or each.end > now]

    @cached_property
    def status(self) -> Status:
        if not self.in_place:
            return NOT_IN_USE
        if self.next_due is None:
            return NEVER_CALIBRATED
        days_left = (self.next_due - self.meter.project.today()).days
        if days_left < 0:
            return LAPSED
        # A meter that is calibrated every fortnight would otherwise always be due soon.
        interval_days = (self.next_due - self.calibrations[-1].day).days
        return DUE_SOON if days_left <= min(DUE_SOON_DAYS, interval_days // 4) else COVERED

    @cached_property
    def validities(self) -> list[Validity]:
        found, due = [], None
        for record in self.calibrations:
            days_late = max(0, (record.day - due).days) if due else 0
            due = cover.cover_ends(self.history, record.day)
            found.append(Validity(record, due - ONE_DAY if due else None, days_late))
        return found

    def served(self, start: datetime, end: datetime) -> list[Installation]:
        return [each for each in self.installations if each.overlaps(start, end)]

    def bearing_on(self, first_day: date, last_day: date) -> list[Validity]:
        """From the one that opens these days to the first after them, where that one ends a
        lapse within them or found the meter beyond its permissible error."""
        days = [record.day for record in self.calibrations]
        opening = max((day for day in days if day <= first_day), default=first_day)
        closing = min((day for day in days if day > last_day), default=None)
        bearing = [each for each in self.validities if opening <= each.calibration.day <= last_day]
        lapsed = not bearing or (bearing[-1].valid_until or last_day) < last_day
        after = [each for each in self.validities if each.calibration.day == closing]
        return bearing + [each for each in after if lapsed or each.calibration.failed]


def register(project: Project, meter: Meter | None = None) -> list[RegisterEntry]:
    """In order of tag, in a fixed number of queries."""
    meters = [meter] if meter else list(Meter.objects.filter(project=project))
    of_meters = Q(meter=meter) if meter else Q(project=project)
    calibrations: dict[int, list[Calibration]] = defaultdict(list)
    installations: dict[int, list[Installation]] = defaultdict(list)
    in_force = Calibration.objects.in_force().filter(of_meters)
    for record in in_force.prefetch_related("certificates__file"):
        calibrations[record.meter_id].append(record)
    for each in Installation.objects.filter(of_meters).select_related("channel__asset"):
        installations[each.meter_id].append(each)
    return [_entry(project, m, calibrations[m.pk], installations[m.pk]) for m in meters]


def _entry(
    project: Project,
    meter: Meter,
    calibrations: list[Calibration],
    installations: list[Installation],
) -> RegisterEntry:
    meter.project = project
    for record in calibrations:
        record.meter, record.project = meter, project
    for installation in installations:
        installation.meter, installation.project = meter, project
    return RegisterEntry(meter, calibrations, installations)


class MeterInPeriod(NamedTuple):
    meter: Meter
    installations: list[Installation]
    calibrations: list[Validity]


def meters_in(project: Project, first_day: date, last_day: date) -> list[MeterInPeriod]:
    """The meters that served on these days, with the calibrations that bear on them."""
    start, end = instants_of_days(first_day, last_day, project.zone)
    return [
        MeterInPeriod(entry.meter, served, entry.bearing_on(first_day, last_day))
        for entry in register(project)
        if (served := entry.served(start, end))
    ]


def calibrations_lacking_certificate(
    project: Project, first_day: date, last_day: date
) -> list[Calibration]:
    meters = meters_in(project, first_day, last_day)
    records = [validity.calibration for each in meters for validity in each.calibrations]
    return [record for record in records if record.certificate is None]

"""Finds another project of this instance that claims the same readings or the same meter."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import product
from typing import NamedTuple

import numpy as np
from django.core.cache import cache
from django.db import connection

from calculations.engine.plant import Plant
from calculations.models.runs import BULKY, Run
from calculations.services.pinning import refusing_faults
from monitoring.days import instants_of_days
from monitoring.instants import to_ms
from monitoring.models.channels import Channel
from monitoring.models.meters import Installation, Meter
from monitoring.readings import Readings
from monitoring.services.store import load_readings
from projects.methodologies import units
from projects.methodologies.errors import UnitError
from reports.models.reports import Report, Submission

# So many varying readings in a row are not equal by chance.
EQUAL_IN_A_ROW = 48
# In a shorter series, or one with a few values edited, this share of them is enough.
EQUAL_SHARE = 0.75
NO_SERIAL_NUMBER = {"", "0", "na", "none", "unknown", "tbd"}
CACHED_FOR_S = 30 * 24 * 3600


class DoubleClaim(NamedTuple):
    """Both the channels and the meters are named as the asking project knows them."""

    other: Report
    channels: list[str]
    meters: list[str]


def lock_claims() -> None:
    """Hold this until the transaction ends, so that two projects cannot submit at once."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended('claims', 0))")


def double_claims(run: Run) -> Iterator[DoubleClaim]:
    for version in _claims_of_other_projects(run):
        # A stored run never changes, and so neither does the answer for a pair of them.
        key = f"same-readings:{run.fingerprint}:{version.run.fingerprint}"
        channels = cache.get(key)
        if channels is None:
            channels = _channels_with_same_readings(run, version.run)
            cache.set(key, channels, CACHED_FOR_S)
        meters = _shared_meters(run, version.run)
        if channels or meters:
            yield DoubleClaim(version.report, channels, meters)


def _claims_of_other_projects(run: Run) -> list[Submission]:
    """Return what is in review or was last verified for any of the days, unless it is forgone."""
    reports = (
        Report.objects.exclude(project=run.project_id)
        .exclude(state__in=(Report.State.DRAFT, Report.State.RETURNED))
        .filter(
            submission__claim_t__isnull=False,
            submission__run__first_day__lte=run.last_day,
            submission__run__last_day__gte=run.first_day,
        )
        .select_related("submission__run__project")
        .defer(*(f"submission__run__{name}" for name in BULKY))
    )
    latest = {(report.period_id, report.state): report.submission for report in reports}
    return [version for version in latest.values() if version and not version.forgone_reason]


def _shared_time(ours: Run, theirs: Run) -> tuple[datetime, datetime]:
    """Return the days that both cover, as instants in the time zone of the first."""
    first_day = max(ours.first_day, theirs.first_day)
    last_day = min(ours.last_day, theirs.last_day)
    return instants_of_days(first_day, last_day, ours.project.zone)


def _shared_meters(ours: Run, theirs: Run) -> list[str]:
    start, end = _shared_time(ours, theirs)
    pairs = product(_installations(ours, start, end), _installations(theirs, start, end))
    shared = {
        own.meter.tag
        for own, other in pairs
        if _is_same_meter(own.meter, other.meter)
        and own.overlaps(other.start or start, other.end or end)
    }
    return sorted(shared)


def _installations(run: Run, start: datetime, end: datetime) -> list[Installation]:
    rows = Installation.objects.filter(channel__in=run.channel_ids.values())
    numbered = rows.exclude(meter__serial_number="").select_related("meter")
    return [each for each in numbered if each.overlaps(start, end)]


def _is_same_meter(one: Meter, other: Meter) -> bool:
    """A maker that was left out does not tell two meters apart."""
    serial_number = _letters_and_digits(one.serial_number)
    if serial_number in NO_SERIAL_NUMBER:
        return False
    makers = {_letters_and_digits(one.maker), _letters_and_digits(other.maker)} - {""}
    return serial_number == _letters_and_digits(other.serial_number) and len(makers) <= 1


def _letters_and_digits(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


class _Amount(NamedTuple):
    key: str
    unit: str
    readings: Readings


def _channels_with_same_readings(ours: Run, theirs: Run) -> list[str]:
    own_start, own_end = _shared_time(ours, theirs)
    other_start, other_end = _shared_time(theirs, ours)
    # One file that is read in two time zones gives the same readings at other instants.
    zone_shifts_ms = {0, to_ms(own_start) - to_ms(other_start), to_ms(own_end) - to_ms(other_end)}
    pairs = product(
        _earning_amounts(ours, own_start, own_end), _earning_amounts(theirs, other_start, other_end)
    )
    return sorted({own.key for own, other in pairs if _is_same_series(own, other, zone_shifts_ms)})


def _earning_amounts(run: Run, start: datetime, end: datetime) -> list[_Amount]:
    """Return the amounts that earn credit, and the channels that substitute for a reading."""
    with refusing_faults():
        uses = Plant.of(run.inputs).plan.channels
    substitutes = {each.channel for each in run.inputs.substitutions}
    earning = {
        run.channel_ids[key]: use.channel
        for key, use in uses.items()
        if use.input.kind == "amount"
        and use.input.gap == "earns_nothing"
        and (use.counted or key in substitutes)
    }
    rows = list(Channel.with_removed.filter(pk__in=earning))
    loaded = load_readings(rows, to_ms(start), to_ms(end), as_of=run.store_position)
    return [
        _Amount(channel.key, channel.unit, loaded[pk])
        for pk, channel in earning.items()
        if len(loaded[pk])
    ]


def _is_same_series(own: _Amount, other: _Amount, zone_shifts_ms: set[int]) -> bool:
    """The same file may also have been given another unit, or its stamps the other side."""
    spellings = [other.readings]
    if other.unit != own.unit:
        with suppress(UnitError):
            converted = units.convert(other.readings.values, other.unit, own.unit)
            spellings.append(replace(other.readings, values=converted))
    interval_ms = int(own.readings.end_ms[0] - own.readings.start_ms[0])
    shifts_ms = {zone + side * interval_ms for zone in zone_shifts_ms for side in (0, -1, 1)}
    return any(
        are_same_varying_readings(own.readings, replace(each, start_ms=each.start_ms + shift_ms))
        for each, shift_ms in product(spellings, shifts_ms)
    )


def are_same_varying_readings(one: Readings, other: Readings) -> bool:
    """Two plants may well stand still, or hold one set point, at the same time."""
    _, own_rows, other_rows = np.intersect1d(
        one.start_ms, other.start_ms, assume_unique=True, return_indices=True
    )
    own, others = one.values[own_rows], other.values[other_rows]
    changes = (np.diff(own, prepend=np.nan) != 0) | (np.diff(others, prepend=np.nan) != 0)
    telling = changes & ((own != 0) | (others != 0))
    own, others = own[telling], others[telling]
    equal = np.isclose(own, others, rtol=1e-9, atol=0)
    if len(np.unique(own[equal])) < 2:
        return False
    breaks = np.flatnonzero(np.concatenate([[True], ~equal, [True]]))
    longest_in_a_row = np.diff(breaks).max() - 1
    return bool(longest_in_a_row >= EQUAL_IN_A_ROW or equal.mean() >= EQUAL_SHARE)

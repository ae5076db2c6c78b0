"""When a meter's calibrations cover it, and when they do not. No Django."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import lru_cache
from itertools import groupby
from typing import Literal, Protocol

from dateutil.relativedelta import relativedelta


class CalibrationRecord(Protocol):
    @property
    def day(self) -> date: ...
    @property
    def error(self) -> float: ...


class CalibratedMeter(Protocol):
    @property
    def max_error(self) -> float: ...
    @property
    def calibration_months(self) -> int | None: ...
    @property
    def calibration_days(self) -> int | None: ...
    @property
    def calibrations(self) -> Sequence[CalibrationRecord]: ...


@dataclass(frozen=True)
class MeterHistory:
    """A `CalibratedMeter` put together from stored records."""

    max_error: float
    calibration_months: int | None
    calibration_days: int | None
    calibrations: Sequence[CalibrationRecord]


@dataclass(frozen=True)
class CoverSpan:
    """From the start of the day `start` to the start of the day `end`. A missing end is open.

    A failed span was covered, but the calibration that followed found too large an error.
    """

    state: Literal["covered", "failed", "late", "missing"]
    start: date | None
    end: date | None
    error: float = 0.0  # failed: as found, with its sign; late or missing: the size to apply
    found: float = field(default=0.0, compare=False)  # late: the error then found, with its sign


def calibration_cover(meter: CalibratedMeter) -> list[CoverSpan]:
    """All of time, cut into spans in order."""
    return list(_spans(meter))


def cover_ends(meter: CalibratedMeter, calibrated_on: date) -> date | None:
    """The last day on which the next calibration is on time. With no interval there is none."""
    if meter.calibration_days:
        return calibrated_on + timedelta(days=meter.calibration_days)
    if meter.calibration_months:
        return _months_later(calibrated_on, meter.calibration_months)
    return None


@lru_cache(maxsize=4096)
def _months_later(day: date, months: int) -> date:
    return day + relativedelta(months=months)


def next_due(meter: CalibratedMeter) -> date | None:
    """None for a meter that was never calibrated or has no interval."""
    days = [calibration.day for calibration in meter.calibrations]
    return cover_ends(meter, max(days)) if days else None


def _spans(meter: CalibratedMeter) -> Iterator[CoverSpan]:
    previous: date | None = None
    due: date | None = None
    for day, error in _worst_error_by_day(meter):
        if previous:
            end = min(day, due or day)
            failed = abs(error) > meter.max_error
            yield CoverSpan("failed" if failed else "covered", previous, end, failed * error)
        if previous is None or (due and due < day):
            yield CoverSpan("late", due, day, max(meter.max_error, abs(error)), error)
        previous, due = day, cover_ends(meter, day)
    if previous:
        yield CoverSpan("covered", previous, due)
    if previous is None or due:
        yield CoverSpan("missing", due, None, meter.max_error)


def _worst_error_by_day(meter: CalibratedMeter) -> Iterator[tuple[date, float]]:
    """A meter that fails and is adjusted or replaced on the same day has still failed."""
    records = sorted((record.day, record.error) for record in meter.calibrations)
    for day, same_day in groupby(records, key=lambda record: record[0]):
        yield day, max((error for _, error in reversed(list(same_day))), key=abs)

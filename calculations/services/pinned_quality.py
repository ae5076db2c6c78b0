"""Turns meters, calibrations and substitutions into the engine's inputs."""

from collections import defaultdict
from typing import NamedTuple, cast

from calculations.engine import inputs
from monitoring.instants import to_ms
from monitoring.models.calibrations import Calibration
from monitoring.models.meters import Installation, Meter
from monitoring.models.substitutions import APPLIED, Substitution
from projects.models import Project


class PinnedQuality(NamedTuple):
    meters: tuple[inputs.Meter, ...]
    installations: dict[int, tuple[inputs.Installation, ...]]  # by the channel's id
    substitutions: tuple[inputs.Substitution, ...]


def pinned_quality(project: Project, *, with_ranges: bool = False) -> PinnedQuality:
    """All of the project's, in four queries. The engine narrows them to what bears on a period."""
    applied = Substitution.objects.filter(project=project, state__in=APPLIED)
    substitutions = map(pinned_substitution, applied.select_related("asset", "target", "channel"))
    return PinnedQuality(
        _meters(project, with_ranges), _installations(project), tuple(substitutions)
    )


def pinned_substitution(row: Substitution) -> inputs.Substitution:
    reference = inputs.Days(first=row.reference_first_day, last=row.reference_last_day)
    return inputs.Substitution(
        rule=cast(inputs.Rule, str(row.rule)),
        start_ms=to_ms(row.start),
        end_ms=to_ms(row.end),
        reason=row.reason,
        asset=row.asset.key if row.asset else "",
        target=row.target.key if row.target else "",
        channel=row.channel.key if row.channel else "",
        value=row.value,
        unit=row.unit,
        reference=reference if reference.first else None,
    )


def _meters(project: Project, with_ranges: bool) -> tuple[inputs.Meter, ...]:
    calibrations = defaultdict(list)
    in_force = Calibration.objects.in_force().filter(project=project).order_by("day", "error", "id")
    for meter_id, day, error, replaced in in_force.values_list("meter", "day", "error", "replaced"):
        record = inputs.Calibration(day=day, error=error or 0.0, replaced=replaced)
        calibrations[meter_id].append(record)
    meters = sorted(Meter.objects.filter(project=project), key=lambda meter: meter.label)
    return tuple(
        pinned_meter(meter, tuple(calibrations[meter.pk]), with_ranges) for meter in meters
    )


def pinned_meter(
    row: Meter, calibrations: tuple[inputs.Calibration, ...], with_range: bool
) -> inputs.Meter:
    # Where the range has no effect, filling it in must not make a report stale.
    scaled = with_range or row.error_basis != Meter.Basis.READING
    return inputs.Meter(
        tag=row.label,
        max_error=row.max_error,
        error_basis=cast(inputs.ErrorBasis, row.error_basis),
        range_low=row.range_low if scaled else None,
        range_high=row.range_high if scaled else None,
        unit=row.unit if scaled else "",
        calibration_months=row.calibration_months,
        calibration_days=row.calibration_days,
        calibrations=calibrations,
    )


def _installations(project: Project) -> dict[int, tuple[inputs.Installation, ...]]:
    by_channel: dict[int, tuple[inputs.Installation, ...]] = {}
    for row in Installation.objects.filter(project=project).select_related("meter"):
        installation = inputs.Installation(
            meter=row.meter.label,
            start_ms=to_ms(row.start) if row.start else None,
            end_ms=to_ms(row.end) if row.end else None,
            opening_reading=row.opening_reading,
            closing_reading=row.closing_reading,
        )
        by_channel[row.channel_id] = (*by_channel.get(row.channel_id, ()), installation)
    return by_channel

"""Turns a project's set-up into the engine's inputs."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.conf import settings
from django.utils.module_loading import import_string

from calculations.engine import inputs
from calculations.engine.fingerprint import NEWEST_RULE
from calculations.models.waivers import Waiver
from calculations.services.earlier_versions import declared_only
from calculations.services.pinned_guards import with_guard_inputs
from calculations.services.pinned_quality import pinned_quality
from calculations.services.pinned_units import with_source_units
from monitoring.models.channels import Channel
from monitoring.services.crediting import creditable_days
from projects.day_spans import without
from projects.models import Asset, ParameterValue, Project
from projects.services.versions import project_on

_NAMED_ALIKE = set(inputs.Channel.__struct_fields__) - {"asset", "installations", "source_units"}


def pinned_setup(
    project: Project, first_day: date, last_day: date, channels: Sequence[Channel]
) -> inputs.Inputs:
    """Return the set-up under the version of the methodology that the last day follows."""
    then = project_on(project, last_day)
    pinned = with_guard_inputs(then, _whole_setup(then, first_day, last_day, channels))
    if then.methodology.guards.fault_code_factor is not None:
        pinned = with_source_units(project, pinned, channels)
    return declared_only(pinned, then.methodology) if then.is_under_one_version else pinned


def _whole_setup(
    project: Project, first_day: date, last_day: date, channels: Sequence[Channel]
) -> inputs.Inputs:
    methodology = project.methodology
    guards = methodology.guards
    uses_ranges = guards.usual_limits or guards.range_margin_percent is not None
    quality = pinned_quality(project, with_ranges=uses_ranges)
    values = ParameterValue.objects.filter(project=project).select_related("asset", "evidence")
    creditable = creditable_days(project, first_day, last_day)
    uncreditable = without([(first_day, last_day)], creditable)
    return inputs.Inputs(
        methodology_text=methodology.text,
        time_zone=project.time_zone,
        first_day=creditable[0][0] if creditable else first_day,
        last_day=creditable[-1][1] if creditable else last_day,
        uncreditable_days=tuple(
            inputs.Days(first=first, last=last) for first, last in uncreditable
        ),
        grid=project.grid if project.grid in methodology.finer_grids else "",
        options=project.options,
        assets=tuple(map(_asset, Asset.objects.filter(project=project))),
        parameters=tuple(map(_parameter, values)),
        channels=tuple(_channel(each, quality.installations.get(each.pk, ())) for each in channels),
        meters=quality.meters,
        substitutions=quality.substitutions,
        waivers=tuple(map(_waiver, Waiver.objects.filter(project=project))),
        carried_balance_t=_carried_balance_t(project, first_day),
        fingerprint_rule=NEWEST_RULE,
    )


def _carried_balance_t(project: Project, first_day: date) -> float:
    """The ledger belongs to an app above this one, so a setting names it."""

    return float(import_string(settings.CARRIED_BALANCE)(project, first_day))


def _asset(row: Asset) -> inputs.Asset:
    in_service = tuple(inputs.Days(first=first, last=last) for first, last in row.service_spans)
    return inputs.Asset(
        key=row.key, kind=row.kind, name=row.name, in_service=in_service, options=row.options
    )


def _parameter(row: ParameterValue) -> inputs.Parameter:
    return inputs.Parameter(
        symbol=row.symbol,
        unit=row.unit,
        value=row.value,
        by_year={int(year): value for year, value in sorted(row.by_year.items())},
        asset=row.asset.key if row.asset else "",
        pollutant=row.pollutant,
        days=inputs.Days(first=row.first_day, last=row.last_day),
        source=row.source,
        evidence_sha256=row.evidence.sha256 if row.evidence else "",
    )


def _channel(row: Channel, installations: tuple[inputs.Installation, ...]) -> inputs.Channel:
    alike: dict[str, Any] = {name: getattr(row, name) for name in _NAMED_ALIKE}
    asset = row.asset.key if row.asset else ""
    return inputs.Channel(**alike, asset=asset, installations=installations)


def _waiver(row: Waiver) -> inputs.Waiver:
    return inputs.Waiver(code=row.code, days=inputs.Days(first=row.first_day, last=row.last_day))

"""What the latest readings would mean in tonnes a day, so that a wrong unit shows at once."""

from collections.abc import Collection, Mapping
from datetime import UTC, date, datetime, time
from typing import NamedTuple

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _
from msgspec.structs import replace

from calculations.engine.calculation import Calculation, calculate
from calculations.engine.checks.stakes import earned_by
from calculations.services.check_texts import CheckText, CheckWriter
from calculations.services.pinned_setup import pinned_setup
from calculations.services.pinning import channels_of, refusing_faults, with_readings
from monitoring.instants import HOUR_MS, from_ms, to_ms
from monitoring.models.channels import Channel
from monitoring.readings import Readings
from monitoring.recipes import ByChannel
from monitoring.services.store import latest_readings, store_position, stored_span
from projects.day_spans import ONE_DAY
from projects.errors import Refusal
from projects.models import Project

# These are about a meter's papers or a day's coverage, and say nothing of a unit or a column.
_BESIDE_THE_POINT = ("calibration_", "meter_missing", "data_gap", "missing_input", "substituted")
_MANY_READINGS = 50_000


class DailyTonnes(NamedTuple):
    day: date
    hours: float  # of that day which the readings cover; the tonnes are scaled to all of it
    is_partial: bool
    tonnes: dict[str, float]  # of reductions a day, by the name of an asset or of the site
    lacking: list[str]  # the names of needed channels that have no reading on that day
    checks: list[CheckText]  # that the readings would raise


def tonnes_of_channel(channel: Channel) -> DailyTonnes:
    """Try the channel's stored readings with its fields as they are in memory."""
    project = channel.project
    stored = stored_span(project)
    before = min(stored[1] + ONE_DAY, timezone.now()) if stored else timezone.now()
    channels = {key: each for key, each in channels_of(project).items() if each.pk != channel.pk}
    latest = latest_readings([channel], before)[channel.pk]
    return _daily_tonnes(project, channels | {channel.key: channel}, {channel.key: latest}, {})


def tonnes_of_readings(project: Project, readings: ByChannel) -> DailyTonnes:
    """Try readings that are not stored yet, together with those stored for other channels."""
    channels = channels_of(project)
    by_key = {key: readings[each.pk] for key, each in channels.items() if each.pk in readings}
    return _daily_tonnes(project, channels, by_key, by_key)


def _daily_tonnes(
    project: Project,
    channels: Mapping[str, Channel],
    tried: Mapping[str, Readings],
    unstored: Mapping[str, Readings],
) -> DailyTonnes:
    if not project.methodology.claim:
        raise Refusal(_("This methodology claims no reductions."))
    day = _latest_day(project, [each for each in tried.values() if len(each)])
    inputs = pinned_setup(project, day, day, list(channels.values()))
    # Days outside the crediting period show a wrong unit as well as any.
    inputs = replace(inputs, first_day=day, last_day=day, uncreditable_days=())
    unstored = {key: _around(day, each) for key, each in unstored.items()}
    stored = with_readings(inputs, channels, store_position(project)).scope.readings
    with refusing_faults():
        calculation = calculate(inputs, {**stored, **unstored})
    return _summary(project, calculation, day, tried.keys())


def _around(day: date, readings: Readings) -> Readings:
    """Of a long file, only the last days are gone through."""
    if len(readings) < _MANY_READINGS:
        return readings
    since = datetime.combine(day - 2 * ONE_DAY, time(), UTC)
    return readings[max(0, int(readings.start_ms.searchsorted(to_ms(since))) - 1) :]


def _latest_day(project: Project, readings: Collection[Readings]) -> date:
    """Return the last whole day that the readings cover, else the last that they touch."""
    if not readings:
        raise Refusal(_("There are no readings yet to work out tonnes from."))
    first_ms = min(int(each.start_ms[0]) for each in readings)
    last_ms = max(int(each.end_ms[-1]) for each in readings)

    def day_of(instant_ms: int) -> date:
        return timezone.localdate(from_ms(instant_ms), project.zone)

    try:
        last_whole_day = day_of(last_ms) - ONE_DAY
        return last_whole_day if day_of(first_ms - 1) < last_whole_day else day_of(last_ms - 1)
    except (OverflowError, ValueError) as error:
        raise Refusal(_("The readings’ times lie outside the calendar.")) from error


def _summary(
    project: Project, calculation: Calculation, day: date, keys: Collection[str]
) -> DailyTonnes:
    plant, results = calculation.outcome.plant, calculation.results
    counted = [plant.counted[key] for key in keys if key in plant.counted]
    if not counted:
        raise Refusal(_("These readings only cross-check others, so they mean no tonnes."))
    writer = CheckWriter(calculation.inputs, calculation.methodology, project)
    # A channel that several assets share says less than their own do about whom a file is for.
    own = [use for use in counted if use.channel.asset] or counted
    assets = list(dict.fromkeys(asset for use in own for asset in use.assets))
    start_ms, end_ms = plant.grid.span_ms
    day_h = (end_ms - start_ms) / HOUR_MS
    read_h = {each.channel: each.needed_h - each.missing_h for each in results.completeness}
    hours = max(read_h[use.channel.key] for use in counted)
    scale = day_h / hours if hours > 0 else 1.0
    return DailyTonnes(
        day,
        hours,
        is_partial=0 < hours < day_h - 1e-6,
        tonnes={
            writer.names.get(("asset", asset), _("The whole site")): tonnes * scale
            for asset, tonnes in _by_asset(calculation, assets).items()
        },
        lacking=[
            writer.names["channel", each.channel]
            for each in results.completeness
            if each.needed_h and read_h[each.channel] < 1e-6
            if not assets or not set(assets).isdisjoint(plant.counted[each.channel].assets)
        ],
        checks=[
            writer.text_of(check)
            for check in results.checks
            if not set(check.channels).isdisjoint(keys)
            and not check.code.startswith(_BESIDE_THE_POINT)
        ],
    )


def _by_asset(calculation: Calculation, assets: Collection[str]) -> dict[str, float]:
    """Return the reductions of each of these assets that earns some, else the site's."""
    outcome = calculation.outcome
    earning = {
        asset
        for use in outcome.plant.counted.values()
        if (use.input.kind, use.input.gap) == ("amount", "earns_nothing")
        for asset in use.assets
    }
    earned = {asset: earned_by(outcome, asset) for asset in assets if asset in earning}
    own = {asset: float(np.nansum(each)) for asset, each in earned.items() if each is not None}
    return own or {"": outcome.reductions_t}

"""Turns the recorded changes to meters into the engine's inputs, by undoing them one by one."""

from bisect import bisect
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import groupby
from typing import Any, NamedTuple, Self

from django.conf import settings
from django.utils.module_loading import import_string

from calculations.engine import inputs
from calculations.engine.errors import CalculationError
from calculations.engine.meter_changes import burdens
from calculations.engine.plant import Plant
from calculations.engine.scope import Scope
from calculations.services.pinned_dials import Served, earlier_dials
from calculations.services.pinned_quality import pinned_meter
from monitoring.instants import to_ms
from monitoring.models.calibrations import Calibration
from monitoring.models.channels import Channel
from monitoring.models.meter_changes import MeterChange
from monitoring.models.meters import Installation, Meter
from monitoring.services.meter_changes import terms_of
from projects.messages import from_stored
from projects.methodologies import parse
from projects.models import Project


class _Successor(NamedTuple):
    """A channel that is read today in the place of one of the meter's."""

    displaced_id: int
    channel: Channel
    until: datetime | None


@dataclass(frozen=True)
class _Record:
    """All that the register says of one meter at one time."""

    terms: Mapping[str, Any]
    served: Mapping[int, Served]  # by the installation's id
    calibrations: frozenset[Calibration]
    successors: tuple[_Successor, ...] = ()

    def before(
        self,
        change: MeterChange,
        installations: Sequence[Installation],
        taken_over_by: Sequence[Channel],
    ) -> Self:
        if own := change.installation:
            ends = (change.end_before, _handed_over(change, own.channel, installations))
            served = self.served.get(own.pk, _served(own))._replace(
                start=change.start_before, end=_earliest(ends), **change.readings_before
            )
            return replace(self, served={**self.served, own.pk: served})
        if change.channel_id:
            successors = (
                _Successor(change.channel_id, each, _handed_over(change, each, installations))
                for each in taken_over_by
            )
            return replace(self, successors=(*self.successors, *successors))
        if change.calibration:
            superseded = {change.calibration.supersedes} if change.calibration.supersedes else set()
            calibrations = (self.calibrations - {change.calibration}) | superseded
            return replace(self, calibrations=calibrations)
        return replace(self, terms=change.terms_before)


class _Step(NamedTuple):
    change: MeterChange
    before: inputs.MeterState
    after: inputs.MeterState


def pinned_meter_changes(
    project: Project, scope: Scope, channels: Mapping[str, Channel]
) -> tuple[inputs.MeterChange, ...]:
    """Return the changes that may have lifted a deduction from the scope's days."""
    rows = MeterChange.objects.filter(project=project).order_by("meter_id", "-id")
    changes = list(
        rows.select_related("meter", "channel", "installation__channel", "calibration__supersedes")
    )
    if not changes:
        return ()
    installations = list(Installation.objects.filter(project=project).select_related("channel"))
    calibrations = list(Calibration.objects.in_force().filter(project=project))
    submitted_at = import_string(settings.SUBMISSION_TIMES)(project, scope.inputs.first_day)
    in_use = [channels[each.key] for each in scope.inputs.channels]
    with_ranges = parse(scope.inputs.methodology_text).guards.range_margin_percent is not None

    def state(meter: Meter, record: _Record) -> inputs.MeterState:
        dials = tuple(earlier_dials(record.served, installations, scope))
        return _state(meter, record, in_use, with_ranges, dials)

    found = []
    for meter, newest_first in groupby(changes, key=lambda change: change.meter):
        record = _Record(
            terms_of(meter),
            {each.pk: _served(each) for each in installations if each.meter_id == meter.pk},
            frozenset(each for each in calibrations if each.meter_id == meter.pk),
        )
        steps: list[_Step] = []
        after = state(meter, record)
        for change in newest_first:
            taken_over_by = [channels[key] for key in _keys_in_its_places(change, scope)]
            record = record.before(change, installations, taken_over_by)
            before = state(meter, record)
            steps.insert(0, _Step(change, before, after))
            after = before
        found += _easing(steps, scope, submitted_at)
    return tuple(sorted(found, key=lambda change: change.number))


def _easing(
    steps: Sequence[_Step], scope: Scope, submitted_at: Sequence[datetime]
) -> list[inputs.MeterChange]:
    """Return the steps that took a burden off the readings which is still off today."""

    def held(state: inputs.MeterState) -> set[object]:
        return burdens(state, scope.windows, scope.inputs.time_zone)

    today = held(steps[-1].after)
    found = []
    by_submission = groupby(steps, key=lambda step: bisect(submitted_at, step.change.created_at))
    for submissions_before, grouped in by_submission:
        group = list(grouped)
        # A slip that was put right again leaves a signed report as it was.
        if submissions_before and held(group[0].before) == held(group[-1].after):
            continue
        for change, before, after in group:
            if held(before) - held(after) and held(before) - today:
                pinned = inputs.MeterChange(
                    number=change.pk,
                    meter=change.meter.label,
                    removed=change.meter.removed,
                    what=from_stored(change.what),
                    before=before,
                    after=None if held(after) == today else after,
                )
                found.append(pinned)
    return found


def _served(row: Installation) -> Served:
    return Served(row.channel, row.start, row.end, row.opening_reading, row.closing_reading)


def _earliest(moments: Iterable[datetime | None]) -> datetime | None:
    return min(filter(None, moments), default=None)


def _handed_over(
    change: MeterChange, channel: Channel, installations: Sequence[Installation]
) -> datetime | None:
    """Handing over to another meter rewrites the past at most, so it lifts nothing later."""
    made_at = change.created_at
    return _earliest(
        max(made_at, other.start or made_at)
        for other in installations
        if other.channel_id == channel.pk
        and other.meter_id != change.meter_id
        and (other.end is None or other.end > made_at)
    )


def _keys_in_its_places(change: MeterChange, scope: Scope) -> list[str]:
    """Return the other channels that are read today where the change's channel was."""
    if change.channel is None:
        return []
    try:
        plan = Plant.of(scope.inputs).plan
    except CalculationError:
        return []  # the calculation says why

    def rivals(symbol: str, asset: str) -> list[str]:
        declared = plan.methodology.inputs.get(symbol)
        return plan.plant.rivals((declared and declared.variant_of) or symbol, asset)

    keys = {
        key
        for ref, key in plan.serving.items()
        for symbol, asset, pollutant in change.places_before
        if key and (ref.asset, ref.pollutant) == (asset, pollutant)
        if rivals(ref.symbol, asset) == rivals(symbol, asset)
    }
    return sorted(keys - {change.channel.key})


def _with_successors(record: _Record) -> Iterator[Served]:
    for served in record.served.values():
        yield served
        for each in dict.fromkeys(record.successors):
            end = _earliest((served.end, each.until))
            if each.displaced_id == served.channel.pk and not (
                end and served.start and end <= served.start
            ):
                yield served._replace(channel=each.channel, end=end)


def _state(
    meter: Meter,
    record: _Record,
    channels: Sequence[Channel],
    with_ranges: bool,
    dials: tuple[inputs.DialReading, ...],
) -> inputs.MeterState:
    calibrations = tuple(
        inputs.Calibration(day=each.day, error=each.error or 0.0, replaced=each.replaced)
        for each in sorted(record.calibrations, key=lambda each: (each.day, each.pk))
    )
    installations: dict[str, tuple[inputs.Installation, ...]] = {}
    for served in _with_successors(record):
        installation = inputs.Installation(
            meter=meter.label,
            start_ms=to_ms(served.start) if served.start else None,
            end_ms=to_ms(served.end) if served.end else None,
        )
        for channel in channels:
            if _stands_for(channel, served.channel):
                installations[channel.key] = (*installations.get(channel.key, ()), installation)
    as_it_was = Meter(tag=meter.tag, generation=meter.generation, **record.terms)
    pinned = pinned_meter(as_it_was, calibrations, with_ranges)
    return inputs.MeterState(meter=pinned, installations=installations, dials=dials)


def _stands_for(channel: Channel, earlier: Channel) -> bool:
    """Removing a channel and adding it anew does not shake off its meter's past."""
    if not earlier.removed:
        return channel == earlier
    return (
        (channel.input, channel.pollutant) == (earlier.input, earlier.pollutant)
        and channel.asset_id in (None, earlier.asset_id or channel.asset_id)
        and channel.pk > earlier.pk
    )

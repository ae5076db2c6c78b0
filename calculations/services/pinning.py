"""What a calculation of some days depends on, read from the database."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from msgspec.structs import replace

from calculations.engine.calculation import Calculation, calculate_scope
from calculations.engine.errors import CalculationError
from calculations.engine.inputs import Inputs, Substitution
from calculations.engine.results import Span
from calculations.engine.scope import Scope, reach
from calculations.services.pinned_deliveries import with_delivery_notes
from calculations.services.pinned_meter_changes import pinned_meter_changes
from calculations.services.pinned_setup import pinned_setup
from monitoring.models.channels import Channel
from monitoring.readings import Readings
from monitoring.services.periods import require_creditable
from monitoring.services.store import load_readings, store_position
from projects.errors import Refusal
from projects.models import Project
from projects.services.change import lock_project


@dataclass(frozen=True)
class PinnedScope:
    scope: Scope
    channel_ids: dict[str, int]  # by key
    store_position: int


@contextmanager
def refusing_faults() -> Iterator[None]:
    try:
        yield
    except CalculationError as error:
        raise Refusal(error) from error


def calculate_days(project: Project, first_day: date, last_day: date) -> Calculation:
    """For days that need not be a monitoring period. Nothing is stored."""
    pinned = pin_at_once(project, first_day, last_day)
    with refusing_faults():
        return calculate_scope(pinned.scope)


def pin_at_once(project: Project, first_day: date, last_day: date) -> PinnedScope:
    require_creditable(project, first_day, last_day)
    with transaction.atomic():
        lock_project(project)
        return pin(project, first_day, last_day)


def pin(
    project: Project, first_day: date, last_day: date, proposed: Sequence[Substitution] = ()
) -> PinnedScope:
    """Hold the project's lock where the parts must all be of one moment."""
    channels = channels_of(project)
    inputs = pinned_setup(project, first_day, last_day, list(channels.values()))
    inputs = replace(inputs, substitutions=(*inputs.substitutions, *proposed))
    pinned = with_readings(inputs, channels, store_position(project))
    scope = with_delivery_notes(project, pinned.scope, pinned.channel_ids)
    pinned = dataclasses.replace(pinned, scope=scope)
    if changes := pinned_meter_changes(project, pinned.scope, channels):
        inputs = replace(pinned.scope.inputs, meter_changes=changes)
        return dataclasses.replace(pinned, scope=dataclasses.replace(pinned.scope, inputs=inputs))
    return pinned


def channels_of(project: Project) -> dict[str, Channel]:
    rows = Channel.objects.filter(project=project).select_related("asset")
    return {channel.key: channel for channel in rows}


def with_readings(inputs: Inputs, channels: Mapping[str, Channel], position: int) -> PinnedScope:
    needing: dict[Span, list[Channel]] = defaultdict(list)
    with refusing_faults():
        for key, span in reach(inputs).items():
            needing[span].append(channels[key])
    loaded: dict[int, Readings] = {}
    for span, alike in needing.items():
        loaded |= load_readings(alike, *span, as_of=position)
    ids = {each.key: channels[each.key].pk for each in inputs.channels}
    with refusing_faults():
        scope = Scope.of(inputs, {key: loaded[pk] for key, pk in ids.items()})
    return PinnedScope(scope, ids, position)

"""How a project's plant runs now. It is worked out from a few days, and stores no run."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date, datetime

import msgspec
from django.utils import timezone
from msgspec.structs import replace

from calculations.engine.calculation import outcome_of
from calculations.engine.grid import day_start_ms
from calculations.engine.inputs import Inputs, Stoppage
from calculations.engine.results import Span
from calculations.engine.scope import Scope, reach
from calculations.live.looking import Look
from calculations.live.silence import Feed
from calculations.live.state import PlantState
from calculations.models.watch import PlantWatch
from calculations.services.pinned_setup import pinned_setup
from calculations.services.pinning import channels_of, refusing_faults
from monitoring.days import instants_of_days
from monitoring.instants import DAY_MS, EARLIEST_MS, HOUR_MS, to_ms
from monitoring.models.channels import Channel
from monitoring.readings import Readings
from monitoring.services.crediting import creditable_days
from monitoring.services.journal_events import events_between
from monitoring.services.last_readings import last_readings
from monitoring.services.loggers import last_heard, silence_key
from monitoring.services.store import load_readings, store_position
from projects.day_spans import ONE_DAY
from projects.errors import Refusal
from projects.models import Project

COUNTER_MARGIN_MS = 3 * DAY_MS


def current_state(project: Project) -> PlantState:
    """Return the stored state, or a new one if the project has changed or the clock has run on."""
    now, position = timezone.now(), store_position(project)
    watch, _created = PlantWatch.objects.get_or_create(project=project)
    if watch.state and watch.state_position == position and to_ms(now) < watch.state.valid_until_ms:
        return watch.state
    state = look_at_plant(project, now, watch.state)
    not_newer = PlantWatch.objects.filter(pk=watch.pk, state_position__lte=position)
    not_newer.update(stored_state=msgspec.json.encode(state).decode(), state_position=position)
    return state


def look_at_plant(
    project: Project, now: datetime, earlier: PlantState | None = None, since: date | None = None
) -> PlantState:
    """Look at yesterday and today, or at the days from `since` on.

    It takes no lock. A change meanwhile moves the audit chain on, which leads to another look.
    """
    today = timezone.localdate(now, project.zone)
    yesterday = today - ONE_DAY
    try:
        with refusing_faults():
            first_day = min(since or yesterday, yesterday)
            return _look(project, first_day, today, now, earlier).plant_state()
    except Refusal as refusal:
        return PlantState(
            at_ms=to_ms(now),
            valid_until_ms=day_start_ms(today + ONE_DAY, project.time_zone),
            first_hour_ms=day_start_ms(yesterday, project.time_zone),
            fault=str(refusal),
        )


def _look(
    project: Project, first_day: date, today: date, now: datetime, earlier: PlantState | None
) -> Look:
    channels = channels_of(project)
    inputs = pinned_setup(project, first_day, today, list(channels.values()))
    # The plant runs outside its crediting period too. A cap is judged on these days alone.
    inputs = replace(
        inputs,
        first_day=first_day,
        last_day=today,
        uncreditable_days=(),
        earlier_creditable_days=(),
    )
    start, end = instants_of_days(first_day, today, project.zone)
    readings = _readings(inputs, channels, to_ms(start), to_ms(end))
    outcome = outcome_of(Scope.of(inputs, readings))
    unread = [
        channels[key]
        for key in outcome.plant.counted
        if len(readings[key]) <= channels[key].is_counter
    ]
    older = last_readings(unread, to_ms(end))
    stops = events_between(project, now, end).filter(downtime=True)
    return Look(
        outcome,
        latest=readings | {each.key: older[each.pk] for each in unread},
        now_ms=to_ms(now),
        feeds=_feeds(project, channels),
        stops=[
            Stoppage(
                start_ms=to_ms(entry.at),
                end_ms=to_ms(entry.ended_at) if entry.ended_at else None,
                asset=entry.asset.key if entry.asset else "",
            )
            for entry in stops
        ],
        earlier=earlier,
        is_creditable=bool(creditable_days(project, today - ONE_DAY, today)),
    )


def _readings(
    inputs: Inputs, channels: Mapping[str, Channel], start_ms: int, end_ms: int
) -> dict[str, Readings]:
    """Unlike a run, it does not load a counter's whole history."""
    wanted = reach(inputs)
    first_ms = min([start_ms, *(start for start, _end in wanted.values() if start > EARLIEST_MS)])
    needing: dict[Span, list[Channel]] = defaultdict(list)
    for key, span in wanted.items():
        is_counter = channels[key].is_counter
        needing[(first_ms - COUNTER_MARGIN_MS, end_ms + 1) if is_counter else span].append(
            channels[key]
        )
    loaded: dict[int, Readings] = {}
    for span, alike in needing.items():
        loaded |= load_readings(alike, *span)
    return {key: loaded[channels[key].pk] for key in wanted}


def _feeds(project: Project, channels: Mapping[str, Channel]) -> list[Feed]:
    return [
        Feed(
            channels=frozenset(k for k, each in channels.items() if each.pk in logger.channel_ids),
            patience_ms=logger.silent_after_hours * HOUR_MS,
            heard_ms=to_ms(heard or logger.issued_at),
            once_key=silence_key(logger, heard),
        )
        for logger, heard in last_heard(project)
    ]

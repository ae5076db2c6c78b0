"""The diagram's boxes, with names in place of keys and the last 24 hours cut out."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import TypeVar
from urllib.parse import urlencode

from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.engine.checks.labels import label
from calculations.engine.wording import length_of
from calculations.live import state
from calculations.live.state import LatestReading, PlantState, Unit
from calculations.services.check_texts import CheckWriter
from monitoring.instants import HOUR_MS, from_ms, to_ms
from monitoring.models.channels import Channel
from projects.day_spans import ONE_DAY
from projects.models import Project
from projects.notation import chemical

Value = TypeVar("Value")

STATES = {
    state.RUNNING: (_("Running"), "good"),
    state.STOPPED: (_("Stopped"), "neutral"),
    state.NO_DATA: (_("No data"), "warn"),
    state.OUT_OF_SERVICE: (_("Out of service"), "neutral"),
}


@dataclass(frozen=True)
class Hour:
    start: datetime
    value: float | None
    height_percent: int  # of its bar
    state: str = ""
    label: str = ""
    tone: str = ""


@dataclass(frozen=True)
class ShownReading:
    channel: str
    name: str
    value: float | None
    unit: str
    at: datetime | None
    age_seconds: int | None
    age: str
    is_silent: bool
    covers: str  # the length of time that an amount is for


@dataclass(frozen=True)
class ShownUnit:
    role: str
    key: str
    name: str
    kind: str
    state: str
    label: str
    tone: str
    url: str
    readings: list[ShownReading]
    hours: list[Hour]
    flow_unit: str
    yesterday_t: float | None

    @property
    def common_age(self) -> str:
        """Return the age of its readings, if all have the same."""
        ages = {reading.age for reading in self.readings}
        return ages.pop() if len(ages) == 1 else ""

    @property
    def shows_hours(self) -> bool:
        """A daily or monthly figure that is not due yet leaves nothing to draw."""
        is_read = any(hour.value is not None for hour in self.hours)
        return bool(self.hours and self.readings) and (is_read or self.state == state.NO_DATA)


def in_last_hours(values: Sequence[Value], plant: PlantState, now: datetime) -> list[Value | None]:
    return [values[n] if 0 <= n < len(values) else None for n in plant.last_hours(to_ms(now))]


def hour_starts(plant: PlantState, now: datetime) -> list[datetime]:
    return [from_ms(plant.first_hour_ms + n * HOUR_MS) for n in plant.last_hours(to_ms(now))]


def bar_heights(values: Sequence[float | None]) -> list[int]:
    highest = max((abs(value) for value in values if value), default=1.0)
    return [round(100 * abs(value or 0) / highest) for value in values]


def age_text(age: timedelta) -> str:
    minutes = int(age.total_seconds() // 60)
    if minutes < 1:
        return gettext("now")
    if minutes < 120:
        return gettext("%(number)d min ago") % {"number": minutes}
    if minutes < 48 * 60:
        return gettext("%(number)d h ago") % {"number": minutes // 60}
    return gettext("%(number)d days ago") % {"number": age.days}


@dataclass(frozen=True)
class UnitWriter:
    project: Project
    plant: PlantState
    now: datetime

    def units(self) -> list[ShownUnit]:
        return [self._unit(each) for each in self.plant.units]

    def explorer_url(self, keys: Sequence[str], first: datetime | None = None) -> str:
        """Lead to these channels' readings, from yesterday or from an earlier time."""
        today = timezone.localdate(self.now, self.project.zone)
        first_day = min(timezone.localdate(first or self.now, self.project.zone), today - ONE_DAY)
        ids = [self._channels[key].pk for key in keys if key in self._channels]
        if not ids:
            return self.project.url("channels")
        query = {"channel": ids, "first_day": first_day, "last_day": today}
        return f"{self.project.url('explorer')}?{urlencode(query, doseq=True)}"

    @cached_property
    def check_writer(self) -> CheckWriter:
        assert self.plant.setup
        return CheckWriter(self.plant.setup, self.project.methodology, self.project)

    @cached_property
    def _channels(self) -> dict[str, Channel]:
        channels = {each.key: each for each in Channel.objects.filter(project=self.project)}
        for channel in channels.values():
            channel.project = self.project
        return channels

    def _state(self, key: str, kind: str) -> tuple[str, str]:
        if key in STATES:
            return str(STATES[key][0]), STATES[key][1]
        return gettext(label(key, self.project.methodology, kind)), "bad"

    def _unit(self, unit: Unit) -> ShownUnit:
        assert self.plant.setup
        readings = [self._reading(each) for each in unit.readings if each.channel in self._channels]
        name, kind, kind_label = gettext("Whole site"), "", ""
        if unit.role in ("asset", "auxiliary"):
            asset = next(each for each in self.plant.setup.assets if each.key == unit.key)
            kind = asset.kind
            kind_label = gettext(self.project.methodology.asset_kinds[kind].label)
            name = asset.name or asset.key
        elif unit.role != "site" and readings:
            name = readings[0].name
        state_label, tone = self._state(unit.state, kind)
        oldest = min((each.at for each in readings if each.at), default=None)
        flow = self._channels.get(unit.flow_channel)
        return ShownUnit(
            role=unit.role,
            key=unit.key,
            name=name,
            kind=kind_label,
            state=unit.state,
            label=state_label,
            tone=tone,
            url=self.explorer_url([each.channel for each in readings], oldest),
            readings=readings,
            hours=self._hours(unit, kind) if flow else [],
            flow_unit=f"{flow.declared.unit}/h" if flow else "",
            yesterday_t=unit.yesterday_t,
        )

    def _reading(self, latest: LatestReading) -> ShownReading:
        channel = self._channels[latest.channel]
        at = None if latest.at_ms is None else from_ms(latest.at_ms)
        age = max(self.now - at, timedelta()) if at else None
        is_amount = at is not None and channel.reading == Channel.Reading.AMOUNT
        return ShownReading(
            channel=channel.key,
            name=channel.name or chemical(str(capfirst(gettext(channel.declared.label)))),
            value=latest.value,
            unit=channel.unit,
            at=at,
            age_seconds=None if age is None else int(age.total_seconds()),
            age=gettext("never") if age is None else age_text(age),
            is_silent=latest.is_silent,
            covers=str(length_of(latest.step_ms / HOUR_MS)) if is_amount else "",
        )

    def _hours(self, unit: Unit, kind: str) -> list[Hour]:
        flows = in_last_hours(unit.hourly_flow, self.plant, self.now)
        states = [
            each or state.NO_DATA
            for each in in_last_hours(unit.hourly_states, self.plant, self.now)
        ]
        columns = hour_starts(self.plant, self.now), flows, bar_heights(flows), states
        return [
            Hour(start, flow, height, key, *self._state(key, kind))
            for start, flow, height, key in zip(*columns, strict=True)
        ]

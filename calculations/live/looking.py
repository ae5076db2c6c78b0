"""One look at the plant: a few days' readings → the state of each unit, tonnes and incidents."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from calculations.engine import spans
from calculations.engine.grid import day_start_ms
from calculations.engine.inputs import Inputs, Stoppage
from calculations.engine.outcome import Outcome
from calculations.engine.plant import Plant
from calculations.live import state
from calculations.live.incidents import check_incidents, silence_incidents
from calculations.live.silence import Feed, Pulse, pulses
from calculations.live.state import Incident, LatestReading, PlantState, Role, Unit
from calculations.live.tonnes import Tonnes
from monitoring.arrays import Floats, Mask
from monitoring.instants import DAY_MS, HOUR_MS
from monitoring.readings import Readings
from projects.day_spans import ONE_DAY


@dataclass(frozen=True, eq=False)
class Look:
    """The outcome's days end with yesterday and today."""

    outcome: Outcome
    latest: Mapping[str, Readings]  # each channel's last readings, however old
    now_ms: int
    feeds: Sequence[Feed] = ()
    stops: Sequence[Stoppage] = ()  # from the journal
    earlier: PlantState | None = None  # remembers what a unit earned before it fell silent
    is_creditable: bool = True

    def plant_state(self) -> PlantState:
        units = tuple(self._units())
        usual = {unit.key: unit.usual_t_per_h for unit in units if unit.usual_t_per_h is not None}
        silences = silence_incidents(self.outcome, self._missed, usual, self.now_ms)
        by_interval = self._tonnes.by_interval()
        yesterday = spans.between(self._first_hour_ms, self._start_of(self._today))
        return PlantState(
            at_ms=self.now_ms,
            valid_until_ms=self._next_change_ms(),
            first_hour_ms=self._first_hour_ms,
            setup=_names_only(self._plant.inputs),
            units=units,
            incidents=(*self._raised, *(silences if self.is_creditable else ())),
            hourly_t=() if by_interval is None else self._hourly_sums(by_interval),
            yesterday_t=self._yesterday_t,
            yesterday_has_gaps=any(
                spans.overlap(when, yesterday)
                for key, when in self.outcome.gaps.items()
                if self._pulses[key].step_ms <= DAY_MS + HOUR_MS and self._is_needed(key)
            ),
            today_t=None if by_interval is None else self._tonnes.on_day(self._today),
            is_creditable=self.is_creditable,
            fault=self._tonnes.fault,
        )

    @property
    def _plant(self) -> Plant:
        return self.outcome.plant

    @property
    def _today(self) -> date:
        return self._plant.inputs.last_day

    def _start_of(self, day: date) -> int:
        return day_start_ms(day, self._plant.time_zone)

    @cached_property
    def _first_hour_ms(self) -> int:
        return self._start_of(self._today - ONE_DAY)

    @cached_property
    def _tonnes(self) -> Tonnes:
        return Tonnes(self.outcome)

    @cached_property
    def _yesterday_t(self) -> float | None:
        return self._tonnes.on_day(self._today - ONE_DAY)

    @cached_property
    def _pulses(self) -> dict[str, Pulse]:
        return pulses(self.outcome, self.latest, self.feeds)

    @cached_property
    def _raised(self) -> list[Incident]:
        return check_incidents(self.outcome)

    @cached_property
    def _silent(self) -> dict[str, Pulse]:
        return {
            key: pulse
            for key, pulse in self._pulses.items()
            if pulse.silent_from_ms <= self.now_ms
            and self._is_needed(key)
            and self._holds_now(self._plant.serving(key))
        }

    @cached_property
    def _missed(self) -> dict[str, Pulse]:
        """A unit that the journal has stopped loses nothing by its silence, unless gaps block."""
        return {
            key: pulse
            for key, pulse in self._silent.items()
            if self._plant.counted[key].input.gap == "blocks"
            or not all(map(self._is_stopped, self._plant.counted[key].assets or ("",)))
        }

    def _is_needed(self, key: str) -> bool:
        return self._plant.counted[key].input.gap != "ignored"

    def _holds_now(self, when: spans.Spans) -> bool:
        return spans.overlap(when, spans.between(self.now_ms, self.now_ms + 1))

    def _is_stopped(self, asset: str) -> bool:
        own = (stop for stop in self.stops if stop.asset in ("", asset))
        return any(self._holds_now(spans.between(stop.start_ms, stop.end_ms)) for stop in own)

    def _next_change_ms(self) -> int:
        times = [pulse.silent_from_ms for pulse in self._pulses.values()]
        times += [time for stop in self.stops for time in (stop.start_ms, stop.end_ms) if time]
        return min([self._plant.grid.span_ms[1], *(time for time in times if time > self.now_ms)])

    def _units(self) -> Iterator[Unit]:
        """The site's flows that it consumes come before it, and those that earn after it."""
        counted = self._plant.counted
        of_site = [key for key, use in counted.items() if not use.channel.asset]
        flows = [
            key
            for key in of_site
            if not counted[key].assets and counted[key].input.confidence_group == "flow"
        ]
        products = [key for key in flows if counted[key].input.gap == "earns_nothing"]
        assets = [self._asset(each.key, bool(flows)) for each in self._plant.inputs.assets]
        yield from (self._flow("feed", key) for key in flows if key not in products)
        yield self._site([key for key in of_site if key not in flows], products or flows, assets)
        yield from (self._flow("product", key) for key in products)
        yield from assets

    def _flow(self, role: Role, key: str) -> Unit:
        unit = Unit(role=role, key=key, state=self._state("", [key]), readings=self._latest([key]))
        return self._with_hours(unit, "", [key])

    def _site(self, shown: list[str], flows: list[str], assets: list[Unit]) -> Unit:
        own = self._state("", [*flows, *shown], flows)
        if not flows and not self._amounts(shown) and self._silent.keys().isdisjoint(shown):
            states = {each.state for each in assets} - {state.OUT_OF_SERVICE}
            own = state.RUNNING
            if states <= {state.STOPPED, state.NO_DATA}:
                own = state.STOPPED if states == {state.STOPPED} else state.NO_DATA
        return Unit(
            role="site",
            key="",
            state=own,
            readings=self._latest(shown),
            usual_t_per_h=self._usual_t_per_h(""),
        )

    def _asset(self, asset: str, site_has_flows: bool) -> Unit:
        """Where the line runs through the site itself, an asset that earns nothing is beside it."""
        counted, keys = self._plant.counted, self._plant.channels_of(asset)
        earns = any(counted[key].input.gap == "earns_nothing" for key in keys)
        own = [key for key in keys if counted[key].channel.asset]
        # A source whose emissions are estimated from the site's output runs while the site does.
        of_site = [key for key, use in counted.items() if not use.assets]
        is_estimated = not keys and self._plant.methodology.metered
        unit = Unit(
            role="auxiliary" if site_has_flows and not earns else "asset",
            key=asset,
            state=self._state(asset, of_site if is_estimated else keys),
            readings=self._latest(own),
            yesterday_t=self._tonnes.on_day(self._today - ONE_DAY, asset),
            usual_t_per_h=self._usual_t_per_h(asset),
        )
        return self._with_hours(unit, asset, keys)

    def _usual_t_per_h(self, asset: str) -> float | None:
        usual = self._tonnes.usual_per_hour(asset)
        if usual is None and not asset and self._yesterday_t is not None:
            usual = self._yesterday_t / 24
        if usual is None and self.earlier:
            return next((u.usual_t_per_h for u in self.earlier.units if u.key == asset), None)
        return usual

    def _amounts(self, keys: Sequence[str]) -> list[str]:
        """The gas comes first."""
        inputs = {key: self._plant.counted[key].input for key in keys}
        amounts = [key for key in keys if inputs[key].kind == "amount"]
        return sorted(amounts, key=lambda key: inputs[key].confidence_group != "flow")

    def _latest(self, keys: Sequence[str]) -> tuple[LatestReading, ...]:
        amounts = self._amounts(keys)
        return tuple(
            LatestReading(key, pulse.value, pulse.read_ms, key in self._silent, pulse.step_ms)
            for key in (*amounts, *(key for key in keys if key not in amounts))
            for pulse in [self._pulses[key]]
        )

    def _losses(self, asset: str) -> list[Incident]:
        return [each for each in self._raised if each.is_loss and each.check.asset == asset]

    def _state(self, asset: str, keys: Sequence[str], flows: Sequence[str] = ()) -> str:
        if asset and not self._holds_now(self._plant.service[asset]):
            return state.OUT_OF_SERVICE
        amounts = [key for key in flows or self._amounts(keys) if key not in self._silent]
        is_flowing = any(self._pulses[key].is_flowing for key in amounts)
        if self._is_stopped(asset) and not is_flowing:
            return state.STOPPED
        if not amounts or not self._silent.keys().isdisjoint(keys):
            return state.NO_DATA
        ongoing = (each.check.code for each in self._losses(asset) if each.is_ongoing)
        return next(ongoing, state.RUNNING if is_flowing else state.STOPPED)

    def _with_hours(self, unit: Unit, asset: str, keys: Sequence[str]) -> Unit:
        """An hour takes the gravest state of its intervals that were read."""
        if not (amounts := self._amounts(keys)):
            return unit
        plant, flow = self._plant, amounts[0]
        series = {key: plant.on_grid(key, self.outcome.final.tracks[key]) for key in keys}
        as_often = [key for key in keys if self._pulses[key].step_ms <= self._pulses[flow].step_ms]
        is_read = np.logical_and.reduce(
            [series[key].coverage > 0 for key in as_often if self._is_needed(key) or key == flow]
        )
        flowing = np.logical_or.reduce([series[key].values > 0 for key in amounts])
        states = np.full(self._hour_count, state.NO_DATA, dtype=object)
        states[self._hours_with(~plant.plan.in_service(asset))] = state.OUT_OF_SERVICE
        is_read &= plant.plan.in_service(asset)
        states[self._hours_with(is_read)] = state.STOPPED
        states[self._hours_with(is_read & flowing)] = state.RUNNING
        for incident in self._losses(asset):
            when = spans.from_tuples(incident.spans)
            during = spans.touches(when, plant.grid.start_ms, plant.grid.end_ms)
            states[self._hours_with(during)] = incident.check.code
        sums = self._hourly_sums(series[flow].values)
        hours = self._hourly_sums(series[flow].coverage * plant.grid.duration_h)
        rates = (a / h if a is not None and h else None for a, h in zip(sums, hours, strict=True))
        return replace(
            unit, flow_channel=flow, hourly_flow=tuple(rates), hourly_states=tuple(states)
        )

    @cached_property
    def _hour_of_interval(self) -> NDArray[np.int64]:
        """Negative before yesterday."""
        return (self._plant.grid.start_ms - self._first_hour_ms) // HOUR_MS

    @property
    def _hour_count(self) -> int:
        return int(self._hour_of_interval[-1]) + 1

    def _hours_with(self, rows: Mask) -> NDArray[np.int64]:
        return self._hour_of_interval[rows & (self._hour_of_interval >= 0)]

    def _hourly_sums(self, values: Floats) -> tuple[float | None, ...]:
        known = np.isfinite(values) & (self._hour_of_interval >= 0)
        hours = self._hour_of_interval[known]
        sums = np.bincount(hours, values[known], self._hour_count).tolist()
        counts = np.bincount(hours, minlength=self._hour_count).tolist()
        return tuple(total if count else None for total, count in zip(sums, counts, strict=True))


def _names_only(inputs: Inputs) -> Inputs:
    return Inputs(
        methodology_text="",
        time_zone=inputs.time_zone,
        first_day=inputs.first_day,
        last_day=inputs.last_day,
        assets=inputs.assets,
        channels=tuple(replace(each, installations=()) for each in inputs.channels),
    )

"""The pinned inputs made ready for use: what stays the same through every trial of a run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self
from zoneinfo import ZoneInfoNotFoundError

import numpy as np

from calculations.engine import spans
from calculations.engine.earlier_days import EarlierDays
from calculations.engine.errors import CalculationError
from calculations.engine.formulas import ChannelUse, Evaluation, Plan, prepare
from calculations.engine.formulas.columns import Overrides
from calculations.engine.grid import Grid
from calculations.engine.inputs import Inputs
from calculations.engine.series import Series
from calculations.engine.spans import Spans
from calculations.engine.track import Track
from projects.methodologies import Methodology, MethodologyError, parse

Tracks = Mapping[str, Track]


@dataclass(frozen=True)
class State:
    """Every channel's values, and the quantities that a substitution puts in place of formulas."""

    tracks: Tracks
    overrides: Overrides = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Plant:
    inputs: Inputs
    methodology: Methodology
    grid: Grid
    plan: Plan
    earlier: EarlierDays | None = None  # of the year, where a cap runs from its start

    @classmethod
    def of(cls, inputs: Inputs, shown_as: Methodology | None = None) -> Self:
        try:
            methodology = parse(inputs.methodology_text)
            if shown_as and shown_as.text == methodology.text:
                methodology = shown_as
            if fault := methodology.grid_fault(inputs.grid):
                raise CalculationError(fault)
            days = inputs.first_day, inputs.last_day
            grid = Grid.between(*days, inputs.time_zone, inputs.grid or methodology.interval)
        except (MethodologyError, ValueError, ZoneInfoNotFoundError) as error:
            raise CalculationError(str(error)) from error
        return cls(inputs, methodology, grid, prepare(methodology, inputs, grid))

    @property
    def time_zone(self) -> str:
        return self.inputs.time_zone

    @cached_property
    def period(self) -> Spans:
        """The time that counts: the grid's, less any days outside the crediting period."""
        return spans.difference(spans.between(*self.grid.span_ms), self.uncreditable)

    @cached_property
    def uncreditable(self) -> Spans:
        days = spans.of_days(self.inputs.uncreditable_days, self.time_zone)
        return spans.intersection(days, spans.between(*self.grid.span_ms))

    @cached_property
    def counted(self) -> dict[str, ChannelUse]:
        """The channels that the formulas read."""
        return {key: use for key, use in self.plan.channels.items() if use.counted}

    @cached_property
    def service(self) -> dict[str, Spans]:
        """When each asset is in service, in the period or outside it."""
        return {
            asset.key: spans.of_days(asset.in_service, self.time_zone)
            if asset.in_service
            else spans.ALWAYS
            for asset in self.inputs.assets
        }

    def serving(self, channel: str) -> Spans:
        """When any asset that the channel serves is in service."""
        assets = self.plan.channels[channel].assets
        return spans.union(self.service[key] for key in assets) if assets else spans.ALWAYS

    def channels_of(self, asset: str) -> list[str]:
        return [key for key, use in self.counted.items() if asset in use.assets]

    def sole_asset(self, channels: Iterable[str]) -> str:
        """Return the asset that all these channels belong to, if there is one."""
        assets = {self.plan.channels[key].channel.asset for key in channels}
        return assets.pop() if len(assets) == 1 else ""

    def on_grid(self, channel: str, track: Track) -> Series:
        """Return the track's value for each interval, as the channel's input wants it taken."""
        use = self.plan.channels[channel]
        declared = use.input
        if declared.on_off:
            return track.signal_on(self.grid)
        if declared.highest_above and use.counted:
            limits = [
                self.plan.parameter(declared.highest_above, key) for key in use.assets or [""]
            ]
            return track.lowest_or_peak_on(self.grid, np.fmin.reduce(limits))
        if declared.in_interval == "lowest":
            return track.lowest_on(self.grid)
        return track.on(self.grid)

    def evaluate(self, state: State) -> Evaluation:
        series = {key: self.on_grid(key, state.tracks[key]) for key in self.counted}
        earlier = self.earlier.figures if self.earlier else None
        return self.plan.evaluate(series, overrides=state.overrides, earlier=earlier)

    def reductions_t(self, state: State) -> float:
        """Return what doubt must lower. An inventory has none."""
        return self.reductions_in(self.evaluate(state))

    def reductions_in(self, evaluation: Evaluation) -> float:
        """Metered emissions count as negative reductions, so that doubt raises them."""
        symbol = self.methodology.main_symbol
        total_t = evaluation.total(symbol) if symbol else 0.0
        return -total_t if self.methodology.metered else total_t


def methodology_of(inputs: Inputs) -> Methodology:
    try:
        return parse(inputs.methodology_text)
    except MethodologyError as error:
        raise CalculationError(str(error)) from error


def is_lower(trial_t: float, so_far_t: float) -> bool:
    """By more than the noise of adding up, which must not decide a direction."""
    return trial_t < so_far_t - 1e-10 - 1e-13 * abs(so_far_t)

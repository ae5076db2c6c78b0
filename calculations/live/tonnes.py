"""The tonnes of a few days, for the site and for each asset."""

import dataclasses
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
from msgspec.structs import replace

from calculations.engine import spans
from calculations.engine.calculation import outcome_of
from calculations.engine.checks.stakes import earned_by
from calculations.engine.errors import CalculationError
from calculations.engine.formulas.demand import refuse_missing
from calculations.engine.inputs import Days
from calculations.engine.outcome import Outcome
from calculations.engine.scope import Scope
from calculations.live.state import main_figure
from monitoring.arrays import Floats, Mask


@dataclass(frozen=True, eq=False)
class Tonnes:
    """The key "" stands for the site. Where nothing was read there are no tonnes, not zero."""

    outcome: Outcome
    _by_interval: dict[str, Floats | None] = dataclasses.field(default_factory=dict)

    @cached_property
    def fault(self) -> str:
        try:
            refuse_missing(self.outcome.plant.plan.missing_parameters)
        except CalculationError as error:
            return str(error)
        return ""

    def by_interval(self, asset: str = "") -> Floats | None:
        """Return None where the figure is not a sum over intervals, as under a yearly cap."""
        if asset not in self._by_interval:
            values = self._shared_out(asset)
            if values is not None:
                values = np.where(self._is_read(asset), np.nan_to_num(values), np.nan)
            self._by_interval[asset] = values
        return self._by_interval[asset]

    def on_day(self, day: date, asset: str = "") -> float | None:
        grid = self.outcome.plant.grid
        rows = grid.rows_of_days(Days(first=day, last=day))
        if not self._is_read(asset)[rows].any():
            return None
        if (values := self.by_interval(asset)) is not None:
            return float(np.nansum(values[rows]))
        return None if asset else self._of_day_alone(day)

    def usual_per_hour(self, asset: str = "") -> float | None:
        """Return the mean of the last 24 hours in which all that it rests on was read."""
        plant, values = self.outcome.plant, self.by_interval(asset)
        if values is None:
            return None
        keys = plant.channels_of(asset) if asset else plant.counted
        gaps = spans.union(self.outcome.gaps[key] for key in keys if key in self.outcome.gaps)
        whole = ~spans.touches(gaps, plant.grid.start_ms, plant.grid.end_ms) & ~np.isnan(values)
        hours = plant.grid.duration_h
        rows = np.flatnonzero(whole)[-round(24 / hours.max()) :]
        return float(values[rows].sum() / hours[rows].sum()) if len(rows) else None

    @cached_property
    def _symbol(self) -> str:
        return "" if self.fault else main_figure(self.outcome.plant.methodology)

    def _is_read(self, asset: str) -> Mask:
        """Where a product earns the tonnes, what is consumed beside it does not show a reading."""
        plant = self.outcome.plant
        amounts = {
            key: use
            for key, use in plant.counted.items()
            if use.input.kind == "amount" and (not asset or asset in use.assets)
        }
        earning = [key for key, use in amounts.items() if use.input.gap == "earns_nothing"]
        covered = spans.union(self.outcome.final.tracks[key].covered for key in earning or amounts)
        return spans.touches(covered, plant.grid.start_ms, plant.grid.end_ms)

    def _shared_out(self, asset: str) -> Floats | None:
        plant = self.outcome.plant
        if not (symbol := self._symbol):
            return None
        if (metered := plant.methodology.metered) and metered.before_filling:
            return self._as_measured(metered.before_filling, asset)
        if asset:
            kind = next(each.kind for each in plant.inputs.assets if each.key == asset)
            equations = plant.methodology.equations.items()
            parts = [key for key, e in equations if e.part_of == symbol and kind in e.assets]
            if not parts:
                return earned_by(self.outcome, asset) if self._earns(asset) else None
            symbol = parts[0]
        try:
            return self.outcome.evaluation.intervals(symbol, asset)
        except CalculationError:
            return None

    def _as_measured(self, symbol: str, asset: str) -> Floats | None:
        """Gaps are filled over the whole year, so an hour can only show what was measured."""
        plan = self.outcome.plant.plan
        emitting = plan.plant.of_kinds(plan.methodology.kinds_of(symbol))
        keys = [key for key in emitting if asset in ("", key)]
        parts = [self.outcome.evaluation.intervals(symbol, key) for key in keys]
        return np.asarray(np.sum(parts, axis=0)) if parts else None

    def _earns(self, asset: str) -> bool:
        plant = self.outcome.plant
        return bool(plant.methodology.claim) and any(
            use.assets == (asset,)
            and (use.input.kind, use.input.gap) == ("amount", "earns_nothing")
            for use in plant.counted.values()
        )

    def _of_day_alone(self, day: date) -> float | None:
        if not self._symbol:
            return None
        inputs = replace(self.outcome.plant.inputs, first_day=day, last_day=day)
        try:
            alone = outcome_of(Scope.of(inputs, self.outcome.readings))
            tonnes = alone.evaluation.total(self._symbol)
        except CalculationError:
            return None
        return tonnes if np.isfinite(tonnes) else None

"""Every symbol's values, for any grain, worked out when first asked for."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from calculations.engine.errors import CalculationError
from calculations.engine.formulas.arithmetic import compute
from calculations.engine.formulas.binding import Binding
from calculations.engine.formulas.coverage import jointly_covered, partly
from calculations.engine.formulas.journal_time import journal_hours
from calculations.engine.formulas.timeline import Grain
from calculations.engine.formulas.to_date import to_date_values
from calculations.engine.series import Origin, Series
from monitoring.arrays import Floats, Mask
from projects.methodologies.tree import Node, Ref

Overrides = Mapping[tuple[str, str], Floats]


class Recent:
    """Interval columns of earlier evaluations, for trials that change only a few channels."""

    _KEPT = 3

    def __init__(self) -> None:
        self._kept: dict[Ref, list[tuple[list[object], Floats]]] = {}

    def find(self, ref: Ref, sources: list[object]) -> Floats | None:
        for number, (theirs, column) in enumerate(kept := self._kept.get(ref, [])):
            if all(one is other for one, other in zip(sources, theirs, strict=True)):
                kept.insert(0, kept.pop(number))
                return column
        return None

    def keep(self, ref: Ref, sources: list[object], column: Floats) -> None:
        self._kept[ref] = [(sources, column), *self._kept.get(ref, [])][: self._KEPT]


class Columns:
    """A level with no reading is NaN, and an amount that rests on one is zero."""

    def __init__(
        self,
        plan: Binding,
        series: Mapping[str, Series],
        overrides: Overrides,
        recent: Recent,
        earlier: Mapping[str, float] | None = None,
    ) -> None:
        self.plan, self.series, self.overrides = plan, series, overrides
        self._earlier = earlier or {}
        self._timeline, self._recent = plan.timeline, recent
        self._values: dict[tuple[Ref, Grain], Floats] = {}
        self._coverage: dict[Ref, Floats] = {}

    def values(self, ref: Ref, grain: Grain) -> Floats:
        if (ref, grain) not in self._values:
            self._values[ref, grain] = self._work_out(ref, grain)
        return self._values[ref, grain]

    def formula(self, tree: Node, grain: Grain) -> Any:
        found = compute(tree, lambda ref: self.values(ref, grain), lambda r: self.known(r, grain))
        return np.broadcast_to(found, self._timeline.count(grain))

    def known(self, ref: Ref, grain: Grain) -> Mask:
        """A parameter must have a value throughout a span, a reading for any of it."""
        if ref.symbol in self.plan.methodology.parameters:
            lacking = np.isnan(self.plan.parameters[ref].values)
            return ~self._timeline.regrain_mask(lacking, Grain.PART, grain)
        if self.plan.grain(ref) != Grain.INTERVAL:
            return ~np.isnan(self.values(ref, grain))
        measured = self.covered(ref) > 0
        if grain == Grain.INTERVAL:
            return measured
        return self._timeline.regrain_mask(measured, Grain.INTERVAL, grain)

    def covered(self, ref: Ref) -> Floats:
        """The share of each interval for which all that a symbol rests on was measured."""
        if ref not in self._coverage:
            share = self._jointly(self.plan.reliance(ref).inputs)
            if (override := self.overrides.get((ref.symbol, ref.asset))) is not None:
                share = np.where(np.isnan(override), share, 1.0)
            if not self.plan.always(ref.asset):
                share = share * self.plan.in_service(ref.asset)
            self._coverage[ref] = share
        return self._coverage[ref]

    def counted_share(self, ref: Ref) -> Floats | None:
        """Of the time for which an amount was metered, the share in which its levels were too.

        A level is never carried across a gap. None if all of every interval counts.
        """
        equation = self.plan.methodology.equations.get(ref.symbol)
        if equation and equation.counts:
            return self.covered(ref) if equation.counts == "measured_time" else None
        _, inputs, amount_inputs = self.plan.reliance(ref)
        levels = [self._series(term) for term in inputs if term not in amount_inputs]
        if self.plan.kind(ref) != "amount" or not any(partly(s.coverage).any() for s in levels):
            return None
        metered = self._jointly(amount_inputs)
        share = np.divide(self._jointly(inputs), metered, np.ones(len(metered)), where=metered > 0)
        return np.asarray(share)

    def _jointly(self, inputs: list[Ref]) -> Floats:
        return jointly_covered([self._series(ref) for ref in inputs], self.plan.grid)

    def _series(self, ref: Ref) -> Series:
        if (series := self.series.get(self.plan.channel_key(ref) or "")) is not None:
            return series
        count = len(self.plan.grid)
        return Series(np.full(count, np.nan), np.zeros(count), np.full(count, Origin.MISSING, "u1"))

    def _work_out(self, ref: Ref, grain: Grain) -> Floats:
        plan, timeline = self.plan, self._timeline
        own, kind = plan.grain(ref), plan.kind(ref)
        if ref.symbol == "in_service":
            return plan.in_service(ref.asset, grain).astype(float)
        if grain < own:
            return timeline.repeat(self.values(ref, own), own, grain)
        if ref.symbol in plan.methodology.parameters:
            return self._parameter(ref, grain)
        if grain == own or kind == "ratio":
            return self._own(ref, grain)
        if kind == "level":
            return self._mean(ref, own, grain)
        through = Grain.PART if own < Grain.PART < grain else own
        total = self._total(ref, through, grain)
        if true_up := plan.true_up(ref, grain):
            return total + self.values(true_up, grain)
        return total

    def _parameter(self, ref: Ref, grain: Grain) -> Floats:
        values = self.plan.parameters[ref].values
        if grain > Grain.PART:
            hours = self._timeline.hours(Grain.PART)
            values = self._timeline.average(values, hours, Grain.PART, grain)
        # A parameter that is needed has been found to have a value, so these zeros count nowhere.
        return values if self.plan.model.blank_key(ref) else np.where(np.isnan(values), 0, values)

    def _mean(self, ref: Ref, own: Grain, grain: Grain) -> Floats:
        hours = self._timeline.hours(own) * (self.covered(ref) if own == Grain.INTERVAL else 1)
        mean = self._timeline.average(self.values(ref, own), hours, own, grain)
        return mean if self.plan.model.blank_key(ref) is not None else np.nan_to_num(mean)

    def _total(self, ref: Ref, fine: Grain, grain: Grain) -> Floats:
        values = self.values(ref, fine)
        total = self._timeline.add_up(values, fine, grain)
        if not np.isnan(total).any():
            return total
        blank = np.isnan(values)
        total = self._timeline.add_up(np.where(blank, 0, values), fine, grain)
        if self.plan.model.blank_key(ref) is None:
            return total
        return np.where(self._timeline.regrain_mask(~blank, fine, grain), total, np.nan)

    def _own(self, ref: Ref, grain: Grain) -> Floats:
        plan = self.plan
        if ref.symbol in plan.methodology.inputs:
            values = self._series(ref).values
            always = plan.always(ref.asset)
            return values if always else np.where(plan.in_service(ref.asset), values, np.nan)
        if ref.symbol in plan.methodology.journal_symbols:
            return journal_hours(plan, ref)
        if ref.symbol in plan.methodology.to_date_symbols:
            return to_date_values(plan, ref.symbol, self.series, self._earlier)
        if not plan.model.is_equation(ref):
            return plan.grid.duration_h if ref.symbol == "duration" else self._timeline.year_shares
        if grain == Grain.INTERVAL:
            return self._reused(ref)
        values = self.formula(plan.tree(ref), grain)
        may_be_blank = plan.model.blank_key(ref) is not None
        self._require_finite(ref, grain, np.isinf(values) if may_be_blank else ~np.isfinite(values))
        return np.asarray(values, float)

    def _reused(self, ref: Ref) -> Floats:
        below = self.plan.rests_on(ref)
        sources: list[object] = [self.series.get(self.plan.serving.get(r) or "") for r in below]
        sources += [self.overrides.get((term.symbol, term.asset)) for term in below]
        if (column := self._recent.find(ref, sources)) is None:
            column = self._by_interval(ref)
            self._recent.keep(ref, sources, column)
        return column

    def _by_interval(self, ref: Ref) -> Floats:
        values = self.formula(self.plan.tree(ref), Grain.INTERVAL)
        if (share := self.counted_share(ref)) is not None:
            values = values * share
        missing = np.zeros(len(values), bool)
        for term in self.plan.reliance(ref).terms:
            missing |= np.isnan(self.values(term, Grain.INTERVAL))
        if self.plan.model.blank_key(self.plan.tree(ref)) is not None:
            missing |= np.isnan(values)
        self._require_finite(ref, Grain.INTERVAL, ~(np.isfinite(values) | missing))
        if missing.any():
            values = np.where(missing, 0.0 if self.plan.kind(ref) == "amount" else np.nan, values)
        if (override := self.overrides.get((ref.symbol, ref.asset))) is not None:
            values = np.where(
                np.isnan(override) | ~self.plan.in_service(ref.asset), values, override
            )
        return np.asarray(values, float)

    def _require_finite(self, ref: Ref, grain: Grain, wrong: Mask) -> None:
        if wrong.any():
            name = f"{ref.symbol}[{ref.key}]" if ref.key else ref.symbol
            formula = " ".join(self.plan.model.fitted(ref).form.case.formula.split())
            span = self._timeline.label(grain, int(wrong.argmax()))
            raise CalculationError(
                f"{name} cannot be calculated for {span}: "
                f"“{formula}” divides by zero or takes the root of a negative number. "
                "Check its parameters and readings."
            )

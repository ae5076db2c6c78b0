"""A plant's formulas on one version of its readings."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from calculations.engine import results
from calculations.engine.errors import CalculationError
from calculations.engine.formulas.arithmetic import compute
from calculations.engine.formulas.binding import Binding
from calculations.engine.formulas.columns import Columns, Overrides, Recent
from calculations.engine.formulas.demand import Demand, MissingParameter, refuse_missing
from calculations.engine.formulas.findings import RaisedCheck, findings
from calculations.engine.formulas.timeline import Grain
from calculations.engine.series import Series
from monitoring.arrays import Floats
from projects.methodologies.tree import Ref


class FiguresBySpan(NamedTuple):
    months: dict[str, results.Figures]
    years: dict[str, results.Figures]
    total: results.Figures


class Evaluation(Columns):
    def __init__(
        self,
        plan: Binding,
        series: Mapping[str, Series],
        overrides: Overrides,
        recent: Recent,
        missing: list[MissingParameter],
        earlier: Mapping[str, float] | None = None,
    ) -> None:
        super().__init__(plan, series, overrides, recent, earlier)
        self._missing = missing

    def total(self, symbol: str, asset: str = "") -> float:
        refuse_missing(self._missing)
        return float(self.values(Ref(symbol, asset), Grain.PERIOD)[0])

    def months(self, symbol: str, asset: str = "") -> Floats:
        refuse_missing(self._missing)
        return self.values(Ref(symbol, asset), Grain.MONTH)

    def intervals(self, symbol: str, asset: str = "") -> Floats:
        """Wants only the parameters that this symbol rests on.

        A monthly amount is shared out by putting each interval's readings into its formula.
        A true-up belongs to no interval.
        """
        ref = Ref(symbol, asset)
        if self._missing:
            refuse_missing(Demand(self.plan).missing(self.plan.rests_on(ref)))
        if self.plan.grain(ref) == Grain.INTERVAL or self.plan.kind(ref) != "amount":
            return self.values(ref, Grain.INTERVAL)
        shares = self._shared_out(ref, {})
        whole = self.values(ref, Grain.MONTH if self.plan.true_up(ref) else Grain.PERIOD).sum()
        if not np.isclose(shares.sum(), whole, rtol=1e-9, atol=1e-9):
            raise CalculationError(f"{symbol} is not a sum of intervals.")
        return shares

    def coverage(self, symbol: str, asset: str = "") -> Floats:
        return self.covered(Ref(symbol, asset))

    def results(self) -> FiguresBySpan:
        """A figure that does not exist is left out. An inventory has only years."""
        refuse_missing(self._missing)
        grid = self.plan.grid
        years = dict(zip(grid.years.labels, self._figures(Grain.YEAR), strict=True))
        if self.plan.methodology.by_whole_years:
            return FiguresBySpan({}, years, {})
        months = dict(zip(grid.months.labels, self._figures(Grain.MONTH), strict=True))
        return FiguresBySpan(months, years, self._figures(Grain.PERIOD)[0])

    def findings(self) -> list[RaisedCheck]:
        """Raises CalculationError for a check that refuses the calculation."""
        refuse_missing(self._missing)
        return findings(self)

    def _figures(self, grain: Grain) -> list[dict[str, float | str]]:
        spans: list[results.Figures] = [{} for _ in range(self.plan.timeline.count(grain))]
        for ref in self.plan.model.results:
            if not self.plan.is_reported(ref, grain):
                continue
            name, key = self.plan.result_name(ref), self.plan.model.blank_key(ref)
            for figures, value in zip(spans, self.values(ref, grain).tolist(), strict=True):
                if value == value:
                    figures[name] = value + 0.0  # Turns −0 into 0.
                elif key:
                    figures[name] = key
        return spans

    def _shared_out(self, ref: Ref, done: dict[Ref, Floats]) -> Floats:
        plan = self.plan
        if ref not in done:
            monthly = plan.model.is_equation(ref) and plan.grain(ref) == Grain.PART
            if monthly and plan.kind(ref) != "level":
                shares = compute(
                    plan.tree(ref),
                    lambda term: self._shared_out(term, done),
                    lambda term: self.known(term, Grain.INTERVAL),
                )
                done[ref] = np.broadcast_to(shares, len(plan.grid))
            else:
                values = self.values(ref, Grain.INTERVAL)
                read = ref.symbol in plan.methodology.inputs
                done[ref] = np.where(np.isnan(values), 0, values) if read else values
        return done[ref]

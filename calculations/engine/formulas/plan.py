"""Prepares a plant's formulas once, to be evaluated on many versions of its readings."""

from collections.abc import Mapping
from functools import cached_property

from calculations.engine.errors import CalculationError
from calculations.engine.formulas.binding import Binding
from calculations.engine.formulas.columns import Overrides, Recent
from calculations.engine.formulas.demand import Demand, MissingParameter, refuse_mixed_baselines
from calculations.engine.formulas.evaluation import Evaluation
from calculations.engine.grid import Grid
from calculations.engine.inputs import Inputs
from calculations.engine.series import Series
from projects.methodologies import Methodology, SetupError


class Plan(Binding):
    @cached_property
    def missing_parameters(self) -> list[MissingParameter]:
        """What would stop the calculation, with the days uncovered."""
        return Demand(self).missing(self.model.used, (c.condition for c in self.model.checks))

    @cached_property
    def _recent(self) -> Recent:
        return Recent()

    def evaluate(
        self,
        series: Mapping[str, Series],
        overrides: Overrides | None = None,
        earlier: Mapping[str, float] | None = None,
    ) -> Evaluation:
        """`overrides` replaces an interval quantity, by symbol and asset, where it is not NaN.

        `earlier` holds what the year's days before the period hand on, by symbol.
        """
        missing = self.missing_parameters
        return Evaluation(self, series, overrides or {}, self._recent, missing, earlier)


def prepare(methodology: Methodology, inputs: Inputs, grid: Grid) -> Plan:
    try:
        plan = Plan(methodology, inputs, grid)
    except SetupError as error:
        raise CalculationError(str(error)) from error
    refuse_mixed_baselines(plan)
    return plan

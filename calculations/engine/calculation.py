"""Pinned inputs and readings → results."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from msgspec.structs import replace

from calculations.engine.accounts import applied_substitutions, completeness
from calculations.engine.calibrations.adjustments import true_zero
from calculations.engine.carrying import with_earlier_days
from calculations.engine.checks import all_checks
from calculations.engine.checks.thresholds import threshold_checks
from calculations.engine.claim import claim
from calculations.engine.formulas import Evaluation
from calculations.engine.grid import Grid
from calculations.engine.inputs import Inputs
from calculations.engine.losses import GapEstimate, losses
from calculations.engine.outcome import Outcome, Progress, silently
from calculations.engine.plant import Plant, Tracks
from calculations.engine.results import Results
from calculations.engine.scope import Scope
from calculations.engine.series import Series
from calculations.engine.tolerances import asset_uncertainties
from monitoring.arrays import Floats
from monitoring.readings import Readings
from projects.methodologies import Methodology


@dataclass(frozen=True, eq=False)
class Calculation:
    """The results, and each step towards them. Series are by channel key."""

    outcome: Outcome
    results: Results

    @property
    def inputs(self) -> Inputs:
        return self.outcome.plant.inputs

    @property
    def readings(self) -> Mapping[str, Readings]:
        return self.outcome.readings

    @property
    def methodology(self) -> Methodology:
        return self.outcome.plant.methodology

    @property
    def grid(self) -> Grid:
        return self.outcome.plant.grid

    @property
    def evaluation(self) -> Evaluation:
        return self.outcome.evaluation

    @cached_property
    def measured(self) -> dict[str, Series]:
        """Without impossible and excluded readings."""
        return self._on_grid(self.outcome.measured)

    @cached_property
    def corrected(self) -> dict[str, Series]:
        """After calibration corrections."""
        return self._on_grid(self.outcome.corrected)

    @cached_property
    def series(self) -> dict[str, Series]:
        """After substitutions too: what the formulas read."""
        return self._on_grid(self.outcome.final.tracks)

    @cached_property
    def factors(self) -> dict[str, Floats]:
        """Corrected over measured, temperatures in kelvin. 1 where nothing or zero was measured."""
        return {key: self._factor(key) for key in self.measured}

    def _on_grid(self, tracks: Tracks) -> dict[str, Series]:
        return {key: self.outcome.plant.on_grid(key, track) for key, track in tracks.items()}

    def _factor(self, key: str) -> Floats:
        zero = true_zero(self.outcome.plant.plan.channels[key].input.unit)
        before, after = self.measured[key].values - zero, self.corrected[key].values - zero
        return np.divide(after, before, out=np.ones(len(before)), where=np.abs(before) > 0)


def calculate(
    inputs: Inputs, readings: Mapping[str, Readings], progress: Progress | None = None
) -> Calculation:
    """Raises `CalculationError`. `progress` is told the share done and the step under way."""
    return calculate_scope(Scope.of(inputs, readings), progress or silently)


def calculate_scope(
    scope: Scope, progress: Progress = silently, shown_as: Methodology | None = None
) -> Calculation:
    """`shown_as` is the inputs' methodology in other words, for a working that people will read."""
    return calculate_outcome(outcome_of(scope, progress, shown_as), progress)


def calculate_outcome(outcome: Outcome, progress: Progress = silently) -> Calculation:
    """Add the figures, checks and records to an outcome."""
    progress(0.7, "Working out the equations")
    figures = outcome.evaluation.results()
    progress(0.85, "Running the checks")
    findings = outcome.evaluation.findings()
    estimate = GapEstimate(outcome)
    applied = applied_substitutions(outcome)
    uncertainties = asset_uncertainties(outcome)
    of_thresholds = threshold_checks(outcome, figures.years, uncertainties)
    results = Results(
        first_day=outcome.plant.inputs.first_day,
        last_day=outcome.plant.inputs.last_day,
        months=figures.months,
        years=figures.years,
        total=figures.total,
        checks=(*all_checks(outcome, findings, estimate, applied), *of_thresholds),
        uncertainties=uncertainties,
        corrections=tuple(ruling.record() for ruling in outcome.rulings),
        substitutions=applied,
        completeness=completeness(outcome),
        losses=losses(outcome, findings, estimate),
    )
    return Calculation(outcome, _with_claim(results, outcome.plant))


def outcome_of(
    scope: Scope, progress: Progress = silently, shown_as: Methodology | None = None
) -> Outcome:
    """All that ER depends on, without the checks and records."""
    plant = with_earlier_days(Plant.of(scope.inputs, shown_as), scope.readings)
    return Outcome.of(plant, scope.readings, progress)


def _with_claim(results: Results, plant: Plant) -> Results:
    symbol, balance_t = plant.methodology.claim, plant.inputs.carried_balance_t
    if not symbol:
        return results
    by_year_t = {year: float(figures[symbol]) for year, figures in results.years.items()}
    claimed = claim(float(results.total[symbol]), by_year_t, balance_t, blocked=results.blocked)
    return replace(
        results,
        claimable=claimed.tonnes,
        claim_by_year=claimed.by_year,
        balance_in_t=float(balance_t),
        balance_out_t=claimed.balance_out_t,
    )

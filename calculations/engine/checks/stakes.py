"""The tonnes at stake in a check that does not work out its own."""

import dataclasses
from dataclasses import dataclass, field

import numpy as np
from msgspec.structs import replace

from calculations.engine import spans
from calculations.engine.errors import CalculationError
from calculations.engine.losses import GapEstimate
from calculations.engine.outcome import Outcome
from calculations.engine.results import Check
from monitoring.arrays import Floats

LEAVE_A_GAP = ("impossible_value", "counter_reset", "counter_jump", "not_substituted")


@dataclass(frozen=True, eq=False)
class Stakes:
    """A block puts the whole claim at stake; a warning, what its asset earned in its time."""

    outcome: Outcome
    estimate: GapEstimate
    _earned: dict[str, Floats | None] = field(default_factory=dict)

    def added_to(self, check: Check) -> Check:
        if check.tonnes is not None or not self.outcome.plant.methodology.claim:
            return check
        tonnes = self._tonnes(check)
        if tonnes is None or not np.isfinite(tonnes):
            return check
        return replace(check, tonnes=max(0.0, tonnes), tonnes_estimated=True)

    def _tonnes(self, check: Check) -> float | None:
        plant = self.outcome.plant
        if check.severity == "blocking":
            return self.outcome.reductions_t
        when = spans.from_tuples(check.spans) if check.spans else plant.period
        if check.code in LEAVE_A_GAP:
            return self.estimate.tonnes_in(when, check.channels, check.asset)
        during = spans.touches(when, plant.grid.start_ms, plant.grid.end_ms)
        earned = self._earned_by(check.asset)
        if earned is None:  # the claim is no sum over intervals, so it is shared out by time
            return self.outcome.reductions_t * float(during.mean())
        return float(np.nansum(earned[during]))

    def _earned_by(self, asset: str) -> Floats | None:
        if asset not in self._earned:
            self._earned[asset] = earned_by(self.outcome, asset)
        return self._earned[asset]


def earned_by(outcome: Outcome, asset: str) -> Floats | None:
    """Return, by interval, the reductions that would go with an asset's gas and output.

    For no asset, or one that earns nothing, they are the site's. None where the claim is not a sum
    over intervals.
    """
    plant, final = outcome.plant, outcome.final
    emptied = {
        key: final.tracks[key].within(spans.NEVER)
        for key, use in plant.counted.items()
        if use.assets == (asset,) and (use.input.kind, use.input.gap) == ("amount", "earns_nothing")
    }
    try:
        earned = outcome.evaluation.intervals(plant.methodology.claim)
        if not emptied:
            return earned
        without = plant.evaluate(dataclasses.replace(final, tracks={**final.tracks, **emptied}))
        return earned - without.intervals(plant.methodology.claim)
    except CalculationError:
        return None

"""Where the credits went: to gaps, to calibrations, and to the causes that a methodology names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from calculations.engine import spans
from calculations.engine.errors import CalculationError
from calculations.engine.formulas import Evaluation, RaisedCheck
from calculations.engine.outcome import Outcome
from calculations.engine.results import Loss
from calculations.engine.series import Origin
from calculations.engine.spans import Spans
from calculations.engine.substitutions import filled
from calculations.engine.track import Track
from monitoring.arrays import Floats
from monitoring.instants import DAY_MS


@dataclass(frozen=True, eq=False)
class GapEstimate:
    """What the gaps would have earned had they been like the day before and the day after."""

    outcome: Outcome

    @cached_property
    def evaluation(self) -> Evaluation | None:
        plant, final = self.outcome.plant, self.outcome.final
        bridged = {
            key: _bridged(final.tracks[key], when, on_off=plant.counted[key].input.on_off)
            for key, when in self.outcome.gaps.items()
            if plant.counted[key].input.gap == "earns_nothing" and len(final.tracks[key])
        }
        if not bridged or not plant.methodology.claim:
            return None
        return plant.evaluate(replace(final, tracks={**final.tracks, **bridged}))

    def tonnes_in(self, when: Spans, channels: Sequence[str], asset: str) -> float | None:
        """None where ER is not a sum over intervals, or a channel has nothing to go by."""
        plant = self.outcome.plant
        if self.evaluation is None or not all(len(self.outcome.final.tracks[k]) for k in channels):
            return None
        subject = plant.methodology.claim, asset
        try:
            gained = self.evaluation.intervals(*subject) - self.outcome.evaluation.intervals(
                *subject
            )
        except CalculationError:
            return None
        low = np.searchsorted(plant.grid.end_ms, when[:, 0], side="right")
        _, rows = spans.pairs(low, np.searchsorted(plant.grid.start_ms, when[:, 1]))
        return max(0.0, float(np.nansum(gained[np.unique(rows)])))


def losses(
    outcome: Outcome, findings: Sequence[RaisedCheck], estimate: GapEstimate
) -> tuple[Loss, ...]:
    if not outcome.plant.methodology.claim:
        return ()
    found = [*_declared(outcome, findings)]
    if estimate.evaluation:
        months = _months_above(outcome, estimate.evaluation).clip(min=0)
        found.append(_loss(outcome, "gaps", "Gaps in the readings (estimated)", months))
    if any(ruling.adjustment for ruling in outcome.rulings):
        uncorrected = outcome.plant.evaluate(filled(outcome.measured, outcome.fills))
        months = _months_above(outcome, uncorrected)
        found.append(_loss(outcome, "calibration", "Late and failed calibrations", months))
    return tuple(loss for loss in found if loss.tonnes > 0)


def _declared(outcome: Outcome, findings: Sequence[RaisedCheck]) -> Iterator[Loss]:
    months: dict[tuple[str, str], Floats] = {}
    for finding in findings:
        if finding.loss and finding.at_stake_t is not None:
            lost = np.where(finding.mask, np.nan_to_num(finding.at_stake_t), 0)
            cause = finding.code, finding.loss
            months[cause] = months.get(cause, 0) + outcome.plant.grid.months.sum(lost)
    return (_loss(outcome, *cause, tonnes) for cause, tonnes in months.items())


def _months_above(outcome: Outcome, better: Evaluation) -> Floats:
    symbol = outcome.plant.methodology.claim
    return better.months(symbol) - outcome.evaluation.months(symbol)


def _loss(outcome: Outcome, cause: str, label: str, months: Floats) -> Loss:
    by_month = dict(zip(outcome.plant.grid.months.labels, months.tolist(), strict=True))
    return Loss(
        cause=cause,
        label=label,
        tonnes=float(months.sum()),
        estimated=cause == "gaps",
        months=by_month,
    )


def _bridged(track: Track, gaps: Spans, *, on_off: bool) -> Track:
    typical, _ = track.mean_over(gaps[:, 0] - DAY_MS, gaps[:, 1] + DAY_MS)
    if on_off:
        typical = typical.round()
    known = ~np.isnan(typical)
    return track.overlaid(track.steady(gaps[known], typical[known]), Origin.SUBSTITUTED)

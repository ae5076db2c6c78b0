"""Finds by calculating which way each error must go: the way that lowers ER, or not at all."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from calculations.engine import spans
from calculations.engine.calibrations.adjustments import Adjustment, adjusted, candidates
from calculations.engine.calibrations.doubts import Doubt
from calculations.engine.plant import Plant, Tracks, is_lower
from calculations.engine.results import Correction


@dataclass(frozen=True)
class Ruling:
    doubt: Doubt
    adjustment: Adjustment | None  # none where no direction lowers ER
    tonnes: float

    def record(self) -> Correction:
        meter, cover = self.doubt.meter, self.doubt.cover
        adjustment = self.adjustment or Adjustment()
        start_ms, end_ms = spans.hull(spans.union(self.doubt.when.values()))
        assert cover.state != "covered"
        return Correction(
            meter=meter.tag,
            kind=cover.state,
            channels=tuple(self.doubt.when),
            start_ms=start_ms,
            end_ms=end_ms,
            error=cover.error,
            factor=adjustment.factor,
            offset=adjustment.offset,
            unit="" if meter.error_basis == "reading" else meter.unit,
            tonnes=self.tonnes,
        )


def rule_on(
    plant: Plant, tracks: Tracks, doubts: Iterable[Doubt], reductions_t: Callable[[Tracks], float]
) -> Iterator[tuple[Ruling, Tracks]]:
    """Yields each ruling with the tracks as corrected so far. Earlier rulings are kept."""
    so_far_t = None
    try_error_found_late = plant.methodology.guards.try_error_found_late
    for doubt in doubts:
        before, chosen = tracks, None
        before_t = so_far_t = reductions_t(tracks) if so_far_t is None else so_far_t
        for adjustment in candidates(doubt, try_error_found_late=try_error_found_late):
            trial = adjusted(plant, before, doubt, adjustment)
            if is_lower(trial_t := reductions_t(trial), so_far_t):
                tracks, so_far_t, chosen = trial, trial_t, adjustment
        yield Ruling(doubt, chosen, before_t - so_far_t), tracks


def corrected(plant: Plant, tracks: Tracks, rulings: Iterable[Ruling]) -> Tracks:
    for ruling in rulings:
        if ruling.adjustment:
            tracks = adjusted(plant, tracks, ruling.doubt, ruling.adjustment)
    return tracks

"""The tonnes that rest on readings which are in doubt."""

from collections.abc import Mapping
from dataclasses import replace

from calculations.engine.errors import CalculationError
from calculations.engine.outcome import Outcome
from calculations.engine.spans import Spans


def tonnes_resting_on(outcome: Outcome, doubted: Mapping[str, Spans]) -> float | None:
    """Return how far the result would move, up or down, without these channels at these times."""
    plant, final = outcome.plant, outcome.final
    left = {key: final.tracks[key].without(when) for key, when in doubted.items()}
    if not plant.methodology.claim or not any(key in plant.counted for key in left):
        return None
    try:
        without_t = plant.reductions_t(replace(final, tracks={**final.tracks, **left}))
    except CalculationError:
        return None
    return abs(outcome.reductions_t - without_t)

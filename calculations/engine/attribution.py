"""Why two versions of a period differ: the tonnes of ER that each cause moved."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from msgspec.structs import replace

from calculations.engine import spans
from calculations.engine.calculation import outcome_of
from calculations.engine.errors import CalculationError
from calculations.engine.fingerprint import CAUSES, part_hashes
from calculations.engine.inputs import Inputs
from calculations.engine.scope import Scope
from monitoring.readings import Readings


def attribute(old: Scope, new: Scope) -> dict[str, float]:
    """Goes from old to new one cause at a time, in the order of `CAUSES`, so the parts add up.

    A cause that cannot be calculated yet, such as an asset without its parameter, waits for the
    others. Causes that work only together are counted under the first of them.
    """
    versions = _Versions(old, new)
    old_hashes, new_hashes = part_hashes(old), part_hashes(new, old.inputs.fingerprint_rule)
    waiting = [cause for cause in CAUSES if old_hashes[cause] != new_hashes[cause]]
    moved = dict.fromkeys(CAUSES, 0.0)
    so_far_t, final_t = outcome_of(old).reductions_t, outcome_of(new).reductions_t
    while waiting:
        step, reductions_t = next(versions.steps(waiting), (tuple(waiting), final_t))
        moved[step[0]], so_far_t = reductions_t - so_far_t, reductions_t
        waiting = [cause for cause in waiting if cause not in step]
    return moved


@dataclass(frozen=True)
class _Versions:
    old: Scope
    new: Scope

    def steps(self, waiting: list[str]) -> Iterator[tuple[tuple[str, ...], float]]:
        """The steps short of the last that can be calculated, smallest first, each with its ER."""
        for size in range(1, len(waiting)):
            for step in combinations(waiting, size):
                still_old = set(waiting) - set(step)
                try:
                    mixed = Scope.of(self._inputs(still_old), self._readings(still_old))
                    yield step, outcome_of(mixed).reductions_t
                except CalculationError:
                    continue

    def _inputs(self, still_old: Collection[str]) -> Inputs:
        source = {cause: (self.old if cause in still_old else self.new).inputs for cause in CAUSES}
        served = {each.key: each.installations for each in source["calibrations"].channels}
        return replace(
            source["setup"],
            methodology_text=source["methodology"].methodology_text,
            parameters=source["parameters"].parameters,
            meters=source["calibrations"].meters,
            channels=tuple(
                replace(each, installations=served.get(each.key, ()))
                for each in source["setup"].channels
            ),
            substitutions=source["substitutions"].substitutions,
        )

    def _readings(self, still_old: Collection[str]) -> dict[str, Readings]:
        """Each version holds only the reference readings of its own substitutions, so they lend."""
        own, other = (self.old, self.new) if "readings" in still_old else (self.new, self.old)
        lent = {
            key: _extended(readings, other.readings[key], own.extents[key])
            for key, readings in own.readings.items()
            if key in other.readings
        }
        return own.readings | lent


def _extended(own: Readings, other: Readings, extent: spans.Spans) -> Readings:
    beyond = other[
        ~spans.touches(extent, other.start_ms, np.maximum(other.end_ms, other.start_ms + 1))
    ]
    if not len(beyond):
        return own
    both = Readings(*(np.append(vars(own)[name], column) for name, column in vars(beyond).items()))
    return both[np.unique(both.start_ms, return_index=True)[1]]

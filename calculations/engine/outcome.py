"""Readings → the values that the formulas take: measured, then corrected, then substituted."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from calculations.engine import spans
from calculations.engine.calibrations import Ruling, doubts, rule_on
from calculations.engine.formulas import Evaluation
from calculations.engine.measuring import excluded_time, measure
from calculations.engine.plant import Plant, State, Tracks, is_lower
from calculations.engine.screening import SetAside
from calculations.engine.spans import Spans
from calculations.engine.substitutions import Fill, Reliance, filled, plan_fills, reliance
from monitoring.readings import Readings

Progress = Callable[[float, str], None]


def silently(share: float, label: str) -> None:
    """The progress report of a caller that wants none."""


@dataclass(frozen=True, eq=False)
class Outcome:
    plant: Plant
    readings: Mapping[str, Readings]
    measured: Tracks
    faults: dict[str, dict[str, Spans]]  # by channel, then check code
    reliance: Reliance
    rulings: list[Ruling]
    corrected: Tracks
    fills: list[Fill]
    set_aside: dict[str, SetAside] = field(default_factory=dict)  # by channel

    @classmethod
    def of(
        cls, plant: Plant, readings: Mapping[str, Readings], progress: Progress = silently
    ) -> Self:
        progress(0.1, "Sharing readings out over the intervals")
        found = {
            key: measure(plant, key, readings[key], excluded_time(plant.inputs, key))
            for key in plant.plan.channels
        }
        measured = {key: each.track.without(plant.uncreditable) for key, each in found.items()}
        fills = plan_fills(plant, measured)
        relied = reliance(plant, fills)
        rulings, corrected = _calibrate(plant, measured, fills, relied, progress)
        faults = {key: each.faults for key, each in found.items()}
        set_aside = {key: each.set_aside for key, each in found.items()}
        for fill in fills:
            fill.require_sound(corrected)
        fills = _choose(plant, corrected, fills)
        return cls(plant, readings, measured, faults, relied, rulings, corrected, fills, set_aside)

    @cached_property
    def final(self) -> State:
        return filled(self.corrected, self.fills)

    @cached_property
    def gaps(self) -> dict[str, Spans]:
        """What is needed and still missing after the substitutions, for channels that have any."""
        found = {
            key: spans.difference(needed, self.final.tracks[key].covered)
            for key, needed in self.reliance.needed.items()
        }
        return {key: when for key, when in found.items() if len(when)}

    @cached_property
    def evaluation(self) -> Evaluation:
        return self.plant.evaluate(self.final)

    @property
    def reductions_t(self) -> float:
        return self.plant.reductions_in(self.evaluation)


def _calibrate(
    plant: Plant, measured: Tracks, fills: list[Fill], relied: Reliance, progress: Progress
) -> tuple[list[Ruling], Tracks]:
    """Each trial runs the substitutions too, as they take their values from corrected readings."""
    found = doubts(plant.inputs, relied.used)
    rulings, corrected = [], measured
    trials = rule_on(plant, measured, found, lambda each: plant.reductions_t(filled(each, fills)))
    for ruling, tracks in trials:
        rulings.append(ruling)
        corrected = tracks
        progress(0.3 + 0.4 * len(rulings) / len(found), "Correcting for calibrations")
    return rulings, corrected


def _choose(plant: Plant, corrected: Tracks, fills: list[Fill]) -> list[Fill]:
    """Settles each choice that a rule leaves open in favour of the lower ER."""
    choices = [(at, choice) for at, fill in enumerate(fills) for choice in range(fill.choices())]
    so_far_t = plant.reductions_t(filled(corrected, fills)) if choices else 0.0
    for at, choice in choices:
        trial = [*fills[:at], fills[at].otherwise(choice), *fills[at + 1 :]]
        if is_lower(trial_t := plant.reductions_t(filled(corrected, trial)), so_far_t):
            fills, so_far_t = trial, trial_t
    return fills

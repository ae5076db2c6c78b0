"""How a plant ran: each asset's hours, and what its meters measured."""

from typing import NamedTuple

import numpy as np

from calculations.engine import spans
from calculations.engine.formulas.timeline import Grain
from calculations.engine.outcome import Outcome


class Operation(NamedTuple):
    running_h: dict[str, float]  # by asset, and under "" for the site
    measured: dict[str, float]  # by figure: an amount's sum, or a level's mean


def operation_of(outcome: Outcome) -> dict[str, Operation]:
    """Return it under "" for the period. An inventory has one for each year, and no hours."""
    plant = outcome.plant
    if not plant.methodology.by_whole_years:
        return {"": Operation(_running_hours(outcome), _measured(outcome, Grain.PERIOD, 0))}
    return {
        year: Operation({}, _measured(outcome, Grain.YEAR, number))
        for number, year in enumerate(plant.grid.years.labels)
    }


def _running_hours(outcome: Outcome) -> dict[str, float]:
    """An asset runs while any amount of its own is above zero, and the site while any is."""
    plant = outcome.plant
    flowing = {
        key: spans.intersection(outcome.final.tracks[key].flowing, plant.serving(key))
        for key, use in plant.counted.items()
        if use.input.kind == "amount"
    }
    hours = {}
    for asset in ["", *plant.service]:
        own = [when for key, when in flowing.items() if asset in ("", plant.sole_asset([key]))]
        if own:
            hours[asset] = spans.hours(spans.intersection(spans.union(own), plant.period))
    return hours


def _measured(outcome: Outcome, grain: Grain, number: int) -> dict[str, float]:
    plan = outcome.plant.plan
    values = {
        plan.result_name(ref): float(outcome.evaluation.values(ref, grain)[number])
        for ref, channel in plan.serving.items()
        if channel
    }
    return {name: value for name, value in values.items() if np.isfinite(value)}

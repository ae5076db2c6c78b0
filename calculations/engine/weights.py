"""How many tonnes rest on each reading, so that a sample can favour those that matter."""

from dataclasses import replace

import numpy as np

from calculations.engine.errors import CalculationError
from calculations.engine.formulas import Plan
from calculations.engine.outcome import Outcome
from monitoring.arrays import Floats
from monitoring.readings import Readings


def reading_weights(outcome: Outcome) -> dict[str, Floats]:
    """Return, by channel, a weight of zero or more for each of its readings.

    An amount carries the tonnes that the result would move by without its channel, shared out in
    proportion to the readings. A level carries those of the amounts that it is combined with. So
    the same tonne rests on a flow, its pressure and its methane share alike.

    An inventory has no one result. There a weight is the reading's share of its input's total.
    """
    plant = outcome.plant
    amounts = {
        key: np.abs(np.nan_to_num(plant.on_grid(key, outcome.final.tracks[key]).values))
        for key, use in plant.counted.items()
        if use.input.kind == "amount"
    }
    if plant.methodology.main_symbol:
        by_interval = {key: _tonnes_of(outcome, key, own) for key, own in amounts.items()}
    else:
        by_interval = _shares_of_input(outcome, amounts)
    nothing = np.zeros(len(plant.grid))
    for key in plant.counted.keys() - amounts.keys():
        partners = _amounts_combined_with(plant.plan, key)
        by_interval[key] = sum((by_interval[each] for each in partners), nothing)
    return {
        key: _by_reading(outcome, key, readings, by_interval.get(key, nothing))
        for key, readings in outcome.readings.items()
    }


def _tonnes_of(outcome: Outcome, key: str, amounts: Floats) -> Floats:
    if not amounts.any():
        return amounts
    symbol, final = outcome.plant.methodology.main_symbol, outcome.final
    whole_t = outcome.evaluation.total(symbol)
    track = final.tracks[key]
    zeroed = {**final.tracks, key: replace(track, values=np.zeros(len(track)))}
    try:
        rest_t = outcome.plant.evaluate(replace(final, tracks=zeroed)).total(symbol)
    except CalculationError:
        rest_t = 0.0
    tonnes = abs(whole_t - rest_t) if np.isfinite(rest_t) else abs(whole_t)
    return tonnes * amounts / float(amounts.sum())


def _shares_of_input(outcome: Outcome, amounts: dict[str, Floats]) -> dict[str, Floats]:
    channels = {key: outcome.plant.counted[key].channel for key in amounts}
    groups = {key: (each.input, each.pollutant) for key, each in channels.items()}
    totals = dict.fromkeys(groups.values(), 0.0)
    for key, own in amounts.items():
        totals[groups[key]] += float(own.sum())
    return {key: own / (totals[groups[key]] or 1) for key, own in amounts.items()}


def _amounts_combined_with(plan: Plan, level_key: str) -> list[str]:
    """Return the amounts in the smallest equation that holds both an amount and this level."""
    amount_refs = {
        ref: key for ref, key in plan.serving.items() if key and plan.kind(ref) == "amount"
    }
    equations = [plan.rests_on(ref) for ref in plan.model.used if plan.model.is_equation(ref)]
    with_amounts = [terms for terms in equations if not amount_refs.keys().isdisjoint(terms)]
    found: set[str] = set()
    for level in (ref for ref, key in plan.serving.items() if key == level_key):
        holding = [terms for terms in with_amounts if level in terms]
        smallest = min(holding, key=len) if holding else []
        found.update(amount_refs[ref] for ref in smallest if ref in amount_refs)
    return sorted(found)


def _by_reading(outcome: Outcome, key: str, readings: Readings, by_interval: Floats) -> Floats:
    """A counter's reading stands for its rise since the reading before."""
    if not len(readings):
        return np.empty(0)
    use = outcome.plant.plan.channels[key]
    start_ms, values = readings.start_ms, readings.values
    if use.channel.reading == "counter":
        start_ms = np.append(start_ms[0], start_ms[:-1])
        values = np.diff(values, prepend=values[0])
    edges_ms, so_far = outcome.plant.grid.edges_ms, np.append(0, np.cumsum(by_interval))
    weights = np.interp(readings.end_ms, edges_ms, so_far) - np.interp(start_ms, edges_ms, so_far)
    if use.input.kind == "amount":
        weights[values == 0] = 0
    return np.asarray(weights.clip(min=0))

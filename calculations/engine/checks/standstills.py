"""Gas or output at a time when the asset made nothing, or the journal has it stopped."""

from collections.abc import Iterator

import numpy as np

from calculations.engine import spans
from calculations.engine.checks.comparing import (
    add_up,
    amount_of,
    comparison_bounds,
    comparison_check,
    events_of,
    rows_of,
    spread_from_outside,
    subjects,
    time_of_rows,
    worth_of,
)
from calculations.engine.outcome import Outcome
from calculations.engine.results import Check
from calculations.engine.spans import Spans
from monitoring.instants import HOUR_MS
from projects.methodologies.balances import Standstill


def standstill_checks(outcome: Outcome) -> Iterator[Check]:
    for standstill in outcome.plant.methodology.standstills.values():
        for asset in subjects(outcome.plant, standstill):
            yield from _flow_at_standstill(outcome, standstill, asset)


def _flow_at_standstill(outcome: Outcome, standstill: Standstill, asset: str) -> Iterator[Check]:
    plant, grid = outcome.plant, outcome.plant.grid
    still, channels = _standing_still(outcome, standstill, asset)
    if not len(still):
        return
    # A reading that began before the standstill, or ended after it, may hold gas of that time.
    inside = ~spans.touches(spans.complement(still), grid.start_ms, grid.end_ms)
    flowing = np.zeros(len(grid), bool)
    for symbol in standstill.amounts:
        amount = amount_of(outcome, symbol, asset)
        own = inside & (amount.values > 0) & ~spread_from_outside(outcome, amount.channels, still)
        if own.any():
            flowing |= own
            channels += amount.channels
    when = time_of_rows(plant, flowing)
    when = when[when[:, 1] - when[:, 0] >= standstill.least_hours * HOUR_MS]
    flowing = spans.touches(when, grid.start_ms, grid.end_ms)
    stakes: dict[str, object] = {}
    if standstill.worth:
        tonnes = worth_of(outcome, standstill, asset) * flowing
        days = comparison_bounds(outcome, channels, "day")
        flowing &= rows_of(add_up(tonnes, days) >= standstill.least_tonnes - 1e-9, days)
        when = time_of_rows(plant, flowing)
        stakes = {"tonnes": float(tonnes[flowing].sum()), "events": events_of(plant, when, tonnes)}
    if len(when):
        keys = tuple(sorted(set(channels)))
        yield comparison_check(
            plant, standstill, asset, when, {}, channels=keys, facts=standstill.key, **stakes
        )


def _standing_still(
    outcome: Outcome, standstill: Standstill, asset: str
) -> tuple[Spans, tuple[str, ...]]:
    """Return when the asset stood still, and the channels that say so."""
    plant = outcome.plant
    if standstill.output:
        output = amount_of(outcome, standstill.output, asset)
        return time_of_rows(plant, (output.coverage > 0) & (output.values <= 0)), output.channels
    stops = (each for each in plant.inputs.stoppages if each.asset in ("", asset))
    return spans.union(spans.between(each.start_ms, each.end_ms) for each in stops), ()

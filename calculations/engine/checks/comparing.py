"""What balances and standstills share: amounts by interval, and the spans to compare over."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calculations.engine import spans, wording
from calculations.engine.formulas.findings import DECLARED
from calculations.engine.formulas.timeline import Grain
from calculations.engine.outcome import Outcome
from calculations.engine.plant import Plant
from calculations.engine.results import Check, Event, make_check
from calculations.engine.spans import Spans
from calculations.engine.track import DRIFT_SHARE, Track
from monitoring.arrays import Floats, Mask
from projects.messages import Message, Value
from projects.methodologies.balances import Comparison
from projects.methodologies.tree import Blank, Ref

Bounds = NDArray[np.intp]  # span s holds the intervals bounds[s] to bounds[s + 1] - 1


@dataclass(frozen=True, eq=False)
class Amount:
    values: Floats  # by interval; zero where it was not measured
    coverage: Floats  # the share of each interval for which it was
    channels: tuple[str, ...]  # that it rests on

    def over(self, share: Floats) -> Floats:
        """Return the part that belongs to this share of each interval."""
        zeros = np.zeros(len(share))
        return self.values * np.divide(share, self.coverage, out=zeros, where=self.coverage > 0)


def subjects(plant: Plant, comparison: Comparison) -> list[str]:
    """Return the keys of the assets to compare for, or one empty key for the site."""
    if not plant.plan.model.holds(comparison.when):
        return []
    return plant.plan.plant.of_kinds(comparison.assets) if comparison.assets else [""]


def amount_of(outcome: Outcome, symbol: str, asset: str) -> Amount:
    """For the site, an asset's symbol is added up over the assets in service."""
    plan, evaluation = outcome.plant.plan, outcome.evaluation
    kinds = plan.methodology.kinds_of(symbol)
    owners = [key for key in plan.plant.of_kinds(kinds) if asset in ("", key)] if kinds else [""]
    refs = [Ref(symbol, owner) for owner in owners]
    refs = [ref for ref in refs if not plan.model.is_equation(ref) or plan.tree(ref) != Blank()]
    count = len(plan.grid)
    values, coverage, any_serves = np.zeros(count), np.ones(count), np.zeros(count, bool)
    for ref in refs:
        serves = plan.in_service(ref.asset)
        values += np.nan_to_num(evaluation.values(ref, Grain.INTERVAL))
        coverage = np.minimum(coverage, np.where(serves, evaluation.covered(ref), 1.0))
        any_serves |= serves
    return Amount(values, coverage * any_serves, plan.channels_below(refs))


def worth_of(outcome: Outcome, comparison: Comparison, asset: str) -> Floats:
    """Return the tonnes that the compared amounts stand for in each interval."""
    tonnes = np.zeros(len(outcome.plant.grid))
    for symbol in comparison.worth:
        tonnes += np.abs(amount_of(outcome, symbol, asset).values)
    return tonnes


def comparison_bounds(outcome: Outcome, channels: Iterable[str], per: str) -> Bounds:
    """Return the days, months or years, with each end moved to the end of any reading across it."""
    grid = outcome.plant.grid
    grouping = {"day": grid.days, "month": grid.months, "year": grid.years}[per]
    ends_ms = grid.edges_ms[grouping.bounds[1:]]
    tracks = [track for key in channels if len(track := _coarse_readings(outcome, key))]
    # The channel with the longest readings moves the ends last, so that none of them is cut.
    for track in sorted(tracks, key=lambda track: track.duration_h.max()):
        piece = np.searchsorted(track.end_ms, ends_ms).clip(max=len(track) - 1)
        across = (track.start_ms[piece] < ends_ms) & (ends_ms < track.end_ms[piece])
        ends_ms = np.where(across, track.end_ms[piece], ends_ms)
    ends = np.searchsorted(grid.edges_ms, ends_ms).clip(max=len(grid))
    return np.unique(np.append(0, ends))


def spread_from_outside(outcome: Outcome, channels: Iterable[str], when: Spans) -> Mask:
    """Return the intervals that hold a share of an amount which was read partly outside `when`.

    Such a share is spread evenly, so it says nothing about when the amount really flowed.
    """
    grid, outside = outcome.plant.grid, spans.complement(when)
    spread = []
    for key in channels:
        track = _coarse_readings(outcome, key)
        if not track.is_level:
            spread.append(track[spans.touches(outside, track.start_ms, track.end_ms)].covered)
    return spans.touches(spans.union(spread), grid.start_ms, grid.end_ms)


def time_of_rows(plant: Plant, rows: Mask) -> Spans:
    return spans.joined(plant.grid.start_ms[rows], plant.grid.end_ms[rows])


def add_up(values: Floats, bounds: Bounds) -> Floats:
    return np.add.reduceat(values, bounds[:-1])


def rows_of(chosen: Mask, bounds: Bounds) -> Mask:
    """Return the intervals of the chosen spans."""
    return np.repeat(chosen, np.diff(bounds))


def events_of(plant: Plant, when: Spans, tonnes: Floats) -> tuple[Event, ...]:
    """Return each stretch of `when` with the tonnes of its intervals."""
    return tuple(
        Event(start, end, {"tonnes": float(tonnes[plant.grid.rows(start, end)].sum())})
        for start, end in spans.as_tuples(when)
    )


def comparison_check(
    plant: Plant,
    comparison: Comparison,
    asset: str,
    when: Spans,
    values: Mapping[str, Value],
    **fields: Any,
) -> Check:
    """Return the check in the methodology's own words. `fields` are those of a `Check`."""
    known: dict[str, Value] = {
        "asset": wording.asset_name(asset),
        "during": wording.time_of(when, plant.time_zone),
        **values,
    }

    def filled_in(text: str) -> Message:
        return Message(DECLARED, {k: v for k, v in known.items() if f"{{{k}}}" in text}, text)

    cause = fields.pop("cause", None)
    return make_check(
        comparison.code,
        comparison.severity,
        filled_in(comparison.message),
        cause=cause or (filled_in(comparison.cause) if comparison.cause else None),
        advice=filled_in(comparison.advice) if comparison.advice else None,
        asset=asset,
        spans=spans.as_tuples(when),
        **fields,
    )


def _coarse_readings(outcome: Outcome, key: str) -> Track:
    """Return a channel's readings that are longer than an interval."""
    grid = outcome.plant.grid
    track = outcome.final.tracks[key].near(*grid.span_ms)
    return track[track.end_ms - track.start_ms > (1 + DRIFT_SHARE) * grid.duration_ms.max()]

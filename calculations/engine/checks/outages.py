"""Gaps sorted by their cause: what several channels lost together is one outage."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from calculations.engine import spans
from calculations.engine.checks.linking import linked
from calculations.engine.outcome import Outcome
from calculations.engine.spans import Spans

# Channels with other steps, and counters, lose up to a reading more at each end of an outage.
EDGE_SLACK_H = 1.0

Gaps = dict[str, Spans]  # by channel


def at_the_same_time(first: Spans, second: Spans) -> bool:
    shared_h = spans.hours(spans.intersection(first, second))
    apart_h = spans.hours(first) + spans.hours(second) - 2 * shared_h
    return shared_h > 0 and apart_h <= 2 * EDGE_SLACK_H * min(len(first), len(second))


def reported_as_faults(outcome: Outcome, key: str) -> Spans:
    """Return the time that a channel lost to a fault which has an item of its own."""
    faults = outcome.faults[key]
    lost = [faults[code] for code in ("counter_reset", "counter_jump") if code in faults]
    return spans.union([*lost, *(track.covered for track in outcome.set_aside[key].values())])


def by_cause(outcome: Outcome, gaps: Gaps, long_ms: int, most_outages: int) -> Iterator[Gaps]:
    """Yield each long outage, and then the other gaps of each group of assets that share some."""
    rest = {key: when for key, when in gaps.items() if len(when)}
    outages: list[Gaps] = []
    while rest and len(outages) < most_outages:
        longest = max((_longest(when) for when in rest.values()), key=spans.hours)
        if longest[0, 1] - longest[0, 0] < long_ms:
            break
        outage = _part_in(outcome, rest, longest)
        outages.append(outage)
        left = {k: spans.difference(when, outage.get(k, spans.NEVER)) for k, when in rest.items()}
        rest = {key: when for key, when in left.items() if len(when)}
    yield from sorted(outages, key=lambda outage: spans.hull(spans.union(outage.values())))
    for keys in _sharing_a_logger(outcome, rest):
        yield {key: rest[key] for key in keys}


def _longest(when: Spans) -> Spans:
    return when[[int(np.argmax(when[:, 1] - when[:, 0]))]]


def _part_in(outcome: Outcome, gaps: Gaps, outage: Spans) -> Gaps:
    """Return the gaps that last as long as the outage, or as their asset's service within it."""
    found = {}
    for key, when in gaps.items():
        touching = when[spans.touches(outage, when[:, 0], when[:, 1])]
        if at_the_same_time(touching, spans.intersection(outage, outcome.reliance.needed[key])):
            found[key] = touching
    return found


def _sharing_a_logger(outcome: Outcome, gaps: Gaps) -> list[set[str]]:
    def together(first: str, second: str) -> bool:
        assets = {outcome.plant.counted[key].channel.asset for key in (first, second)}
        return len(assets) == 1 or spans.overlap(gaps[first], gaps[second])

    pairs = (set(pair) for pair in combinations(gaps, 2) if together(*pair))
    return linked([*({key} for key in gaps), *pairs])

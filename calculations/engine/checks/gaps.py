"""Gaps, as one item for each long outage and one for each asset's remaining gaps."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from calculations.engine import spans, wording
from calculations.engine.losses import GapEstimate
from calculations.engine.measuring import excluded_time
from calculations.engine.outcome import Outcome
from calculations.engine.plant import Plant
from calculations.engine.results import Check, Span, make_check
from calculations.engine.spans import Spans
from monitoring.instants import HOUR_MS

LONG_OUTAGE_MS = 6 * HOUR_MS
MOST_OUTAGES = 12

Gaps = dict[str, Spans]  # by channel


def gap_checks(outcome: Outcome, estimate: GapEstimate) -> Iterator[Check]:
    plant = outcome.plant
    meaning = {key: plant.counted[key].input.gap for key in outcome.gaps}
    for key, when in outcome.gaps.items():
        if meaning[key] == "blocks":
            yield _missing_input(plant, key, when)
    # An exclusion has an item of its own, so the gap that it leaves is not listed again.
    unpaid = {
        key: spans.difference(when, excluded_time(plant.inputs, key))
        for key, when in outcome.gaps.items()
        if meaning[key] == "earns_nothing"
    }
    for group in _grouped(plant, unpaid):
        yield _data_gap(plant, group, estimate)


def _grouped(plant: Plant, gaps: Gaps) -> Iterator[Gaps]:
    outages: dict[Span, list[str]] = defaultdict(list)
    for key, when in gaps.items():
        for span in spans.as_tuples(when[when[:, 1] - when[:, 0] >= LONG_OUTAGE_MS]):
            outages[span].append(key)
    rest = dict(gaps)
    for span in sorted(sorted(outages, key=lambda span: (span[0] - span[1], span))[:MOST_OUTAGES]):
        yield dict.fromkeys(outages[span], np.array([span]))
        rest |= {key: rest[key][rest[key][:, 0] != span[0]] for key in outages[span]}
    by_asset: dict[str, Gaps] = defaultdict(dict)
    for key, when in rest.items():
        if len(when):
            by_asset[plant.counted[key].channel.asset][key] = when
    yield from by_asset.values()


def _data_gap(plant: Plant, gaps: Gaps, estimate: GapEstimate) -> Check:
    channels, when = sorted(gaps), spans.union(gaps.values())
    assets = {plant.counted[key].channel.asset for key in channels}
    asset = assets.pop() if len(assets) == 1 else ""
    during = wording.during(when, plant.time_zone)
    effect = "" if plant.methodology.is_inventory else " What is missing earns nothing."
    return make_check(
        "data_gap",
        "warning",
        f"Values of {wording.listed(channels)} are missing {during}.{effect}",
        channels=tuple(channels),
        asset=asset,
        spans=spans.as_tuples(when),
        tonnes=estimate.tonnes_in(when, channels, asset),
    )


def _missing_input(plant: Plant, key: str, when: Spans) -> Check:
    effect = "" if plant.methodology.is_inventory else " Nothing can be claimed without them."
    return make_check(
        "missing_input",
        "blocking",
        f"Values of {key} are missing {wording.during(when, plant.time_zone)}.{effect} "
        "Add the readings, or propose a substitution.",
        channels=(key,),
        asset=plant.counted[key].channel.asset,
        spans=spans.as_tuples(when),
    )

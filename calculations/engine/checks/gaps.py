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
from projects.messages import message_template, sentences

LONG_OUTAGE_MS = 6 * HOUR_MS
MOST_OUTAGES = 12

_MISSING = message_template("gap.missing", "Values of {channels} are missing {during}.")
_EARNS_NOTHING = message_template("gap.earns_nothing", "What is missing earns nothing.")
_NO_CLAIM = message_template("gap.no_claim", "Nothing can be claimed without them.")
_ADD_READINGS = message_template("gap.add_readings", "Add the readings, or propose a substitution.")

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
    during = wording.time_of(when, plant.time_zone)
    effect = None if plant.methodology.is_inventory else _EARNS_NOTHING()
    return make_check(
        "data_gap",
        "warning",
        sentences(_MISSING(channels=wording.channel_names(channels), during=during), effect),
        channels=tuple(channels),
        asset=asset,
        spans=spans.as_tuples(when),
        tonnes=estimate.tonnes_in(when, channels, asset),
    )


def _missing_input(plant: Plant, key: str, when: Spans) -> Check:
    during = wording.time_of(when, plant.time_zone)
    effect = None if plant.methodology.is_inventory else _NO_CLAIM()
    return make_check(
        "missing_input",
        "blocking",
        sentences(_MISSING(channels=wording.channel_name(key), during=during), effect),
        advice=_ADD_READINGS(),
        channels=(key,),
        asset=plant.counted[key].channel.asset,
        spans=spans.as_tuples(when),
    )

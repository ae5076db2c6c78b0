"""Gaps, as one item for each long outage and one for each asset's remaining gaps."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from calculations.engine import spans, wording
from calculations.engine.checks.outages import Gaps as Gaps
from calculations.engine.checks.outages import by_cause, reported_as_faults
from calculations.engine.formulas.timeline import Grain
from calculations.engine.losses import GapEstimate
from calculations.engine.measuring import excluded_time
from calculations.engine.outcome import Outcome
from calculations.engine.plant import Plant
from calculations.engine.results import Check, Span, make_check
from calculations.engine.spans import Spans
from monitoring.instants import HOUR_MS
from projects.messages import Message, message_template, sentences
from projects.methodologies.tree import Ref, refs

LONG_OUTAGE_MS = 6 * HOUR_MS
MOST_OUTAGES = 12

_MISSING = message_template("gap.missing", "Values of {channels} are missing {during}.")
_EARNS_NOTHING = message_template("gap.earns_nothing", "What is missing earns nothing.")
_DEFAULT_STANDS_IN = message_template("gap.default", "A default value stands in for that time.")
_EARNS_ONLY_A_DEFAULT = message_template(
    "gap.partly_default", "What is missing earns nothing, unless a default value stands in for it."
)
_STILL_COUNTS = message_template("gap.still_counts", "The emissions of that time are estimated.")
_NO_CLAIM = message_template("gap.no_claim", "Nothing can be claimed without them.")
_ADD_READINGS = message_template("gap.add_readings", "Add the readings, or propose a substitution.")


def gap_checks(outcome: Outcome, estimate: GapEstimate) -> Iterator[Check]:
    plant = outcome.plant
    meaning = {key: plant.counted[key].input.gap for key in outcome.gaps}
    needed = {key: when for key, when in outcome.gaps.items() if meaning[key] == "blocks"}
    # An exclusion has an item of its own, so the gap that it leaves is not listed again.
    unpaid = {
        key: spans.difference(when, excluded_time(plant.inputs, key))
        for key, when in outcome.gaps.items()
        if meaning[key] == "earns_nothing"
    }
    if plant.methodology.guards.one_item_per_cause:
        unpaid = {
            key: spans.difference(when, reported_as_faults(outcome, key))
            for key, when in unpaid.items()
        }
        blocking = by_cause(outcome, needed, LONG_OUTAGE_MS, MOST_OUTAGES)
        warning = by_cause(outcome, unpaid, LONG_OUTAGE_MS, MOST_OUTAGES)
    else:
        blocking = ({key: when} for key, when in needed.items())
        warning = _grouped(plant, unpaid)
    for group in blocking:
        yield _missing_input(plant, group)
    for group in warning:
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
    asset = plant.sole_asset(channels)
    during = wording.time_of(when, plant.time_zone)
    effect = _effect_on_claim(plant, channels) if plant.methodology.claims_credits else None
    if plant.methodology.metered:
        effect = _STILL_COUNTS()
    return make_check(
        "data_gap",
        "warning",
        sentences(_MISSING(channels=wording.channel_names(channels), during=during), effect),
        channels=tuple(channels),
        asset=asset,
        spans=spans.as_tuples(when),
        tonnes=estimate.tonnes_in(when, channels, asset),
        parts=_of_each_channel(plant, gaps, when),
    )


def _effect_on_claim(plant: Plant, channels: list[str]) -> Message:
    backed_up = _backed_up(plant)
    if backed_up.isdisjoint(channels):
        return _EARNS_NOTHING()
    return _DEFAULT_STANDS_IN() if backed_up.issuperset(channels) else _EARNS_ONLY_A_DEFAULT()


def _backed_up(plant: Plant) -> set[str]:
    """Return the channels that the claim reads only where a formula has found them known."""
    plan, claim = plant.plan, Ref(plant.methodology.claim)
    relied_on = {
        plan.channel_key(measured)
        for ref in plan.rests_on(claim)
        if plan.model.is_equation(ref) and plan.grain(ref) != Grain.INTERVAL
        for term in refs(plan.tree(ref))
        if plan.grain(term) == Grain.INTERVAL
        for measured in plan.reliance(term).inputs
    }
    return {key for key in plan.channels_below([claim]) if key not in relied_on}


def _of_each_channel(plant: Plant, gaps: Gaps, when: Spans) -> tuple[Check, ...]:
    """Where the channels' gaps differ, an explanation has to know which gap was whose."""
    if all(np.array_equal(own, when) for own in gaps.values()):
        return ()
    return tuple(
        make_check(
            "data_gap",
            "warning",
            _MISSING(
                channels=wording.channel_name(key), during=wording.time_of(own, plant.time_zone)
            ),
            channels=(key,),
            asset=plant.counted[key].channel.asset,
            spans=spans.as_tuples(own),
        )
        for key, own in sorted(gaps.items())
    )


def _missing_input(plant: Plant, gaps: Gaps) -> Check:
    channels, when = sorted(gaps), spans.union(gaps.values())
    during = wording.time_of(when, plant.time_zone)
    effect = _NO_CLAIM() if plant.methodology.claims_credits else None
    return make_check(
        "missing_input",
        "blocking",
        sentences(_MISSING(channels=wording.channel_names(channels), during=during), effect),
        advice=_ADD_READINGS(),
        channels=tuple(channels),
        asset=plant.sole_asset(channels),
        spans=spans.as_tuples(when),
    )

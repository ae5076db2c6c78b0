"""Settles which substitution fills which time, and so which readings the result rests on."""

from collections.abc import Sequence
from dataclasses import dataclass

from calculations.engine import spans
from calculations.engine.inputs import Substitution
from calculations.engine.plant import Plant, Tracks
from calculations.engine.spans import Spans
from calculations.engine.substitutions.confidence import ConfidenceFill
from calculations.engine.substitutions.fill import Fill, named_channel, own_time
from calculations.engine.substitutions.from_power import PowerFill
from calculations.engine.substitutions.stated import ConstantFill, JournalFill

_GAP_RULES = {
    "journal": JournalFill.plan,
    "constant": ConstantFill.plan,
    "confidence_72h": ConfidenceFill.plan,
}


@dataclass(frozen=True)
class Reliance:
    """By channel."""

    in_service: dict[str, Spans]  # in the period, for the channels that the formulas read
    needed: dict[str, Spans]  # the part of that in which a missing value is a gap
    used: dict[str, Spans]  # when its own readings bear on the result, in the period or outside


def plan_fills(plant: Plant, measured: Tracks) -> list[Fill]:
    """Replacements come first. Of two rules for one gap, the one listed first fills it."""
    listed = [
        each for each in plant.inputs.substitutions if spans.overlap(own_time(each), plant.period)
    ]
    replacing = [each for each in listed if each.rule == "methane_from_power"]
    fills: list[Fill] = [PowerFill.plan(plant, each, measured) for each in replacing]
    for each in listed:
        if each.rule != "methane_from_power":
            named_channel(plant, each, "target")
        if each.rule in _GAP_RULES:
            gaps = _gaps_left(plant, each, measured, fills)
            fills.append(_GAP_RULES[each.rule](plant, each, measured, gaps))
    return fills


def reliance(plant: Plant, fills: Sequence[Fill]) -> Reliance:
    in_service = {
        key: spans.intersection(plant.serving(key), plant.period) for key in plant.counted
    }
    used = {key: _unreplaced(plant, key, fills) for key in plant.plan.channels}
    needed = {key: used[key] for key in plant.counted}
    for fill in fills:
        if fill.target in needed:
            needed[fill.target] = spans.union([needed[fill.target], fill.when])
        for key, when in fill.draws_on.items():
            used[key] = spans.union([used[key], when])
    return Reliance(in_service, needed, used)


def _unreplaced(plant: Plant, key: str, fills: Sequence[Fill]) -> Spans:
    if key not in plant.counted:
        return spans.NEVER
    if not plant.counted[key].assets:
        return plant.period
    serving = spans.union(
        spans.difference(plant.service[asset], spans.union(fill.replaces(asset) for fill in fills))
        for asset in plant.counted[key].assets
    )
    return spans.intersection(serving, plant.period)


def _gaps_left(
    plant: Plant, substitution: Substitution, measured: Tracks, earlier: Sequence[Fill]
) -> Spans:
    key = substitution.target
    wanted = spans.intersection(own_time(substitution), _unreplaced(plant, key, earlier))
    taken = [measured[key].covered, *(fill.when for fill in earlier if fill.target == key)]
    return spans.difference(wanted, spans.union(taken))

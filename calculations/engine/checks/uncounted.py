"""Emissions that would be left out: readings that count nowhere, and meters that show nothing."""

from collections.abc import Iterator

import numpy as np
from msgspec.structs import replace

from calculations.engine import spans, wording
from calculations.engine.errors import CalculationError
from calculations.engine.formulas import ChannelUse
from calculations.engine.outcome import Outcome
from calculations.engine.plant import Plant, State
from calculations.engine.results import Check, Cure, make_check
from calculations.engine.series import Origin
from calculations.engine.spans import Spans
from calculations.engine.track import Track
from monitoring.instants import DAY_MS
from projects.messages import Quantity, Term, message_template
from projects.methodologies.guards import Consumption

_UNCOUNTED = message_template(
    "uncounted.what", "{channel} shows {amount} {when}, and none of it is counted."
)
_OUT_OF_SERVICE = message_template(
    "uncounted.out_of_service",
    "Its asset is out of service at that time. Was it ended too early, or started too late?",
)
_NO_ASSET = message_template(
    "uncounted.no_asset", "No asset takes its readings at that time. Is an asset missing?"
)
_UNCOUNTED_ADVICE = message_template(
    "uncounted.advice",
    "Give the channel an asset that is in service on these days. If the readings are wrong, "
    "withdraw or exclude them.",
)
_NOTHING_USED = message_template(
    "consumption.what", "“{product}” is above zero {when}, while “{consumed}” is zero throughout."
)
_DEAD_METER = message_template(
    "consumption.cause", "Is a meter dead or stuck, or was a record left out?"
)
_NO_CONSUMER = message_template(
    "consumption.no_asset", "No asset that uses it is in service. Is an asset missing?"
)
_CONSUMPTION_ADVICE = message_template(
    "consumption.advice",
    "Add what is missing. Where a meter has failed, exclude its zeros and propose a substitution.",
)


def uncounted_checks(outcome: Outcome) -> Iterator[Check]:
    plant = outcome.plant
    for key, when in _uncounted(outcome).items():
        use = plant.plan.channels[key]
        amount = Quantity(float(outcome.measured[key].within(when).values.sum()), use.input.unit)
        yield make_check(
            "uncounted_emissions",
            "blocking",
            _UNCOUNTED(
                channel=wording.channel_name(key),
                amount=amount,
                when=wording.time_of(when, plant.time_zone),
            ),
            cause=_OUT_OF_SERVICE() if use.channel.asset else _NO_ASSET(),
            advice=_UNCOUNTED_ADVICE(),
            cures=(Cure("asset", use.channel.asset), Cure("channel", key)),
            channels=(key,),
            asset=use.channel.asset,
            spans=spans.as_tuples(when),
            tonnes=_tonnes_left_out(outcome, use),
        )


def consumption_checks(outcome: Outcome) -> Iterator[Check]:
    plant = outcome.plant
    for rule in plant.methodology.guards.consumption.values():
        consumers = _counted_channels(plant, rule.key)
        if not len(when := _unexplained_time(outcome, rule, consumers)):
            continue
        inputs = plant.methodology.inputs
        serving = sorted(key for key in consumers if spans.overlap(plant.serving(key), when))
        cures = tuple(Cure("substitution", key) for key in serving)
        yield make_check(
            rule.code,
            rule.severity,
            _NOTHING_USED(
                product=Term(inputs[rule.product].label),
                consumed=Term(inputs[rule.key].label),
                when=wording.time_of(when, plant.time_zone),
            ),
            cause=_DEAD_METER() if serving else _NO_CONSUMER(),
            advice=_CONSUMPTION_ADVICE(),
            cures=cures or (Cure("asset"),),
            channels=tuple(serving),
            asset=plant.sole_asset(serving),
            spans=spans.as_tuples(when),
            tonnes=_tonnes_at_usual_use(outcome, serving, when),
            facts=(rule.key, ""),
        )


def _uncounted(outcome: Outcome) -> dict[str, Spans]:
    plant = outcome.plant
    found = {
        key: spans.difference(
            spans.intersection(outcome.measured[key].flowing, plant.period), _taken(plant, use)
        )
        for key, use in plant.plan.channels.items()
        if use.input.emits
    }
    return {key: when for key, when in found.items() if len(when)}


def _taken(plant: Plant, use: ChannelUse) -> Spans:
    """Return when an asset answers for the channel's readings. A journal only repeats them."""
    if use.assets or not plant.methodology.kinds_of(use.input.key):
        return plant.serving(use.channel.key)
    return _consumers_time(plant, use.input.key) if use.channel.journal else spans.NEVER


def _consumers_time(plant: Plant, name: str) -> Spans:
    kinds = plant.methodology.kinds_of(name)
    return spans.union(
        plant.service[each.key] for each in plant.inputs.assets if each.kind in kinds
    )


def _counted_channels(plant: Plant, name: str) -> list[str]:
    return [key for key, use in plant.counted.items() if use.channel.input == name]


def _flowing(outcome: Outcome, keys: list[str]) -> Spans:
    return spans.union(
        spans.intersection(outcome.final.tracks[key].flowing, outcome.reliance.in_service[key])
        for key in keys
    )


def _unexplained_time(outcome: Outcome, rule: Consumption, consumers: list[str]) -> Spans:
    """Return the days or months with product and no consumption that no other item reports."""
    plant, grid = outcome.plant, outcome.plant.grid
    producing = _flowing(outcome, _counted_channels(plant, rule.product))
    if rule.optional:
        producing = spans.intersection(producing, _consumers_time(plant, rule.key))
    reported = [outcome.gaps.get(key, spans.NEVER) for key in consumers]
    reported += [
        when
        for key, when in _uncounted(outcome).items()
        if plant.plan.channels[key].channel.input == rule.key
    ]
    reported += [
        plant.service[ref.asset]
        for ref, channel in plant.plan.serving.items()
        if ref.symbol == rule.key and ref.asset and not channel
    ]
    accounted = spans.union([_flowing(outcome, consumers), *reported])
    edges_ms = grid.edges_ms[(grid.days if rule.per == "day" else grid.months).bounds]
    start_ms, end_ms = edges_ms[:-1], edges_ms[1:]
    empty = spans.touches(producing, start_ms, end_ms) & ~spans.touches(accounted, start_ms, end_ms)
    when = spans.joined(start_ms[empty], end_ms[empty])
    if rule.per == "month":
        return when
    # A whole day need not begin at midnight.
    without = spans.difference(producing, accounted)
    return spans.union([when, without[without[:, 1] - without[:, 0] >= DAY_MS]])


def _tonnes_left_out(outcome: Outcome, use: ChannelUse) -> float | None:
    """Return what the result would lose if the channel's asset were always in service."""
    plant = outcome.plant
    if not (use.channel.asset and plant.methodology.claim):
        return None
    assets = tuple(
        replace(each, in_service=()) if each.key == use.channel.asset else each
        for each in plant.inputs.assets
    )
    try:
        always = Plant.of(replace(plant.inputs, assets=assets))
        return abs(outcome.reductions_t - always.reductions_t(outcome.final))
    except CalculationError:
        return None


def _tonnes_at_usual_use(outcome: Outcome, keys: list[str], when: Spans) -> float | None:
    """Return what the result would lose if these channels had gone on at their usual rate."""
    plant, final = outcome.plant, outcome.final
    usual: dict[str, Track] = {}
    for key in keys:
        track = final.tracks[key]
        if len(running := track.intensity[track.values > 0]):
            steady = track.steady(when, float(np.median(running)))
            usual[key] = track.overlaid(steady, Origin.SUBSTITUTED)
    if not (usual and plant.methodology.claim):
        return None
    state = State({**final.tracks, **usual}, final.overrides)
    return abs(outcome.reductions_t - plant.reductions_t(state))

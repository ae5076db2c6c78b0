"""Methane worked back from the power that a unit made, at its efficiency on reference days."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from calculations.engine import spans, wording
from calculations.engine.formulas import prepare
from calculations.engine.grid import Grid
from calculations.engine.inputs import Substitution
from calculations.engine.limits import NOISE
from calculations.engine.plant import Plant, State, Tracks
from calculations.engine.series import Origin
from calculations.engine.spans import Spans
from calculations.engine.substitutions.fill import (
    BEYOND_METER,
    Fill,
    named_channel,
    own_time,
    refusal,
    unreadable_time,
)
from calculations.engine.track import Track
from monitoring.arrays import Floats, Mask
from projects.messages import Message, Quantity, message_template
from projects.methodologies.obligations import MethaneFromPower
from projects.methodologies.units import convert
from projects.notation import quantity

_FROM_POWER = message_template(
    "fill.from_power",
    "The power of {asset} is taken from {source}, and its methane worked back with {symbol} = "
    "{efficiency}, as measured from {first} to {last}",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class PowerFill(Fill):
    feature: MethaneFromPower
    reference: Plant  # the same plant, over the reference days
    _efficiencies: dict[tuple[Track, ...], float] = field(default_factory=dict)

    @classmethod
    def plan(cls, plant: Plant, substitution: Substitution, measured: Tracks | None = None) -> Self:
        feature, target = _feature_and_power_channel(plant, substitution)
        reference = _over_reference_days(plant, substitution)
        asset, grid = substitution.asset, plant.grid
        rows = grid.rows(substitution.start_ms, substitution.end_ms)
        whole_intervals = spans.between(grid.edges_ms[rows.start], grid.edges_ms[rows.stop])
        creditable = spans.difference(whole_intervals, plant.uncreditable)
        when = spans.intersection(creditable, plant.service[asset])
        steady = spans.intersection(reference.period, plant.service[asset])
        draws_on = dict.fromkeys(plant.channels_of(asset), steady)
        source = substitution.channel
        draws_on[source] = spans.union([when, draws_on.get(source, spans.NEVER)])
        wrong = unreadable_time(plant, target, measured[source]) if measured else spans.NEVER
        return cls(
            plant=plant,
            substitution=substitution,
            target=target,
            when=when,
            draws_on=draws_on,
            refused={BEYOND_METER: spans.intersection(when, wrong)},
            feature=feature,
            reference=reference,
        )

    def values(self, corrected: Tracks) -> Track:
        usable = spans.difference(self.when, spans.union(self.refused.values()))
        return corrected[self.substitution.channel].within(usable)

    def require_sound(self, corrected: Tracks) -> None:
        band = self.feature.lowest_efficiency, self.feature.highest_efficiency
        if not all(band):
            return
        efficiency = self.efficiency(corrected)
        lowest, highest = (self._reference_share(symbol) for symbol in band)
        if not lowest - NOISE <= efficiency <= highest + NOISE:
            found, low, high = (
                quantity(100 * each, "%", 4) for each in (efficiency, lowest, highest)
            )
            problem = (
                f"finds that {self.substitution.asset} had an efficiency of {found} on its "
                f"reference days, outside {low} to {high}. Choose days of steady running, and "
                "check the units of its gas and power."
            )
            raise refusal(self.plant, self.substitution, problem)

    def _reference_share(self, symbol: str) -> float:
        values = self.reference.plan.parameter(symbol, self.substitution.asset)
        return convert(float(values.mean()), self.plant.methodology.parameters[symbol].unit, "1")

    def description(self, corrected: Tracks) -> Message:
        return _FROM_POWER(
            asset=wording.asset_name(self.substitution.asset),
            source=wording.channel_name(self.substitution.channel),
            symbol=self.feature.efficiency,
            efficiency=Quantity(self.efficiency(corrected) * 100, "%", decimals=2),
            first=self.reference.grid.first_day,
            last=self.reference.grid.last_day,
        )

    def replaces(self, asset: str) -> Spans:
        return self.when if asset == self.substitution.asset else spans.NEVER

    def apply(self, corrected: Tracks, state: State) -> State:
        asset, grid = self.substitution.asset, self.plant.grid
        logged = state.tracks[self.target].without(self.when)
        power = logged.overlaid(self.values(corrected), Origin.SUBSTITUTED)
        key = self.feature.methane, asset
        methane = state.overrides.get(key, np.full(len(grid), np.nan)).copy()
        rows = spans.touches(self.when, grid.start_ms, grid.end_ms)
        per_tonne = self.efficiency(corrected) * self._heating_value(self.plant, rows)
        methane[rows] = np.nan_to_num(power.on(grid).values[rows]) / per_tonne
        return State({**state.tracks, self.target: power}, {**state.overrides, key: methane})

    def efficiency(self, corrected: Tracks) -> float:
        tracks = tuple(corrected[key] for key in self.plant.channels_of(self.substitution.asset))
        if tracks not in self._efficiencies:
            self._efficiencies[tracks] = self._measured_efficiency(corrected)
        return self._efficiencies[tracks]

    def _measured_efficiency(self, corrected: Tracks) -> float:
        asset, grid = self.substitution.asset, self.reference.grid
        evaluation = self.reference.evaluate(State(corrected))
        power = corrected[self.target].on(grid)
        usable = spans.difference(self.plant.service[asset], own_time(self.substitution))
        both = (power.coverage > 0) & (evaluation.coverage(self.feature.methane, asset) > 0)
        both &= spans.touches(usable, grid.start_ms, grid.end_ms)
        methane = evaluation.intervals(self.feature.methane, asset)[both]
        made, fed = power.values[both].sum(), methane @ self._heating_value(self.reference, both)
        if not (made > 0 and fed > 0):
            problem = f"finds no interval with both power and methane for {asset} from "
            cure = f"{grid.first_day} to {grid.last_day}. Choose reference days on which it ran."
            raise refusal(self.plant, self.substitution, problem + cure)
        return float(made / fed)

    def _heating_value(self, plant: Plant, rows: Mask) -> Floats:
        symbol = self.feature.heating_value
        values = plant.plan.parameter(symbol, self.substitution.asset)[rows]
        if not (values > 0).all():
            problem = f"needs {symbol} above zero on its own days and its reference days."
            raise refusal(self.plant, self.substitution, problem)
        return values


def _feature_and_power_channel(
    plant: Plant, substitution: Substitution
) -> tuple[MethaneFromPower, str]:
    feature = plant.methodology.features.methane_from_power
    if feature is None:
        raise refusal(plant, substitution, "is not part of this methodology. Use another rule.")
    kinds = {asset.key: asset.kind for asset in plant.inputs.assets}
    if kinds.get(substitution.asset) not in feature.kinds:
        problem = f"needs an asset of kind {' or '.join(feature.kinds)}"
        raise refusal(plant, substitution, f"{problem}; {substitution.asset!r} is not one.")
    if named_channel(plant, substitution, "channel").channel.input != feature.power:
        problem = f"needs a channel that measures {feature.power}; {substitution.channel} does not."
        raise refusal(plant, substitution, problem)
    target = plant.plan.channel_for(feature.power, substitution.asset)
    if target is None or plant.counted[target].assets != (substitution.asset,):
        problem = f"needs {substitution.asset} to have a {feature.power} channel of its own."
        raise refusal(plant, substitution, problem)
    return feature, target


def _over_reference_days(plant: Plant, substitution: Substitution) -> Plant:
    days = substitution.reference
    if not (days and days.first and days.last and days.first <= days.last):
        raise refusal(plant, substitution, "needs a reference with a first and a last day.")
    grid = Grid.between(days.first, days.last, plant.time_zone, plant.grid.step)
    plan = prepare(plant.methodology, plant.inputs, grid)
    return Plant(plant.inputs, plant.methodology, grid, plan)

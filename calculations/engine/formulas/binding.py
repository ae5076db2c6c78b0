"""What is settled before any reading is seen: formulas, channels, parameters and service."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from calculations.engine.formulas.models import model_of
from calculations.engine.formulas.parameters import Parameters
from calculations.engine.formulas.timeline import EQUATION_GRAINS, Grain, Timeline
from calculations.engine.grid import Grid
from calculations.engine.inputs import Channel, Inputs
from monitoring.arrays import Floats, Mask
from projects.methodologies import Methodology
from projects.methodologies.declarations import Input, Parameter
from projects.methodologies.tree import Apply, Node, Ref, refs, walk


@dataclass(frozen=True)
class ChannelUse:
    channel: Channel
    input: Input
    counted: bool  # not so a spare journal channel, or one that no formula reads
    assets: tuple[str, ...]  # that it serves; none for an input of the site
    in_service: Mask  # the intervals in which a gap matters


class MeasuredTerms(NamedTuple):
    """What an interval's formula needs to have been measured."""

    terms: list[Ref]  # without any of these there is no value
    inputs: list[Ref]  # every input below it
    amount_inputs: list[Ref]  # those below the amounts among its terms


class Binding:
    def __init__(self, methodology: Methodology, inputs: Inputs, grid: Grid) -> None:
        self.methodology, self.inputs, self.grid = methodology, inputs, grid
        self._service = {asset.key: grid.in_service(asset.in_service) for asset in inputs.assets}
        self._service[""] = np.ones(len(grid), bool)
        self._part_time = {key for key, serving in self._service.items() if not serving.all()}
        self.model = model_of(methodology, inputs, self._part_time)
        self.plant = self.model.plant
        service_days = (days for asset in inputs.assets for days in asset.in_service)
        self.timeline = Timeline(grid, [*service_days, *(p.days for p in inputs.parameters)])
        self.parameters = Parameters(self.plant, inputs.parameters, self.timeline)
        self.serving = {
            ref: channel.key if (channel := self.plant.channel(ref)) else None
            for ref in self.model.used
            if ref.symbol in methodology.inputs
        }
        self._reliance: dict[Ref, MeasuredTerms] = {}
        self._rests_on: dict[Ref, list[Ref]] = {}

    def always(self, asset: str) -> bool:
        return asset not in self._part_time

    def in_service(self, asset: str, grain: Grain = Grain.INTERVAL) -> Mask:
        if grain == Grain.INTERVAL:
            return self._service[asset]
        return self.timeline.regrain_mask(self._service[asset], Grain.INTERVAL, grain)

    def grain(self, ref: Ref) -> Grain:
        """The spans for which a symbol has values of its own."""
        declared = self.methodology.symbol(ref.symbol)
        if isinstance(declared, Input):
            return Grain.INTERVAL
        return Grain.PART if isinstance(declared, Parameter) else EQUATION_GRAINS[declared.per]

    def kind(self, ref: Ref) -> str:
        declared = self.methodology.symbol(ref.symbol)
        return "level" if isinstance(declared, Parameter) else declared.kind

    def tree(self, ref: Ref) -> Node:
        return self.model.fitted(ref).tree

    def rests_on(self, ref: Ref) -> list[Ref]:
        """A symbol and all that is below it."""
        if ref not in self._rests_on:
            self._rests_on[ref] = self.model.below([ref])
        return self._rests_on[ref]

    def result_name(self, ref: Ref) -> str:
        """Such as "ER" or "MM[flare]"."""
        equation = self.methodology.equations.get(ref.symbol)
        symbol = (equation and equation.part_of) or ref.symbol
        return f"{symbol}[{ref.key}]" if ref.key else symbol

    def is_reported(self, ref: Ref, grain: Grain) -> bool:
        """A year's amount has no monthly figure, and a yearly level none for several years."""
        own = self.grain(ref)
        if self.kind(ref) == "level":
            return own < Grain.YEAR or grain <= own or self.timeline.count(own) == 1
        return own <= grain

    def true_up(self, ref: Ref, grain: Grain = Grain.PERIOD) -> Ref | None:
        """Return the yearly amount that a span of this grain holds besides its months, if any."""
        equation = self.methodology.equations.get(ref.symbol)
        if not equation or not equation.true_up or grain < Grain.YEAR:
            return None
        return Ref(equation.true_up)

    def reliance(self, ref: Ref) -> MeasuredTerms:
        if ref not in self._reliance:
            terms = self.measured_terms(self.tree(ref)) if self.model.is_equation(ref) else []
            own = [ref] if ref.symbol in self.methodology.inputs else []
            amounts = [term for term in terms if self.kind(term) == "amount"]
            below = own or self._inputs_below(terms)
            self._reliance[ref] = MeasuredTerms(terms, below, self._inputs_below(amounts))
        return self._reliance[ref]

    def measured_terms(self, tree: Node) -> list[Ref]:
        """The terms that come from readings, but for those that the formula asks known() about."""
        asked = [n.args[0] for n in walk(tree) if isinstance(n, Apply) and n.op == "known"]
        return [ref for ref in refs(tree) if self.grain(ref) == Grain.INTERVAL and ref not in asked]

    def _inputs_below(self, terms: list[Ref]) -> list[Ref]:
        return list(dict.fromkeys(ref for term in terms for ref in self.reliance(term).inputs))

    def channel_key(self, ref: Ref) -> str | None:
        if ref in self.serving:
            return self.serving[ref]
        return channel.key if (channel := self.plant.channel(ref)) else None

    def channels_below(self, roots: list[Ref]) -> tuple[str, ...]:
        keys = (self.serving.get(ref) for ref in self.model.below(roots))
        return tuple(dict.fromkeys(key for key in keys if key))

    def channel_for(self, input: str, asset: str = "", pollutant: str = "") -> str | None:
        """The key of the channel that the calculation takes an input from."""
        variants = self.methodology.variants(input)
        return next(
            filter(None, (self.channel_key(Ref(v, asset, pollutant)) for v in variants)), None
        )

    def parameter(self, symbol: str, asset: str = "") -> Floats:
        """By interval, in the declared unit; NaN where there is no value."""
        values = self.parameters[Ref(symbol, asset)].values
        return self.timeline.repeat(values, Grain.PART, Grain.INTERVAL)

    @cached_property
    def channels(self) -> dict[str, ChannelUse]:
        uses = {}
        for channel in self.inputs.channels:
            served = [ref.asset for ref, key in self.serving.items() if key == channel.key]
            owners = dict.fromkeys(served or [channel.asset])
            uses[channel.key] = ChannelUse(
                channel,
                self.plant.inputs[channel.key],
                counted=bool(served),
                assets=tuple(filter(None, owners)),
                in_service=np.logical_or.reduce([self._service[owner] for owner in owners]),
            )
        return uses

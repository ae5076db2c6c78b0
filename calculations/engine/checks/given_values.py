"""The parameter values that a project entered and that bear on a period."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from msgspec.structs import replace

from calculations.engine import spans, wording
from calculations.engine.formulas import prepare
from calculations.engine.formulas.parameters import given
from calculations.engine.inputs import Parameter
from calculations.engine.plant import Plant
from calculations.engine.results import Cure
from calculations.engine.spans import Spans
from projects.messages import Message, Name, message_template
from projects.methodologies import declarations
from projects.methodologies.tree import Ref

_OF = message_template("parameter.of", "{parameter} of {owner}")


@dataclass(frozen=True, eq=False)
class GivenValue:
    plant: Plant
    record: Parameter
    declared: declarations.Parameter
    served: list[Ref]  # where the formulas use it

    @property
    def numbers(self) -> list[float]:
        """In the record's own unit."""
        value = self.record.value
        return list(self.record.by_year.values()) if value is None else [value]

    @property
    def when(self) -> Spans:
        """Its time in the period. It may serve only reference days, or the year's earlier days."""
        own = spans.of_days([self.record.days], self.plant.time_zone)
        return spans.intersection(own, self.plant.period)

    @property
    def name(self) -> Name | Message:
        return parameter_name(self.record.symbol, self.record.asset, self.record.pollutant)

    @property
    def cure(self) -> Cure:
        return Cure("parameter", self.record.symbol, self.record.asset)

    def plant_with(self, other: Parameter | None) -> Plant:
        """Return the plant with another record in place of this one, or with none."""
        plant = self.plant
        records = (other if each is self.record else each for each in plant.inputs.parameters)
        inputs = replace(plant.inputs, parameters=tuple(filter(None, records)))
        plan = prepare(plant.methodology, inputs, plant.grid)
        return dataclasses.replace(plant, inputs=inputs, plan=plan)


def given_values(plant: Plant) -> Iterator[GivenValue]:
    """Leave out those that no formula uses, and those of assets that are out of service."""
    plan = plant.plan
    used: dict[tuple[str, str], list[Ref]] = defaultdict(list)
    for ref in dict.fromkeys(ref._replace(slot=0) for ref in plan.model.used):
        if ref.symbol in plant.methodology.parameters and plan.in_service(ref.asset).any():
            used[ref.symbol, ref.pollutant].append(ref)
    for record in plant.inputs.parameters:
        declared = plan.plant.declared(given(record))
        served = [
            r for r in used[declared.symbol, record.pollutant] if record.asset in ("", r.asset)
        ]
        if served:
            yield GivenValue(plant, record, declared, served)


def parameter_name(symbol: str, asset: str = "", pollutant: str = "") -> Name | Message:
    name: Name | Message = Name("parameter", symbol)
    if pollutant:
        name = _OF(parameter=name, owner=pollutant)
    return _OF(parameter=name, owner=wording.asset_name(asset)) if asset else name

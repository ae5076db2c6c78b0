"""Keeps fitted formulas. They depend on a plant's set-up, and not on its values or its days."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import lru_cache

from calculations.engine.formulas.parameters import given
from calculations.engine.inputs import Inputs
from projects.methodologies import Methodology
from projects.methodologies.fitting import Model
from projects.methodologies.plant_setup import (
    Options,
    PlantAsset,
    PlantChannel,
    PlantParameter,
    PlantSetup,
)

Parts = tuple[Options, list[PlantAsset], list[PlantChannel], list[PlantParameter]]


@dataclass(frozen=True)
class _SetUp:
    methodology: Methodology
    written: str  # the parts hold dictionaries, which cannot be hashed
    parts: Parts = field(compare=False)


def model_of(methodology: Methodology, inputs: Inputs, part_time: Collection[str]) -> Model:
    """`part_time` names the assets that are not always in service. Raises SetupError."""
    assets = [
        PlantAsset(asset.key, asset.kind, asset.options, asset.key not in part_time)
        for asset in inputs.assets
    ]
    channels = [
        PlantChannel(*(getattr(channel, name) for name in PlantChannel._fields))
        for channel in inputs.channels
    ]
    parts = (inputs.options, assets, channels, [given(each) for each in inputs.parameters])
    return _model(_SetUp(methodology, repr(parts), parts))


@lru_cache(maxsize=16)
def _model(set_up: _SetUp) -> Model:
    return Model(PlantSetup(set_up.methodology, *set_up.parts))

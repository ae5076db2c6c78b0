"""Which blocks stay when a claim is forgone, because the emissions would be too small."""

import numpy as np
from msgspec.structs import replace

from calculations.engine import inputs as pinned
from calculations.engine.calculation import calculate
from calculations.engine.emissions import incomplete_emissions
from calculations.engine.plant import Plant
from projects.messages import Message
from tests.engine.plants import LngPlant, at, but


def incomplete(plant, **changes):
    inputs = replace(plant.pinned(), **changes)
    results, plan = calculate(inputs, plant.readings).results, Plant.of(inputs).plan
    assert results.blocked
    return {name for check in results.checks for name in incomplete_emissions(plan, check)}


def test_electricity_with_no_channel_or_no_asset():
    plant = LngPlant()
    del plant.channels["electricity"]
    assert incomplete(plant) == {"electricity"}
    del plant.assets["grid"]
    assert incomplete(plant) == {"electricity"}


def test_a_day_of_lng_with_no_electricity():
    assert incomplete(LngPlant().electricity(but(180, [3], 0, count=10))) == {"electricity"}


def test_electricity_that_is_read_while_its_asset_is_out_of_service():
    plant = LngPlant().daily("lng", "t", but(200, slice(1, 10), 0, count=10))
    first_day = (pinned.Days(last=plant.pinned().first_day),)
    plant.assets["grid"] = replace(plant.assets["grid"], in_service=first_day)
    assert incomplete(plant) == {"electricity"}


def test_an_open_question_stays_only_where_it_is_about_an_emission():
    def asked_about(key):
        question = pinned.OpenQuestion(
            delivery=1,
            source="meters.csv",
            message=Message("unit", template="Which unit is this?"),
            channels=(key,),
            spans=((at(0), at(24)),),
        )
        return incomplete(LngPlant(), questions=(question,))

    assert asked_about("electricity") == {"electricity"}
    assert asked_about("lng") == set()


def test_a_gap_in_the_gas_is_no_emission():
    plant = LngPlant().daily("cog", "Nm3", but(800_000, [3], np.nan, count=10))
    assert incomplete(plant) == set()

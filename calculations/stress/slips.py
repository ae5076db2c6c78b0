"""The slips that a plant's parameters, channels and assets invite, from their declarations alone.

The seed settles only what is left to chance: when a fault begins, and which year is mistyped.
"""

import dataclasses
from collections.abc import Iterator, Mapping
from datetime import timedelta
from random import Random
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from calculations.engine.inputs import Asset, Channel, Days, Inputs, Parameter
from calculations.engine.plant import Plant
from monitoring.arrays import Floats
from monitoring.readings import Readings
from projects import day_spans
from projects.methodologies import units
from projects.methodologies.declarations import Input
from projects.methodologies.needs import parameter_needs

FACTORS = (0.001, 0.1, 10, 1000)
COPY = " (copy)"  # no real key ends like this


@dataclasses.dataclass(frozen=True)
class PlantData:
    """All that one calculation takes."""

    inputs: Inputs
    readings: Mapping[str, Readings]


class Slip(NamedTuple):
    subject: str  # a parameter's symbol, an input, or a kind of asset
    kind: str  # such as "×10", "stuck" or "as MW"
    place: str  # the record that has it

    def __str__(self) -> str:
        return f"{self.place}: {self.kind}"


Slipped = tuple[Slip, PlantData]  # and the plant with that slip in it


def slips_of(sound: PlantData, seed: int) -> Iterator[Slipped]:
    plant = Plant.of(sound.inputs)
    for record in (*sound.inputs.parameters, *_defaults_in_use(plant)):
        chance = Random(f"{seed} {record.symbol} {record.asset}")
        yield from _parameter_slips(sound, record, chance)
    for key, use in plant.plan.channels.items():
        if key in sound.readings:
            yield from _reading_slips(sound, plant, use.channel, Random(f"{seed} {key}"))
            yield from _declaration_slips(sound, use.channel, use.input)
    for asset in sound.inputs.assets:
        yield from _asset_slips(sound, asset, Random(f"{seed} {asset.key}"))


def _with_inputs(sound: PlantData, **changes: object) -> PlantData:
    return PlantData(replace(sound.inputs, **changes), sound.readings)


def _defaults_in_use(plant: Plant) -> list[Parameter]:
    """Return each default as the record that someone would enter to repeat it."""
    records = {}
    for need in parameter_needs(plant.plan.plant):
        declared = need.parameter
        symbol = declared.variant_of or declared.symbol
        is_given = any(
            (each.symbol, each.pollutant) == (symbol, need.pollutant)
            and each.asset in ("", need.asset)
            for each in plant.inputs.parameters
        )
        if isinstance(need.default, float) and not is_given:
            asset = need.asset if declared.row else ""
            records[symbol, asset, need.pollutant] = Parameter(
                symbol=symbol,
                unit=declared.unit,
                value=need.default,
                asset=asset,
                pollutant=need.pollutant,
            )
    return list(records.values())


def _parameter_slips(sound: PlantData, record: Parameter, chance: Random) -> Iterator[Slipped]:
    others = [each for each in sound.inputs.parameters if each is not record]
    owners = [f"of {owner}" for owner in (record.pollutant, record.asset) if owner]
    since = [f"from {record.days.first}"] if record.days.first else []
    place = " ".join(["parameter", record.symbol, *owners, *since])
    one_year = chance.choice(sorted(record.by_year)) if len(record.by_year) > 1 else None
    for factor in (0, *FACTORS):
        value = None if record.value is None else record.value * factor
        by_year = {year: each * factor for year, each in record.by_year.items()}
        variants = {place: replace(record, value=value, by_year=by_year)}
        if one_year:
            mistyped = record.by_year | {one_year: by_year[one_year]}
            variants[f"{place} for {one_year}"] = replace(record, by_year=mistyped)
        for where, slipped in variants.items():
            if slipped != record:
                plant = _with_inputs(sound, parameters=(*others, slipped))
                yield Slip(record.symbol, f"×{factor:g}", where), plant


def _reading_slips(
    sound: PlantData, plant: Plant, channel: Channel, chance: Random
) -> Iterator[Slipped]:
    """Each fault lasts throughout, and again from a reading in the period's middle half on."""
    readings = sound.readings[channel.key]
    start_ms, end_ms = plant.grid.span_ms
    moment_ms = start_ms + (end_ms - start_ms) * chance.uniform(0.25, 0.75)
    midway = min(int(np.searchsorted(readings.start_ms, moment_ms)), len(readings) - 1)
    starts = {0: "", midway: " from midway"} if midway > 0 else {0: ""}
    for first, when in starts.items():
        for kind, tail in _faults(channel, readings.values[first:]):
            values = np.concatenate([readings.values[:first], tail])
            if not np.array_equal(values, readings.values):
                slipped: Readings = dataclasses.replace(readings, values=values)[~np.isnan(values)]
                data = PlantData(sound.inputs, {**sound.readings, channel.key: slipped})
                yield Slip(channel.input, kind, f"channel {channel.key}{when}"), data


def _faults(channel: Channel, values: Floats) -> Iterator[tuple[str, Floats]]:
    if not len(values):
        return
    for factor in FACTORS:
        yield f"×{factor:g}", values * factor
    yield "zeroed", np.zeros(len(values))
    yield "blanked", np.full(len(values), np.nan)
    yield "stuck", np.full(len(values), values[0])
    if channel.reading != "level":
        yield "cumulated", np.cumsum(values)


def _declaration_slips(sound: PlantData, channel: Channel, declared: Input) -> Iterator[Slipped]:
    variants = {
        f"as {unit}": replace(channel, unit=unit)
        for unit in declared.suggested_units(channel.reading)
        if units.measure(unit) != units.measure(channel.unit)
    }
    if declared.gauge_adds:
        kind = "as absolute" if channel.gauge else "as gauge"
        variants[kind] = replace(channel, gauge=not channel.gauge)
    for kind, slipped in variants.items():
        channels = [slipped if each.key == channel.key else each for each in sound.inputs.channels]
        plant = _with_inputs(sound, channels=tuple(channels))
        yield Slip(channel.input, kind, f"channel {channel.key}"), plant


def _asset_slips(sound: PlantData, asset: Asset, chance: Random) -> Iterator[Slipped]:
    inputs, place = sound.inputs, f"asset {asset.key}"
    service = [(days.first, days.last) for days in asset.in_service] or [(None, None)]
    length = (inputs.last_day - inputs.first_day).days
    midway = inputs.first_day + timedelta(days=int(length * chance.uniform(0.25, 0.75)))
    day_before = inputs.first_day - day_spans.ONE_DAY
    for last_day in (day_before, midway):
        left = day_spans.shared(service, [(None, last_day)]) or [(None, day_before)]
        ended = replace(asset, in_service=tuple(Days(first=a, last=b) for a, b in left))
        assets = tuple(ended if each is asset else each for each in inputs.assets)
        where = f"{place} on {last_day}"
        yield Slip(asset.kind, "ended early", where), _with_inputs(sound, assets=assets)
    yield Slip(asset.kind, "entered twice", place), _entered_twice(sound, asset)


def _entered_twice(sound: PlantData, asset: Asset) -> PlantData:
    """The copy gets channels and meters of its own, so that only the readings give it away."""
    inputs, key = sound.inputs, asset.key + COPY
    own = [channel for channel in inputs.channels if channel.asset == asset.key]
    channels = [
        replace(
            channel,
            key=channel.key + COPY,
            asset=key,
            installations=tuple(replace(i, meter=i.meter + COPY) for i in channel.installations),
        )
        for channel in own
    ]
    parameters = [replace(each, asset=key) for each in inputs.parameters if each.asset == asset.key]
    doubled = replace(
        inputs,
        assets=(*inputs.assets, replace(asset, key=key)),
        parameters=(*inputs.parameters, *parameters),
        channels=(*inputs.channels, *channels),
        meters=(*inputs.meters, *(replace(each, tag=each.tag + COPY) for each in inputs.meters)),
    )
    copies = {c.key + COPY: sound.readings[c.key] for c in own if c.key in sound.readings}
    return PlantData(doubled, {**sound.readings, **copies})

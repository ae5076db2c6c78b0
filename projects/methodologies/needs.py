"""For set-up screens: which inputs and parameters a plant needs, and which it may have."""

from typing import NamedTuple

from projects.methodologies.declarations import Input, Parameter
from projects.methodologies.fitting import Model
from projects.methodologies.methodology import Methodology
from projects.methodologies.plant_setup import PlantSetup
from projects.methodologies.tree import Ref


class InputNeed(NamedTuple):
    input: Input
    asset: str  # none means the site
    needed: bool  # with the channels that the plant has now
    channels: tuple[str, ...]  # that serve it: one, or one for each pollutant
    instead_of: tuple[str, ...]  # the other inputs that would do, such as other kinds of flow


class ParameterNeed(NamedTuple):
    parameter: Parameter
    asset: str
    pollutant: str
    needed: bool  # the formulas use it, and it has no default
    default: float | str | None  # a text is a notation key
    default_source: str


def input_needs(plant: PlantSetup) -> list[InputNeed]:
    """Every input that the site and each asset may have, the site's first."""
    model, methodology = Model(plant), plant.methodology
    used = {(_public(methodology, ref.symbol), ref.asset) for ref in model.used}
    places = [(name, "") for name in methodology.site_inputs]
    for asset in plant.assets.values():
        places += [(name, asset.key) for name in methodology.asset_kinds[asset.kind].all_inputs]
    return [
        InputNeed(
            declared,
            asset,
            needed=(name, asset) in used and declared.gap != "ignored",
            channels=_serving(plant, declared, asset),
            instead_of=tuple(rival for rival in plant.rivals(name, asset) if rival != name),
        )
        for name, asset in places
        if model.holds((declared := methodology.inputs[name]).when)
    ]


def parameter_needs(plant: PlantSetup) -> list[ParameterNeed]:
    """The parameters that the formulas use at this plant, and the optional ones that it may add.

    A parameter with `variant_of` is entered under that symbol, in this one's unit.
    """
    model, methodology = Model(plant), plant.methodology
    used = dict.fromkeys(ref._replace(slot=0) for ref in model.used)
    unavoidable = {ref._replace(slot=0) for ref in Model(plant, given_always=True).used}
    needs = []
    for symbol, parameter in methodology.parameters.items():
        places = [ref for ref in used if ref.symbol == symbol]
        if parameter.optional and not parameter.variant_of and model.holds(parameter.when):
            kinds = methodology.kinds_of(symbol)
            owners = plant.of_kinds(kinds) if kinds else [""]
            places += [Ref(symbol, key) for key in owners if Ref(symbol, key) not in places]
        for ref in places:
            default, source = plant.default(ref)
            needed = default is None and not parameter.optional and ref in unavoidable
            needs.append(
                ParameterNeed(parameter, ref.asset, ref.pollutant, needed, default, source)
            )
    return needs


def _public(methodology: Methodology, name: str) -> str:
    return (name in methodology.inputs and methodology.inputs[name].variant_of) or name


def _serving(plant: PlantSetup, declared: Input, asset: str) -> tuple[str, ...]:
    pollutants = plant.methodology.pollutants if declared.per_pollutant else [""]
    variants = plant.methodology.variants(declared.key)
    found = (plant.channel(Ref(name, asset, p)) for name in variants for p in pollutants)
    return tuple(channel.key for channel in found if channel)

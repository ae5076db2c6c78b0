"""A project's set-up held against its methodology: which channel serves which input."""

import copy
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from projects.errors import unknown
from projects.methodologies.declarations import Input, Option, OptionValue, Parameter
from projects.methodologies.errors import SetupError, UnitError
from projects.methodologies.methodology import Methodology
from projects.methodologies.tree import Ref
from projects.methodologies.validation import allows

Options = Mapping[str, OptionValue]


class PlantAsset(NamedTuple):
    key: str
    kind: str
    options: Options = {}
    always_in_service: bool = True


class PlantChannel(NamedTuple):
    key: str
    input: str
    unit: str
    reading: str
    asset: str = ""
    pollutant: str = ""
    gauge: bool = False
    journal: bool = False


class PlantParameter(NamedTuple):
    """Says that the project has a value of its own."""

    symbol: str
    unit: str
    asset: str = ""
    pollutant: str = ""


def settled_options(declared: Mapping[str, Option], given: Options) -> dict[str, OptionValue]:
    """The options with their defaults filled in. Raises SetupError for a wrong one."""
    for key, value in given.items():
        if key not in declared:
            raise SetupError(unknown("option", key, declared))
        if value != "" and not allows(declared[key], value):
            raise SetupError(f"The option “{key}” must be {_takes(declared[key])}, not {value!r}.")
    settled: dict[str, OptionValue] = {}
    for key, option in declared.items():
        chosen = option.default if given.get(key, "") == "" else given[key]
        if chosen is None and not option.optional:
            raise SetupError(f"The option “{key}” is missing. It is {_takes(option)}.")
        settled[key] = "" if chosen is None else chosen
    return settled


def _takes(option: Option) -> str:
    if option.type == "choice":
        return "one of " + ", ".join(str(choice.value) for choice in option.choices)
    return "true or false" if option.type == "boolean" else f"the key of a {option.asset_kind}"


class PlantSetup:
    """Raises SetupError where the set-up does not fit the methodology."""

    def __init__(
        self,
        methodology: Methodology,
        options: Options,
        assets: Iterable[PlantAsset] = (),
        channels: Iterable[PlantChannel] = (),
        parameters: Iterable[PlantParameter] = (),
    ) -> None:
        self.methodology = methodology
        self.options = settled_options(methodology.options, options)
        self.assets = {asset.key: self._settled(asset) for asset in assets}
        self._require_named_assets()
        self.channels = {channel.key: channel for channel in channels}
        self.inputs = {key: self._input(channel) for key, channel in self.channels.items()}
        self._given = {Ref(self.declared(p).symbol, p.asset, p.pollutant) for p in parameters}
        self._offers: dict[tuple[Ref, bool], list[PlantChannel]] = {}
        for channel in self.channels.values():
            place = Ref(channel.input, channel.asset, channel.pollutant)
            self._offers.setdefault((place, channel.journal), []).append(channel)

    def with_only(self, keys: Collection[str]) -> "PlantSetup":
        """The plant on a day when just these assets are in service."""
        reduced = copy.copy(self)
        reduced.assets = {key: asset for key, asset in self.assets.items() if key in keys}
        return reduced

    def of_kinds(self, kinds: Iterable[str]) -> list[str]:
        return [key for key, asset in self.assets.items() if asset.kind in kinds]

    def channel(self, ref: Ref) -> PlantChannel | None:
        """A logger's channel comes before the journal's, and an asset's own before the site's."""
        name = self.methodology.inputs[ref.symbol].variant_of or ref.symbol
        rivals = self.rivals(name, ref.asset)
        for journal in (False, True):
            for owner in dict.fromkeys((ref.asset, "")):
                places = (Ref(rival, owner, ref.pollutant) for rival in rivals)
                offers = [c for place in places for c in self._offers.get((place, journal), ())]
                if len(offers) > 1:
                    raise SetupError(
                        f"The channels {offers[0].key} and {offers[1].key} measure the same thing "
                        f"for {owner or 'the site'}. Keep one, or make one a journal channel."
                    )
                if offers:
                    return offers[0] if self.inputs[offers[0].key].key == ref.symbol else None
        return None

    def gives(self, ref: Ref) -> bool:
        """Whether the project has its own value of a parameter, for any days."""
        return any(
            Ref(ref.symbol, owner, ref.pollutant) in self._given for owner in (ref.asset, "")
        )

    def default(self, ref: Ref) -> tuple[float | str | None, str]:
        """A parameter's default, which may be a notation key, and its source."""
        parameter = self.methodology.parameters[ref.symbol]
        if not parameter.table:
            return parameter.default, parameter.source
        options = {**self.options, **(self.assets[ref.asset].options if ref.asset else {})}
        row = str(options.get(parameter.row, "")) if parameter.row else ref.pollutant
        table = self.methodology.tables[parameter.table]
        return table.cell(row, parameter.column), table.source_of(row)

    def declared(self, given: PlantParameter) -> Parameter:
        """The parameter that a project's value stands for."""
        try:
            parameter = self.methodology.parameter_for(given.symbol, given.unit)
        except UnitError as error:
            raise SetupError(str(error)) from error
        self._require_place(given.symbol, given.asset, given.pollutant, f"Parameter {given.symbol}")
        return parameter

    def _input(self, channel: PlantChannel) -> Input:
        place = f"Channel {channel.key}"
        try:
            declared = self.methodology.input_for(channel.input, channel.unit, channel.reading)
        except UnitError as error:
            raise SetupError(f"{place}: {error}") from error
        if channel.gauge and not declared.gauge_adds:
            raise SetupError(f"{place}: Only a pressure can be a gauge reading.")
        self._require_place(channel.input, channel.asset, channel.pollutant, place)
        return declared

    def _require_place(self, name: str, asset: str, pollutant: str, place: str) -> None:
        kinds, pollutants = self.methodology.kinds_of(name), self.methodology.pollutants
        per_pollutant = self.methodology.symbol(name).per_pollutant
        if asset and asset not in self.assets:
            raise SetupError(f"{place}: {unknown('asset', asset, self.assets)}")
        if asset and not kinds:
            raise SetupError(f"{place}: {name} is for the whole site. Leave out its asset.")
        if asset and (kind := self.assets[asset].kind) not in kinds:
            raise SetupError(f"{place}: {name} is for {' or '.join(kinds)}, but {asset} is {kind}.")
        if per_pollutant != bool(pollutant):
            cure = "Name its pollutant." if per_pollutant else "Leave out its pollutant."
            raise SetupError(f"{place}: {cure}")
        if pollutant and pollutant not in pollutants:
            raise SetupError(f"{place}: {unknown('pollutant', pollutant, pollutants)}")

    def _settled(self, asset: PlantAsset) -> PlantAsset:
        kinds = self.methodology.asset_kinds
        if asset.kind not in kinds:
            raise SetupError(f"Asset {asset.key}: {unknown('kind', asset.kind, kinds)}")
        try:
            return asset._replace(options=settled_options(kinds[asset.kind].options, asset.options))
        except SetupError as error:
            raise SetupError(f"Asset {asset.key}: {error}") from error

    def _require_named_assets(self) -> None:
        for asset in self.assets.values():
            for key, option in self.methodology.asset_kinds[asset.kind].options.items():
                named, known = asset.options[key], self.of_kinds([option.asset_kind])
                if option.type == "asset" and named and named not in known:
                    raise SetupError(f"Asset {asset.key}: {unknown(key, named, known)}")

    def rivals(self, name: str, asset: str) -> list[str]:
        """The inputs of which an asset uses only one, such as the kinds of flow."""
        sets = self.methodology.asset_kinds[self.assets[asset].kind].one_of if asset else ()
        firsts = [inputs[0] for inputs in sets]
        return firsts if name in firsts else [name]

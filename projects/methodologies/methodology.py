"""A whole methodology: what its file declares, and its formulas as checked trees."""

from collections.abc import Mapping
from functools import cached_property
from typing import Literal, NamedTuple

from projects.errors import unknown
from projects.methodologies import units
from projects.methodologies.balances import SHARE_TO_DATE, Balance, Standstill, YearToDate
from projects.methodologies.declarations import (
    AssetKind,
    Case,
    Check,
    Declared,
    Equation,
    Input,
    Option,
    Parameter,
    Pollutant,
    Table,
)
from projects.methodologies.errors import UnitError
from projects.methodologies.guards import Guards
from projects.methodologies.metered import Metered, journal_symbols
from projects.methodologies.obligations import (
    Duty,
    EligibilityPoint,
    EmissionSource,
    Features,
    Materiality,
    Note,
    Part,
    Retention,
)
from projects.methodologies.tree import Node, Ref

Symbol = Input | Parameter | Equation

# Names that every formula may use.
BUILT_IN = {
    built_in.symbol: built_in
    for built_in in (
        Equation(symbol="duration", label="Length of time", unit="h", per="interval", written="Δt"),
        Equation(
            symbol="year_share",
            label="Share of the year's days that lie in the period",
            unit="1",
            per="year",
            written="s_y",
        ),
        Equation(symbol="in_service", label="In service", unit="1", kind="level"),
    )
}


class Form(NamedTuple):
    """A case of an equation with its formulas parsed, and scaled to the declared units."""

    case: Case
    when: Node
    tree: Node


class Rule(NamedTuple):
    check: Check
    condition: Node
    at_stake: Node | None


class MethodologyFile(Declared, frozen=True, kw_only=True, eq=False, dict=True):
    format: Literal[1]
    key: str
    version: str
    title: str
    edition: str  # of the source document
    source: str
    interval: Literal["1 min", "5 min", "15 min", "1 h", "1 year"]
    results: tuple[str, ...]
    summary: str = ""
    changes: tuple[str, ...] = ()  # since the version before, in sentences for a project manager
    # Left out, it is "credits" where there is a claim, and "inventory" where there is none.
    purpose: Literal["", "credits", "inventory", "metered_emissions"] = ""
    claim: str = ""  # only where credits are earned
    metered: Metered | None = None  # only for metered emissions
    succeeds: str = ""  # the key of the edition before, whose projects may move to this one
    headline: tuple[str, ...] = ()
    site_inputs: tuple[str, ...] = ()
    include: tuple[str, ...] = ()
    parts: dict[str, Part] = {}
    retention: Retention | None = None
    materiality: Materiality | None = None
    options: dict[str, Option] = {}
    asset_kinds: dict[str, AssetKind] = {}
    inputs: dict[str, Input] = {}
    parameters: dict[str, Parameter] = {}
    pollutants: dict[str, Pollutant] = {}
    tables: dict[str, Table] = {}
    equations: dict[str, Equation] = {}
    checks: tuple[Check, ...] = ()
    duties: dict[str, Duty] = {}
    sources: dict[str, EmissionSource] = {}
    eligibility: dict[str, EligibilityPoint] = {}
    features: Features = Features()
    guards: Guards = Guards()
    balances: dict[str, Balance] = {}
    standstills: dict[str, Standstill] = {}
    year_to_date: YearToDate | None = None
    notes: tuple[Note, ...] = ()

    @property
    def is_inventory(self) -> bool:
        return not (self.claims_credits or self.metered)

    @property
    def claims_credits(self) -> bool:
        """Whether it has a claim, crediting periods and a ledger."""
        return bool(self.claim)

    @property
    def has_meters(self) -> bool:
        """Whether readings come from meters and loggers, and not from statistics."""
        return not self.is_inventory

    @property
    def by_whole_years(self) -> bool:
        """Whether its periods and results are whole years, with no months."""
        return self.is_inventory

    @property
    def main_symbol(self) -> str:
        """The figure that doubt counts against: the claim, or the metered emissions."""
        return self.metered.emissions if self.metered else self.claim

    @property
    def tonnes_unit(self) -> str:
        """The unit of what a check, a correction or a finding puts at stake."""
        return self.equations[self.metered.emissions].unit if self.metered else "t CO2e"

    @property
    def finer_grids(self) -> tuple[str, ...]:
        """The steps that a project may choose in place of `interval`."""
        choices = {"1 min": (), "5 min": ("1 min",), "1 year": ()}
        return choices.get(self.interval, ("1 min", "5 min"))

    def grid_fault(self, step: str) -> str:
        """Say why a project cannot calculate on this grid. Return nothing if it can."""
        if step in ("", self.interval, *self.finer_grids):
            return ""
        offered = " or ".join((*self.finer_grids, self.interval))
        return f"The methodology {self.key} has no grid of “{step}”. Choose {offered}."

    @cached_property
    def symbols(self) -> dict[str, Symbol]:
        return {
            **BUILT_IN,
            **self.to_date_symbols,
            **self.journal_symbols,
            **self.inputs,
            **self.parameters,
            **self.equations,
        }

    @cached_property
    def journal_symbols(self) -> dict[str, Equation]:
        return journal_symbols(tuple(self.asset_kinds)) if self.metered else {}

    @cached_property
    def to_date_symbols(self) -> dict[str, Equation]:
        """The names that `year_to_date` adds. Like the built-in ones, they have no formula."""
        if not self.year_to_date:
            return {}
        symbols = {SHARE_TO_DATE.symbol: SHARE_TO_DATE}
        for key, carried in self.year_to_date.carried.items():
            unit = self.equations[carried.of].unit if carried.of in self.equations else "1"
            symbols[key] = Equation(
                symbol=key, label=carried.label, unit=unit, per="year", written=carried.written
            )
        return symbols

    @property
    def comparisons(self) -> tuple[Balance | Standstill, ...]:
        return (*self.balances.values(), *self.standstills.values())

    @property
    def reads_stoppages(self) -> bool:
        """Whether a check needs the stops that the journal records."""
        return any(not each.output for each in self.standstills.values())

    def symbol(self, name: str) -> Symbol:
        """The input, parameter or equation of that name."""
        return self.symbols[name]

    def ref_of(self, figure: str) -> Ref:
        """The symbol behind a figure's name, such as ER, MM[flare] or E[Pb]. Raises KeyError."""
        name, _, key = figure.removesuffix("]").partition("[")
        parts = (each.symbol for each in self.equations.values() if key and each.part_of == name)
        name = next(parts, name)
        if not self.symbol(name).per_pollutant:
            return Ref(name, key)
        asset, _, pollutant = key.rpartition(",")
        return Ref(name, asset, pollutant)

    def declaration_of(self, figure: str) -> Symbol:
        return self.symbol(self.ref_of(figure).symbol)

    def kinds_of(self, name: str) -> tuple[str, ...]:
        """The kinds of asset that have their own value of a symbol; none if it is the site's."""
        return self._kinds_by_symbol[name]

    @cached_property
    def _kinds_by_symbol(self) -> dict[str, tuple[str, ...]]:
        return {name: self._kinds_having(name, each) for name, each in self.symbols.items()}

    def _kinds_having(self, name: str, declared: Symbol) -> tuple[str, ...]:
        if isinstance(declared, Equation):
            return tuple(self.asset_kinds) if name == "in_service" else declared.assets
        name = declared.variant_of or name
        kinds = self.asset_kinds.values()
        return tuple(kind.key for kind in kinds if name in (*kind.all_inputs, *kind.parameters))

    def variants(self, name: str) -> list[str]:
        """An input or parameter, followed by its forms in other dimensions."""
        others: Mapping[str, Input | Parameter] = {**self.inputs, **self.parameters}
        return [name, *(key for key, other in others.items() if other.variant_of == name)]

    def input_for(self, name: str, unit: str, reading: str) -> Input:
        """What a channel measures. Raises UnitError if its unit or reading does not fit."""
        if name not in self.inputs:
            raise UnitError(unknown("input", name, self.inputs))
        if reading not in (readings := self.inputs[name].readings):
            raise UnitError(f"“{name}” is read as {' or '.join(readings)}, not as {reading}.")
        candidates = [self.inputs[key] for key in self.variants(name)]
        for candidate in candidates:
            if units.compatible(unit, candidate.suggested_units(reading)[0]):
                return candidate
        examples = " or ".join(candidate.suggested_units(reading)[0] for candidate in candidates)
        raise UnitError(f"“{name}” read as {reading} needs a unit like {examples}, not {unit}.")

    def parameter_for(self, symbol: str, unit: str) -> Parameter:
        """What a value in this unit stands for. Raises UnitError if the unit does not fit."""
        if symbol not in self.parameters:
            raise UnitError(unknown("parameter", symbol, self.parameters))
        candidates = [self.parameters[key] for key in self.variants(symbol)]
        for candidate in candidates:
            if units.compatible(unit, candidate.unit):
                return candidate
        examples = " or ".join(candidate.unit for candidate in candidates)
        raise UnitError(f"{symbol} needs a unit like {examples}, not {unit}.")


class Methodology(MethodologyFile, frozen=True, kw_only=True, eq=False):
    text: str  # self-contained: the parts that it includes are in it
    forms: dict[str, tuple[Form, ...]]
    rules: tuple[Rule, ...]

    def __repr__(self) -> str:
        return f"<Methodology {self.key} {self.version}>"

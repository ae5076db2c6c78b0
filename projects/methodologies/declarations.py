"""The quantities that a methodology file declares. Each class is one kind of TOML table.

A `when` is a condition on the project's options, in the formula language. `key` and `symbol`
are filled in from the table's name.
"""

import math
from typing import Literal

from msgspec import Struct

from projects.methodologies import units
from projects.notation import quantity

OptionValue = bool | int | float | str
Per = Literal["interval", "month", "year", "period"]
NotationKey = Literal["NE", "NA"]


class Declared(Struct, frozen=True, kw_only=True):
    """Shared by every project that uses the methodology, so it never changes."""


class Choice(Declared, frozen=True, kw_only=True):
    value: int | str
    label: str


class Option(Declared, frozen=True, kw_only=True):
    key: str
    label: str
    type: Literal["boolean", "choice", "asset"]
    choices: tuple[Choice, ...] = ()
    asset_kind: str = ""  # of the asset that an option of type "asset" names
    default: OptionValue | None = None
    optional: bool = False  # may stay unset although it has no default
    help: str = ""
    when: str = ""


class AssetKind(Declared, frozen=True, kw_only=True):
    key: str
    label: str
    help: str = ""
    options: dict[str, Option] = {}
    inputs: tuple[str, ...] = ()
    one_of: tuple[tuple[str, ...], ...] = ()  # sets of inputs, each told apart by its first
    parameters: tuple[str, ...] = ()
    when: str = ""

    @property
    def all_inputs(self) -> tuple[str, ...]:
        alternatives = (name for inputs in self.one_of for name in inputs)
        return tuple(dict.fromkeys((*alternatives, *self.inputs)))


class Quantity(Declared, frozen=True, kw_only=True):
    label: str
    unit: str
    written: str = ""  # the symbol to print, where it is not the name
    per_pollutant: bool = False


class UsualLimits(Declared, frozen=True, kw_only=True):
    """An input's usual limits for one kind of asset. A side that is left out is the input's."""

    key: str
    low: float | None = None
    high: float | None = None


class Input(Quantity, frozen=True, kw_only=True):
    key: str
    kind: Literal["level", "amount"]
    gap: Literal["earns_nothing", "blocks", "ignored"]
    minimum: float | None = None  # what is physically possible
    maximum: float | None = None
    plausible_low: float | None = None
    plausible_high: float | None = None
    plausible_per: Literal["h", "day", "year"] = "h"  # the time that an amount's limits are for
    plausible_for: dict[str, UsualLimits] = {}  # by asset kind
    read_every: Literal["", "1 min", "5 min", "15 min", "1 h", "1 day", "1 month", "1 year"] = ""
    in_interval: Literal["mean", "lowest"] = "mean"  # of a level's readings finer than the grid
    highest_above: str = ""  # a parameter: where the highest exceeds it, that counts instead
    on_off: bool = False  # a signal of 1 or 0: off if missing for a moment, and never corrected
    shareable: bool = False  # one channel may serve several assets at once
    emits: bool = False  # every reading above zero must be counted, and counted whole
    needs_upper_limit: bool = False  # before a report can be submitted
    gauge_adds: str = ""  # the parameter that makes a gauge reading absolute
    may_freeze: bool = False  # the same value for hours on end is normal
    moves_with: str = ""  # it may freeze only for as long as this other input does
    least_daily_swing: float | None = None  # a level that moves less in a whole day is frozen
    usual_change: float | None = (
        None  # the greatest factor between months, or on a yearly grid years
    )
    confidence_group: Literal["", "flow", "methane"] = ""
    variant_of: str = ""  # takes that input's channels whose unit has this one's dimensions
    units: tuple[str, ...] = ()  # suggestions
    short_label: str = ""  # in place of the label, in a channel's default name
    frequency: str = ""
    qa: str = ""
    help: str = ""
    when: str = ""

    @property
    def readings(self) -> tuple[str, ...]:
        return ("level",) if self.kind == "level" else ("rate", "amount", "counter")

    def suggested_units(self, reading: str) -> tuple[str, ...]:
        """The suggestions that fit a channel which is read this way."""
        wanted = f"{self.unit}/h" if reading == "rate" else self.unit
        fitting = tuple(unit for unit in self.units if units.compatible(unit, wanted))
        return fitting or (wanted,)


class Parameter(Quantity, frozen=True, kw_only=True):
    symbol: str
    default: float | None = None
    table: str = ""  # holds the defaults, by pollutant or by the asset option `row`
    row: str = ""
    column: str = ""
    source: str = ""  # of the default
    minimum: float | None = None
    maximum: float | None = None
    # Each range is [lowest, highest]. Where two apply, a value must lie in both.
    possible: tuple[float, ...] = ()  # outside it a value is refused, or blocks if it is stored
    possible_times_default: tuple[float, ...] = ()
    usual: tuple[float, ...] = ()  # outside it a value warns
    usual_times_default: tuple[float, ...] = ()
    usual_by: str = ""  # the option whose choice picks a range of `usual_for` in place of `usual`
    usual_for: dict[str, tuple[float, ...]] = {}
    fixed: bool = False  # by the source, so another value that raises the claim warns
    not_above: str = ""  # another parameter
    valid_months: int = 0  # a laboratory's value is good for so long from its first day
    by_year: int = 0  # takes this many baseline years' values, not one value
    optional: bool = False  # the formulas do without it
    monitored: bool = False  # else fixed before the crediting period
    variant_of: str = ""
    qa: str = ""
    help: str = ""
    when: str = ""

    def fault(self, value: float, unit: str) -> str:
        """What is wrong with a value, if anything."""
        converted = units.convert(value, unit, self.unit)
        if not math.isfinite(converted):
            return "It must be a number."
        if self.minimum is not None and converted < self.minimum:
            return f"It must be at least {quantity(self.minimum, self.unit)}. Check its unit."
        if self.maximum is not None and converted > self.maximum:
            return f"It must be at most {quantity(self.maximum, self.unit)}. Check its unit."
        return ""


class Pollutant(Declared, frozen=True, kw_only=True):
    key: str
    label: str
    group: str = ""
    reporting_unit: str = "t"
    shown_unit: str = ""  # on pages and in the report, where it is not that of the equation
    written: str = ""  # the name to print, where it is not the key
    formerly: str = ""  # its key in the edition before

    @property
    def name(self) -> str:
        return self.written or self.key


class Table(Declared, frozen=True, kw_only=True):
    key: str
    title: str
    source: str
    columns: dict[str, str]  # name to unit
    rows: dict[str, tuple[float, ...] | NotationKey]
    references: dict[str, tuple[str, ...]] = {}  # the table's own source, to the rows it gave
    other_rows: NotationKey | None = None  # stands for every row that is not listed

    def cell(self, row: str, column: str) -> float | NotationKey | None:
        cells = self.rows.get(row, self.other_rows)
        return cells[list(self.columns).index(column)] if isinstance(cells, tuple) else cells

    def source_of(self, row: str) -> str:
        cited = [reference for reference, rows in self.references.items() if row in rows]
        return f"{self.source}, from {cited[0]}" if cited else self.source


class Case(Declared, frozen=True, kw_only=True):
    """One form of an equation. The first that fits the plant's set-up is used."""

    formula: str
    when: str = ""
    assets: tuple[str, ...] = ()
    number: str = ""
    label: str = ""


class Equation(Quantity, frozen=True, kw_only=True):
    """An amount adds up over time, a level averages, and a ratio is worked out afresh."""

    symbol: str
    per: Per = "month"
    kind: Literal["amount", "level", "ratio"] = "amount"
    assets: tuple[str, ...] = ()  # one value for each asset of these kinds
    part_of: str = ""  # is one asset's part of that symbol, and reported as X[asset]
    # An interval's amount counts for the share of its time in which its levels were measured.
    # It may instead count for the share in which all its readings were, or whatever is missing.
    counts: Literal["", "measured_time", "whole"] = ""
    true_up: str = ""  # a yearly amount that its year and period take in, but no month
    number: str = ""  # in the source document
    formula: str = ""
    when: str = ""
    cases: tuple[Case, ...] = ()

    @property
    def forms(self) -> tuple[Case, ...]:
        return self.cases or (Case(formula=self.formula, when=self.when),)


class Check(Declared, frozen=True, kw_only=True):
    code: str
    label: str
    severity: Literal["warning", "blocking", "refusal"]
    condition: str
    message: str  # {asset}, {pollutant}, {span} and {any symbol} are filled in
    cause: str = ""  # the likely one; filled in like the message, as is the advice
    advice: str = ""  # what to do, which a report leaves out
    per: Per = "year"
    assets: tuple[str, ...] = ()
    per_pollutant: bool = False
    symbol: str = ""  # the figure that it is about
    at_stake: str = ""  # a formula in t CO2e
    is_loss: bool = False  # what is at stake was lost, rather than claimed in doubt
    waiver: str = ""  # the approval that lifts the block

"""Each parameter's value in each part of the period, and where it came from."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calculations.engine.errors import CalculationError
from calculations.engine.formulas.timeline import Timeline
from calculations.engine.inputs import Days, Parameter
from monitoring.arrays import Floats, Mask
from projects.methodologies import declarations, units
from projects.methodologies.plant_setup import PlantParameter, PlantSetup
from projects.methodologies.tree import Ref
from projects.notation import quantity


class Entry(NamedTuple):
    """One value, in the declared unit. A default has no record, and a blank no number."""

    value: float
    source: str = ""
    record: Parameter | None = None
    year: int = 0  # of a baseline value


@dataclass(frozen=True)
class Resolved:
    entries: list[Entry]  # the first is the default, or NaN
    by_day: NDArray[np.intp]  # which entry holds on each day of the period
    values: Floats  # by part; NaN where any of its days has none


class Parameters:
    def __init__(self, plant: PlantSetup, records: Iterable[Parameter], timeline: Timeline) -> None:
        self._plant, self._timeline = plant, timeline
        self._records: dict[Ref, list[Parameter]] = {}
        self._resolved: dict[Ref, Resolved] = {}
        for record in records:
            declared = plant.declared(given(record))
            _require_valid(record, declared)
            place = Ref(declared.symbol, record.asset, record.pollutant)
            self._records.setdefault(place, []).append(record)

    def shared(self, ref: Ref) -> Ref:
        """The site's parameter, where the asset has no value or default of its own."""
        declared = self._plant.methodology.parameters[ref.symbol]
        own = declared.row or ref._replace(slot=0) in self._records
        return ref if own else ref._replace(asset="")

    def __getitem__(self, ref: Ref) -> Resolved:
        ref = self.shared(ref)
        if ref not in self._resolved:
            self._resolved[ref] = self._resolve(ref)
        return self._resolved[ref]

    def entries(self, ref: Ref, parts: range) -> list[Entry]:
        """Those that hold on any day of these parts."""
        days, resolved = self._timeline.part_days, self[ref]
        held = resolved.by_day[days[parts.start] : days[parts.stop]].tolist()
        return [resolved.entries[number] for number in dict.fromkeys(held)]

    def _resolve(self, ref: Ref) -> Resolved:
        default, source = self._plant.default(ref)
        entries = [Entry(default if isinstance(default, float) else np.nan, source)]
        days = self._timeline.part_days
        by_day = np.zeros(days[-1], np.intp)
        for owner in dict.fromkeys(("", ref.asset)):
            earlier = len(entries)
            for record in self._records.get(Ref(ref.symbol, owner, ref.pollutant), ()):
                for entry, held in self._entries_of(record, ref):
                    if (by_day[held] >= earlier).any():
                        raise CalculationError(
                            f"{record.symbol} has two values for the same days. End one of them."
                        )
                    by_day[held] = len(entries)
                    entries.append(entry)
        daily = np.array([entry.value for entry in entries])[by_day]
        # Only a yearly interval can hold more than one value; it takes their mean by days.
        opening = daily[days[:-1]]
        drift = np.add.reduceat(daily - np.repeat(opening, np.diff(days)), days[:-1])
        return Resolved(entries, by_day, opening + drift / np.diff(days))

    def _entries_of(self, record: Parameter, ref: Ref) -> Iterator[tuple[Entry, slice]]:
        unit = self._plant.methodology.parameters[ref.symbol].unit
        held = self._slice(record.days)
        if record.value is not None:
            yield Entry(units.convert(record.value, record.unit, unit), record.source, record), held
        for slot, (year, value) in enumerate(sorted(record.by_year.items()), 1):
            entry = Entry(units.convert(value, record.unit, unit), record.source, record)
            if not ref.slot:
                its = self._slice(Days(first=date(year, 1, 1), last=date(year, 12, 31)))
                yield entry, slice(max(held.start, its.start), min(held.stop, its.stop))
            elif slot == ref.slot:
                yield entry._replace(year=year), held

    def _slice(self, days: Days) -> slice:
        grid = self._timeline.grid
        first, last = days.first or grid.first_day, days.last or grid.last_day
        return slice(
            max((first - grid.first_day).days, 0), max((last - grid.first_day).days + 1, 0)
        )

    def days_without(self, ref: Ref, parts: Mask) -> list[Days]:
        """The runs of days in these parts that have no value."""
        resolved, first = self[ref], self._timeline.grid.first_day
        lacking = np.isnan([entry.value for entry in resolved.entries])[resolved.by_day]
        lacking &= np.repeat(parts, np.diff(self._timeline.part_days))
        edges = np.flatnonzero(np.diff(lacking, prepend=False, append=False)).reshape(-1, 2)
        return [
            Days(first=first + timedelta(start), last=first + timedelta(end - 1))
            for start, end in edges.tolist()
        ]


def given(record: Parameter) -> PlantParameter:
    return PlantParameter(record.symbol, record.unit, record.asset, record.pollutant)


def _require_valid(record: Parameter, declared: declarations.Parameter) -> None:
    name = f"{record.symbol} of {record.asset}" if record.asset else record.symbol
    if (record.value is None) == (not record.by_year):
        raise CalculationError(f"{name} needs either a value or values by year.")
    if declared.by_year and len(record.by_year) != declared.by_year:
        raise CalculationError(
            f"{name} needs a value for each of the {declared.by_year} baseline years (by_year)."
        )
    for value in record.by_year.values() if record.value is None else [record.value]:
        if fault := declared.fault(value, record.unit):
            raise CalculationError(f"{name} is {quantity(value, record.unit)}. {fault}")

"""A run's metered emissions year by year, the same for the screen, Today and the PDF."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from calculations.engine.formulas.arithmetic import is_above
from calculations.engine.formulas.timeline import days_in
from calculations.engine.inputs import Asset
from calculations.engine.plant import Plant
from calculations.engine.results import AssetUncertainty
from calculations.models.runs import Run
from calculations.services.pinning import refusing_faults
from calculations.services.presentation import Cell
from calculations.services.runs import latest_runs
from monitoring.models.periods import MonitoringPeriod
from projects.methodologies import units
from projects.methodologies.declarations import Equation
from projects.methodologies.metered import Limit, Metered


class Source(NamedTuple):
    name: str
    kind: str
    emissions: Cell
    kilotonnes: float
    share_percent: float
    availability: Cell
    is_available: bool
    uncertainty: AssetUncertainty | None

    @property
    def is_within_tolerance(self) -> bool:
        own = self.uncertainty
        return not (own and is_above(own.expanded, own.tolerance))


class StepStanding(NamedTuple):
    from_year: int
    at_most: float
    is_in_force: bool
    is_broken: bool
    cut_a_year: float | None  # by which the year's forecast emissions must fall to keep it


class LimitStanding(NamedTuple):
    limit: Limit
    declared: Equation
    cell: Cell
    applies: bool
    beside: tuple[Equation, Cell] | None
    to_date: float | None  # with the year's earlier periods, if it has any
    forecast: float | None
    steps: list[StepStanding]


@dataclass(frozen=True)
class MeteredYear:
    """The part of a calendar year that lies in the run."""

    run: Run
    metered: Metered
    year: str

    @property
    def first_day(self) -> date:
        return max(self.run.first_day, date(int(self.year), 1, 1))

    @property
    def last_day(self) -> date:
        return min(self.run.last_day, date(int(self.year), 12, 31))

    @property
    def days(self) -> int:
        return (self.last_day - self.first_day).days + 1

    @property
    def is_whole(self) -> bool:
        return self.days == days_in(int(self.year))

    @cached_property
    def earlier(self) -> list["MeteredYear"]:
        """The year's parts in earlier periods, as they were last calculated."""
        periods = MonitoringPeriod.objects.filter(
            project=self.run.project,
            last_day__gte=date(int(self.year), 1, 1),
            last_day__lt=self.run.first_day,
        )
        runs = latest_runs(self.run.project, periods).values()
        return [
            MeteredYear(run, self.metered, self.year)
            for run in runs
            if self.year in run.results.years and run.last_day < self.run.first_day
        ]

    @property
    def days_to_date(self) -> int:
        return sum(part.days for part in self._parts)

    @property
    def is_whole_to_date(self) -> bool:
        return self.days_to_date == days_in(int(self.year))

    @property
    def emissions_to_date(self) -> float:
        return self._to_date(self.metered.emissions)

    @property
    def unit(self) -> str:
        return self.run.methodology.tonnes_unit

    @property
    def emissions(self) -> Cell:
        return self._cell(self.metered.emissions)

    @property
    def kilotonnes(self) -> float:
        return self._in_kilotonnes(self._number(self.metered.emissions) or 0.0)

    @property
    def forecast(self) -> float:
        """The whole year's emissions, if its other days are like those so far."""
        return self._for_whole_year(self.metered.emissions)

    @property
    def due(self) -> date | None:
        due = self.metered.report_due
        return due.day_for(int(self.year)) if due else None

    @cached_property
    def sources(self) -> list[Source]:
        found = (self._source(asset) for asset in self.run.inputs.assets)
        return [source for source in found if source]

    @cached_property
    def limits(self) -> list[LimitStanding]:
        """A limit on something that the mine has none of is left out."""
        with refusing_faults():
            model = Plant.of(self.run.inputs).plan.model
        return [
            self._standing(limit, value, applies=model.holds(limit.when))
            for limit in self.metered.limits.values()
            if (value := self._limited_to_date(limit))
        ]

    @property
    def _parts(self) -> list["MeteredYear"]:
        return [*self.earlier, self]

    def _to_date(self, figure: str) -> float:
        return sum(part._number(figure) or 0.0 for part in self._parts)

    def _adds_up(self, limit: Limit) -> bool:
        is_amount = self.run.methodology.equations[limit.symbol].kind == "amount"
        return bool(self.earlier) and (is_amount or bool(limit.amount and limit.basis))

    def _limited_to_date(self, limit: Limit) -> float | None:
        if not self._adds_up(limit):
            return self._number(limit.symbol)
        if limit.basis:
            return self._per_basis(limit, self._to_date(limit.amount))
        return self._to_date(limit.symbol)

    def _per_basis(self, limit: Limit, amount: float) -> float | None:
        if not (basis := self._to_date(limit.basis)):
            return None
        equations = self.run.methodology.equations
        own = units.measure(equations[limit.amount].unit) / units.measure(
            equations[limit.basis].unit
        )
        return amount / basis * float(own.size / units.measure(equations[limit.symbol].unit).size)

    def _limited_forecast(self, limit: Limit, value: float) -> float | None:
        """Return the ratio over the time for which its input has been read."""
        if not limit.amount:
            return None
        if not self._adds_up(limit):
            return value * self._share_read(limit.per_input)
        amounts = (
            (part._number(limit.amount) or 0.0) * part._share_read(limit.per_input)
            for part in self._parts
        )
        return self._per_basis(limit, sum(amounts))

    def _cell(self, figure: str) -> Cell:
        return Cell(self._number(figure), figure, self.year)

    def _number(self, figure: str) -> float | None:
        value = self.run.results.years[self.year].get(figure)
        return value if isinstance(value, float) else None

    def _in_kilotonnes(self, value: float) -> float:
        return float(units.convert(value, self.unit, "kt"))

    def _for_whole_year(self, figure: str) -> float:
        return self._to_date(figure) * days_in(int(self.year)) / self.days_to_date

    def _source(self, asset: Asset) -> Source | None:
        figure, least = f"{self.metered.emissions}[{asset.key}]", self.metered.availability
        if (tonnes := self._number(figure)) is None:
            return None
        total = self._number(self.metered.emissions)
        availability = f"{least.symbol}[{asset.key}]" if least else ""
        percent = self._number(availability)
        uncertainties = {(each.asset, each.year): each for each in self.run.results.uncertainties}
        return Source(
            name=asset.name or asset.key,
            kind=self.run.methodology.asset_kinds[asset.kind].label,
            emissions=self._cell(figure),
            kilotonnes=self._in_kilotonnes(tonnes),
            share_percent=100 * tonnes / total if total else 0.0,
            availability=self._cell(availability),
            is_available=least is None or percent is None or is_above(percent, least.above_percent),
            uncertainty=uncertainties.get((asset.key, self.year)),
        )

    def _standing(self, limit: Limit, value: float, *, applies: bool) -> LimitStanding:
        equations, year = self.run.methodology.equations, int(self.year)
        forecast = self._limited_forecast(limit, value)
        steps = []
        for step in limit.steps if applies else ():
            is_in_force, cut = step == limit.in_force(year), None
            if forecast:
                cut = self._for_whole_year(limit.amount) * max(0.0, 1 - step.at_most / forecast)
            if is_in_force or step.from_year > year:
                is_broken = is_above(value, step.at_most)
                steps.append(
                    StepStanding(step.from_year, step.at_most, is_in_force, is_broken, cut)
                )
        beside = (equations[limit.beside], self._cell(limit.beside)) if limit.beside else None
        cell = self._cell(limit.symbol)
        to_date = value if self._adds_up(limit) else None
        return LimitStanding(
            limit, equations[limit.symbol], cell, applies, beside, to_date, forecast, steps
        )

    def _share_read(self, name: str) -> float:
        """Monthly production lags behind the loggers, so its last days may still be missing."""
        if self.last_day != self.run.last_day:
            return 1.0
        keys = {channel.key for channel in self.run.inputs.channels if channel.input == name}
        own = (each for each in self.run.results.completeness if each.channel in keys)
        missing_h = max((each.missing_h for each in own), default=0.0)
        return max(0.0, 1 - missing_h / (24 * self.days))


def metered_years(run: Run) -> list[MeteredYear]:
    metered = run.methodology.metered
    return [MeteredYear(run, metered, year) for year in run.results.years] if metered else []

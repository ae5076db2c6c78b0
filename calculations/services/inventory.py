"""An inventory's results by pollutant, across years and periods."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from operator import itemgetter
from typing import NamedTuple, cast

from django.utils.translation import gettext as _

from calculations.engine.results import Figures
from calculations.models.runs import Run
from calculations.services.runs import latest_runs
from projects.errors import Refusal
from projects.methodologies import Methodology, units
from projects.methodologies.declarations import Pollutant
from projects.models import Project


class Estimate(NamedTuple):
    """One pollutant in one year, in the unit that the pollutant is shown in."""

    run: Run
    year: str
    figure: str
    value: float | str | None
    low: float | str | None
    high: float | str | None


class Implied(NamedTuple):
    pollutant: str
    year: str
    figure: str
    factor: float
    coverage: float | str | None
    default: float | str | None
    low: float | str | None
    high: float | str | None

    @property
    def is_outlier(self) -> bool:
        limits = isinstance(self.low, float) and isinstance(self.high, float)
        return limits and not cast(float, self.low) <= self.factor <= cast(float, self.high)


@dataclass(frozen=True)
class Inventory:
    methodology: Methodology
    runs: Sequence[Run]

    @cached_property
    def years(self) -> dict[str, Run]:
        return dict(
            sorted(
                ((year, run) for run in self.runs for year in run.results.years), key=itemgetter(0)
            )
        )

    @cached_property
    def by_pollutant(self) -> list[tuple[Pollutant, list[Estimate]]]:
        if not (names := self.methodology.features.emissions):
            return []
        return [
            (
                pollutant,
                [
                    Estimate(
                        run,
                        year,
                        f"{names.symbol}[{key}]",
                        emission_in(
                            run.methodology,
                            run.results.years[year],
                            pollutant,
                            self.unit_of(pollutant),
                        ),
                        *(
                            _in(limit, self.unit, self.unit_of(pollutant))
                            for limit in self._values(year, key, names.low, names.high)
                        ),
                    )
                    for year, run in self.years.items()
                ],
            )
            for key, pollutant in self.methodology.pollutants.items()
        ]

    @property
    def unit(self) -> str:
        names = self.methodology.features.emissions
        return self.methodology.equations[names.symbol].unit if names else ""

    def unit_of(self, pollutant: Pollutant) -> str:
        return pollutant.shown_unit or self.unit

    @property
    def estimated(self) -> list[tuple[Pollutant, list[Estimate]]]:
        return [row for row in self.by_pollutant if any(isinstance(e.value, float) for e in row[1])]

    @property
    def notation_keys(self) -> list[tuple[str, str, list[str]]]:
        """The pollutants with no number in any year."""
        meanings = {"NE": _("not estimated"), "NA": _("not applicable")}
        rest = [row for row in self.by_pollutant if row not in self.estimated]
        groups = (
            (key, [p.name for p, years in rest if years and years[0].value == key])
            for key in meanings
        )
        return [(key, meanings[key], pollutants) for key, pollutants in groups if pollutants]

    @cached_property
    def implied(self) -> list[Implied]:
        if not (names := self.methodology.features.facility_reports):
            return []
        symbols = names.implied, names.coverage, names.factor, names.low, names.high
        return [
            Implied(key, year, f"{names.implied}[{key}]", factor, *rest)
            for year, key in product(self.years, self.methodology.pollutants)
            for factor, *rest in [self._values(year, key, *symbols)]
            if isinstance(factor, float)
        ]

    def _values(self, year: str, pollutant: str, *symbols: str) -> list[float | str | None]:
        figures = self.years[year].results.years[year]
        return [figures.get(f"{symbol}[{pollutant}]") for symbol in symbols]

    def nfr_table(self) -> tuple[list[str], list[list[object]]]:
        """A row for each year, each pollutant in the unit that it is reported in."""
        if not (export := self.methodology.features.nfr_export):
            raise Refusal(_("This methodology has no NFR export."))
        activity = self.methodology.equations[export.activity]
        pollutants = self.methodology.pollutants.values()
        header = [
            "Year",
            "NFR code",
            "Long name",
            *(f"{p.name} [{p.reporting_unit}]" for p in pollutants),
        ]
        header += [f"{fuel} [TJ NCV]" for fuel in export.fuels]
        header += [f"{activity.label} [kt]", "Edition", "Notes"]
        sector = [export.sector] if export.sector else []
        if sector:
            header.insert(1, "GNFR sector")
        rows: list[list[object]] = []
        for year, run in self.years.items():
            figures = run.results.years[year]
            emissions = [
                emission_in(run.methodology, figures, p, p.reporting_unit, export.symbol)
                for p in pollutants
            ]
            made = _in(figures.get(export.activity), activity.unit, "kt")
            own = sorted({f"{p.symbol} {p.pollutant}" for p in run.inputs.parameters})
            notes = export.note + (f" The project's own factors: {', '.join(own)}." if own else "")
            rows.append(
                [
                    int(year),
                    *sector,
                    export.code,
                    export.name,
                    *emissions,
                    *["NA"] * len(export.fuels),
                    made,
                    run.methodology.edition,
                    notes,
                ]
            )
        return header, rows


def inventory_of(project: Project) -> Inventory:
    return Inventory(project.methodology, list(latest_runs(project).values()))


def emission_in(
    edition: Methodology, figures: Figures, pollutant: Pollutant, unit: str, symbol: str = ""
) -> float | str | None:
    """Return a year's emission. The pollutant may be one of a later edition than the figures."""
    key = pollutant.key if pollutant.key in edition.pollutants else pollutant.formerly
    if key not in edition.pollutants:
        return "NE"
    if not symbol and edition.features.emissions:
        symbol = edition.features.emissions.symbol
    return _in(figures.get(f"{symbol}[{key}]"), edition.equations[symbol].unit, unit)


def _in(value: float | str | None, unit: str, target: str) -> float | str | None:
    return units.convert(value, unit, target) if isinstance(value, float) else value

"""A run's results as tables and series, the same for the screen and the PDF."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _

from calculations.engine.results import Figures, Results
from calculations.models.runs import Run
from calculations.services.summary import true_ups
from projects.methodologies import Methodology
from projects.methodologies.declarations import Equation


class Cell(NamedTuple):
    value: float | str | None
    figure: str
    span: str = ""


class Row(NamedTuple):
    label: str
    cells: list[Cell]
    symbol: str = ""
    unit: str = ""


@dataclass(frozen=True)
class Presentation:
    run: Run

    @property
    def results(self) -> Results:
        return self.run.results

    @property
    def methodology(self) -> Methodology:
        return self.run.methodology

    @cached_property
    def headline(self) -> list[Equation]:
        symbols = self.methodology.headline or (self.methodology.main_symbol,)
        return [self.methodology.equations[symbol] for symbol in symbols]

    @cached_property
    def asset_names(self) -> dict[str, str]:
        return {asset.key: asset.name or asset.key for asset in self.run.inputs.assets}

    def _row(self, label: str, figures: Figures, span: str = "", key: str = "") -> Row:
        names = (f"{each.symbol}[{key}]" if key else each.symbol for each in self.headline)
        return Row(label, [Cell(figures.get(name), name, span) for name in names])

    @property
    def total(self) -> Row:
        return self._row(_("Whole period"), self.results.total)

    @property
    def totals(self) -> list[tuple[Equation, Cell]]:
        return list(zip(self.headline, self.total.cells, strict=True))

    @property
    def by_month(self) -> list[Row]:
        """The months, and a true-up if there is one, so that the rows add up to the total."""
        rows = [self._row(month_name(key), each, key) for key, each in self.results.months.items()]
        for symbol in true_ups(self.methodology, self.results):
            cells = [
                Cell(self.results.total[symbol] if each.true_up == symbol else None, symbol)
                for each in self.headline
            ]
            rows.append(Row(self.methodology.equations[symbol].label, cells))
        return rows

    @property
    def by_year(self) -> list[Row]:
        return [self._row(year, each, year) for year, each in self.results.years.items()]

    @property
    def by_asset(self) -> list[Row]:
        rows = (
            self._row(name, self.results.total, key=key) for key, name in self.asset_names.items()
        )
        return [row for row in rows if any(cell.value is not None for cell in row.cells)]

    @cached_property
    def columns(self) -> dict[str, Figures]:
        """By span: each year where there are several, and the whole period."""
        years = self.results.years if len(self.results.years) > 1 or not self.results.total else {}
        return {**years, **({"": self.results.total} if self.results.total else {})}

    @property
    def every_figure(self) -> list[Row]:
        names = dict.fromkeys(name for figures in self.columns.values() for name in figures)
        rows = [self._figure_row(name) for name in names]
        return [row for row in rows if not all(isinstance(c.value, str | None) for c in row.cells)]

    def _figure_row(self, name: str) -> Row:
        ref = self.methodology.ref_of(name)
        declared = self.methodology.symbol(ref.symbol)
        whose = self.asset_names.get(ref.asset) or ref.pollutant
        cells = [Cell(figures.get(name), name, span) for span, figures in self.columns.items()]
        return Row(
            f"{declared.label}: {whose}" if whose else declared.label, cells, name, declared.unit
        )

    def monthly(self, figure: str) -> list[float | None]:
        values = (figures.get(figure) for figures in self.results.months.values())
        return [value if isinstance(value, float) else None for value in values]

    @property
    def month_names(self) -> list[str]:
        return [month_name(key) for key in self.results.months]

    @property
    def claim_series(self) -> dict[str, str]:
        """Label to figure: the claimed figure by asset, where the methodology splits it."""
        claim = self.methodology.claim
        split = {name: f"{claim}[{key}]" for key, name in self.asset_names.items()}
        found = {name: figure for name, figure in split.items() if figure in self.results.total}
        return found or {self.methodology.equations[claim].label: claim}


def month_name(key: str) -> str:
    return format_date(date.fromisoformat(f"{key}-01"), "M Y")

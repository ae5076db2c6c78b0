"""A run's uncertainty as tables, the same for the screen, the API and the PDF.

It follows from the inputs that the run pinned, so it is worked out when first asked for.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.core.cache import cache
from django.utils.translation import gettext as _

from calculations.engine.calculation import Calculation
from calculations.engine.inputs import Meter
from calculations.engine.results import ENGINE_VERSION
from calculations.engine.uncertainty import Uncertainty, uncertainty_of
from calculations.models.runs import Run
from calculations.services.presentation import Presentation
from calculations.services.reopening import A_MONTH_S, calculation_of
from projects import formatting
from projects.notation import unit_text

MOST_METERS_CHARTED = 12


class FigureRow(NamedTuple):
    figure: str
    label: str
    asset: str  # its name; none for a figure of the whole site
    unit: str
    value: float
    expanded: float
    percent: float | None


class MeterRow(NamedTuple):
    meter: str
    channels: tuple[str, ...]
    permissible_error: str
    contributions: dict[str, float]
    # These three are about the main figure.
    contribution: float
    share_percent: float
    without: float


@dataclass(frozen=True)
class RunUncertainty:
    run: Run
    found: Uncertainty

    @cached_property
    def figures(self) -> list[FigureRow]:
        """The site's figures come first, and then each asset's part in them."""
        order = list(self.run.methodology.headline)
        assets = ["", *(asset.key for asset in self.run.inputs.assets)]

        def position(figure: str) -> tuple[int, int]:
            symbol = figure.partition("[")[0]
            asset = self.run.methodology.ref_of(figure).asset
            return assets.index(asset), order.index(symbol) if symbol in order else 0

        return [self._figure_row(each) for each in sorted(self.found.expanded, key=position)]

    @cached_property
    def main(self) -> FigureRow | None:
        """The methodology's main figure, or else the first of its headline."""
        main = (row for row in self.figures if row.figure == self.run.methodology.main_symbol)
        return next(main, self.figures[0] if self.figures else None)

    @property
    def of_site(self) -> list[FigureRow]:
        return [row for row in self.figures if not row.asset]

    @property
    def of_assets(self) -> list[FigureRow]:
        """Each asset's part in the main figure."""
        prefix = f"{self.main.figure}[" if self.main else ""
        return [row for row in self.figures if row.asset and row.figure.startswith(prefix)]

    @cached_property
    def meters(self) -> list[MeterRow]:
        """The one with the largest share comes first."""
        if not self.main:
            return []
        figure, terms = self.main.figure, {meter.tag: meter for meter in self.run.inputs.meters}
        rows = [
            MeterRow(
                meter=part.meter,
                channels=part.channels,
                permissible_error=_permissible_error(terms[part.meter]),
                contributions=part.contributions,
                contribution=abs(part.contributions[figure]),
                share_percent=self.found.share_percent(part, figure),
                without=self.found.without(part, figure),
            )
            for part in self.found.meters
        ]
        return sorted(rows, key=lambda row: (-row.share_percent, row.meter))

    @property
    def largest(self) -> list[MeterRow]:
        return [row for row in self.meters[:MOST_METERS_CHARTED] if row.contribution]

    def _figure_row(self, figure: str) -> FigureRow:
        methodology = self.run.methodology
        ref, whole = methodology.ref_of(figure), methodology.symbol(figure.partition("[")[0])
        return FigureRow(
            figure=figure,
            label=f"{whole.label}: {ref.pollutant}" if ref.pollutant else whole.label,
            asset=Presentation(self.run).asset_names.get(ref.asset, ""),
            unit=methodology.symbol(ref.symbol).unit,
            value=self.found.values[figure],
            expanded=self.found.expanded[figure],
            percent=self.found.percent(figure),
        )


def uncertainty_of_run(run: Run, calculation: Calculation | None = None) -> RunUncertainty:
    """A run that is not stored needs its `calculation`. Raises `Refusal` like `calculation_of`."""
    key = f"uncertainty:{run.fingerprint}:{run.engine_version}:{ENGINE_VERSION}"
    key += ":" + ",".join(run.methodology.headline)  # which the fingerprint does not cover
    if (found := cache.get(key)) is None:
        found = uncertainty_of((calculation or calculation_of(run)).outcome)
        cache.set(key, found, A_MONTH_S)
    return RunUncertainty(run, found)


def _permissible_error(meter: Meter) -> str:
    values = {"error": formatting.exact(meter.max_error), "unit": unit_text(meter.unit)}
    if meter.error_basis == "absolute":
        return "±{error} {unit}".format(**values)
    if meter.error_basis == "full_scale":
        return _("±%(error)s %% of full scale") % values
    return _("±%(error)s %% of the reading") % values

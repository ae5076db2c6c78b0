from functools import cached_property

from calculations.engine.calculation import Calculation
from projects.methodologies.tree import Ref
from reports.pdf.images import equation_images
from reports.pdf.working.bands import Bands, band_tables
from reports.pdf.working.branches import Branches
from reports.pdf.working.equations import Equations, PrintedEquation, VoidTerm
from reports.pdf.working.intervals import WorkedInterval, worked_intervals
from reports.pdf.working.tables import Table, calculated_tables, monitored_tables


class Working:
    """All the parts, as the templates in reports/pdf/working/ take them."""

    def __init__(self, calculation: Calculation) -> None:
        self.branches = Branches(calculation)
        self._equations = Equations(self.branches)
        self.monitored: list[Table] = monitored_tables(self.branches)
        self.bands: list[Bands] = band_tables(self.branches)
        self.intervals: list[WorkedInterval] = worked_intervals(self.branches)
        self.equations: list[PrintedEquation] = self._equations.printed()
        self.void_terms: list[VoidTerm] = self._equations.void_terms()
        self.calculated: list[Table] = calculated_tables(
            self.branches, self._equations.symbols, self._results_shown()
        )

    def _results_shown(self) -> set[str]:
        """Return the symbols that a report's table of results holds."""
        methodology = self.branches.methodology
        if names := methodology.features.emissions:
            return {names.symbol, names.low, names.high}
        return set(methodology.headline) if methodology.claim else set()

    @property
    def discussed(self) -> list[Ref]:
        """What the report has to say something about: all but the terms that the plant lacks."""
        branches = self.branches
        headline = branches.methodology.headline
        return [ref for ref in branches.used if ref.symbol in headline or not branches.is_void(ref)]

    @cached_property
    def typeset_equations(self) -> list[tuple[PrintedEquation, list[str]]]:
        """Each equation with the lines of its formula as images."""
        return [(each, equation_images(each.formula)) for each in self.equations]

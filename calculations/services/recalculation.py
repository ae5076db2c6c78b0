"""An inventory under two editions of its factors, by pollutant and year."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from operator import attrgetter

from django.utils.translation import gettext as _
from msgspec.structs import replace

from calculations.engine.calculation import Calculation, calculate
from calculations.engine.results import Figures
from calculations.models.runs import Run
from calculations.services.earlier_versions import declared_only
from calculations.services.inventory import emission_in
from calculations.services.pinning import refusing_faults
from calculations.services.reopening import calculation_of
from calculations.services.runs import latest_runs
from projects.errors import Refusal
from projects.methodologies import Methodology
from projects.methodologies.declarations import Pollutant
from projects.methodologies.editions import earlier_edition, later_editions
from projects.models import Project


@dataclass(frozen=True)
class Recalculated:
    """One pollutant in one year. A text is a notation key."""

    pollutant: Pollutant
    year: str
    unit: str
    before: float | str | None
    after: float | str | None

    @property
    def difference(self) -> float | None:
        if isinstance(self.before, float) and isinstance(self.after, float):
            return self.after - self.before
        return None

    @property
    def difference_percent(self) -> float | None:
        if self.difference is None or not isinstance(self.before, float) or not self.before:
            return None
        return 100 * self.difference / self.before

    @property
    def is_new(self) -> bool:
        return isinstance(self.after, float) and not isinstance(self.before, float)


@dataclass(frozen=True)
class Recalculation:
    earlier: Methodology
    later: Methodology
    rows: list[Recalculated]
    faults: list[str]  # why a period is left out

    def table(self) -> tuple[list[str], list[list[object]]]:
        header = ["Pollutant", "Year", "Unit", self.earlier.edition, self.later.edition]
        cells = attrgetter(
            "pollutant.name", "year", "unit", "before", "after", "difference", "difference_percent"
        )
        return [*header, "Difference", "Difference [%]"], [list(cells(row)) for row in self.rows]


def editions_compared(methodology: Methodology) -> tuple[Methodology, Methodology] | None:
    """Return this edition and the one before it, or else this one and the next."""
    if not methodology.features.emissions:
        return None
    if earlier := earlier_edition(methodology):
        return earlier, methodology
    return next(((methodology, later) for later in later_editions(methodology)), None)


def recalculation_of(project: Project) -> Recalculation:
    """Compare the editions over the latest run of each period."""
    editions = editions_compared(project.methodology)
    if editions is None:
        raise Refusal(_("This methodology has no other edition to compare with."))
    return recalculation(*editions, latest_runs(project).values(), calculation_of)


def recalculation(
    earlier: Methodology,
    later: Methodology,
    runs: Iterable[Run],
    working_of: Callable[[Run], Calculation],
) -> Recalculation:
    """Each run stands for its own edition. The other is calculated from that run's data."""
    rows: list[Recalculated] = []
    faults = []
    for run in runs:
        try:
            before, after = (_years_under(each, working_of(run)) for each in (earlier, later))
            rows += _rows(earlier, later, before, after)
        except Refusal as refusal:
            message = _("The days from %(first)s to %(last)s cannot be compared. %(fault)s")
            faults.append(
                message % {"first": run.first_day, "last": run.last_day, "fault": refusal}
            )
    order = list(later.pollutants)
    rows.sort(key=lambda row: (order.index(row.pollutant.key), row.year))
    return Recalculation(earlier, later, rows, faults)


def _years_under(edition: Methodology, own: Calculation) -> dict[str, Figures]:
    if own.methodology.key == edition.key:
        return own.results.years
    inputs = replace(declared_only(own.inputs, edition), methodology_text=edition.text)
    with refusing_faults():
        return calculate(inputs, own.readings).results.years


def _rows(
    earlier: Methodology, later: Methodology, before: dict[str, Figures], after: dict[str, Figures]
) -> Iterator[Recalculated]:
    """A pollutant that neither edition estimates is left out."""
    assert later.features.emissions
    usual_unit = later.equations[later.features.emissions.symbol].unit
    for year in after:
        for pollutant in later.pollutants.values():
            unit = pollutant.shown_unit or usual_unit
            old = emission_in(earlier, before[year], pollutant, unit)
            new = emission_in(later, after[year], pollutant, unit)
            if isinstance(old, float) or isinstance(new, float):
                yield Recalculated(pollutant, year, unit, old, new)

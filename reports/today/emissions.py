"""An inventory's emissions in its latest year."""

from dataclasses import dataclass

from calculations.services.inventory import inventory_of
from projects.models import Project


@dataclass(frozen=True)
class Emission:
    pollutant: str
    year: int
    value: float
    unit: str
    change_percent: float | None  # against the year before
    url: str

    @property
    def year_before(self) -> int:
        return self.year - 1


def latest_emissions(project: Project) -> list[Emission]:
    """A pollutant with only a notation key in that year is left out."""
    if not project.methodology.features.emissions:
        return []
    inventory, emissions = inventory_of(project), []
    for pollutant, estimates in inventory.estimated:
        latest = estimates[-1]
        if not isinstance(latest.value, float):
            continue
        year = int(latest.year)
        before = next((each.value for each in estimates if int(each.year) == year - 1), None)
        change = 100 * (latest.value / before - 1) if isinstance(before, float) and before else None
        url = latest.run.trace_url(latest.figure, latest.year)
        unit = inventory.unit_of(pollutant)
        emissions.append(Emission(pollutant.name, year, latest.value, unit, change, url))
    return emissions

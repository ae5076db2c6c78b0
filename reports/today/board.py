"""All that the plant's panel shows."""

from dataclasses import dataclass, field
from datetime import datetime
from operator import attrgetter

from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.live.state import SILENT, Incident, PlantState, is_metered, main_figure
from calculations.services.plant_alerts import figure_unit, incident_title
from calculations.services.plant_state import current_state
from monitoring.instants import from_ms
from projects.messages import in_words
from projects.models import Project
from reports.today.emissions import Emission
from reports.today.periods import Concern, RunningPeriod, open_periods
from reports.today.units import Hour, ShownUnit, UnitWriter, bar_heights, hour_starts, in_last_hours


@dataclass(frozen=True)
class Board:
    """A yearly inventory has only concerns and emissions."""

    at: datetime
    concerns: list[Concern]
    emissions: list[Emission] = field(default_factory=list)
    unit: str = ""  # of all its tonnes
    figure: str = ""
    figure_label: str = ""
    period: RunningPeriod | None = None
    units: list[ShownUnit] = field(default_factory=list)
    hours: list[Hour] = field(default_factory=list)
    yesterday_t: float | None = None
    yesterday_has_gaps: bool = False
    today_t: float | None = None
    is_creditable: bool = True

    @property
    def has_plant(self) -> bool:
        return any(unit.readings for unit in self.units)

    @property
    def trunk(self) -> list[ShownUnit]:
        """The site, between what flows into it and what it makes."""
        return [unit for unit in self.units if unit.role in ("feed", "site", "product")]

    @property
    def branches(self) -> list[ShownUnit]:
        return [unit for unit in self.units if unit.role in ("asset", "auxiliary")]

    @property
    def last_hours_t(self) -> float | None:
        known = [hour.value for hour in self.hours if hour.value is not None]
        return sum(known) if known else None


def board_of(project: Project) -> Board:
    methodology, periods = project.methodology, open_periods(project)
    if not is_metered(methodology):
        ranked = sorted(periods.concerns, key=attrgetter("rank"))
        return Board(timezone.now(), ranked, periods.emissions)
    plant, now = current_state(project), timezone.now()
    writer = UnitWriter(project, plant, now)
    shown = (each for each in plant.incidents if each.spans[-1][1] > plant.first_hour_ms)
    concerns = [*periods.concerns, *(_concern(each, writer) for each in shown)]
    has_readings = any(each.at_ms is not None for unit in plant.units for each in unit.readings)
    if plant.fault and (has_readings or plant.setup is None) and plant.is_creditable:
        title = _("Yesterday and today cannot be calculated")
        url = project.url("parameters" if plant.setup else "project-details")
        concerns.append(Concern("blocks", "not_calculable", title, plant.fault, url, True))
    symbol = main_figure(methodology)
    return Board(
        at=now,
        concerns=sorted(concerns, key=attrgetter("rank")),
        emissions=periods.emissions,
        unit=figure_unit(methodology),
        figure=symbol,
        figure_label=_(methodology.equations[symbol].label) if symbol else "",
        period=periods.running,
        units=writer.units(),
        hours=_hours(plant, now),
        yesterday_t=plant.yesterday_t,
        yesterday_has_gaps=plant.yesterday_has_gaps,
        today_t=plant.today_t,
        is_creditable=plant.is_creditable,
    )


def _hours(plant: PlantState, now: datetime) -> list[Hour]:
    if not plant.hourly_t:
        return []
    tonnes = in_last_hours(plant.hourly_t, plant, now)
    return [
        Hour(start, value, height, tone="bad" if value and value < 0 else "")
        for start, value, height in zip(
            hour_starts(plant, now), tonnes, bar_heights(tonnes), strict=True
        )
    ]


def _concern(incident: Incident, writer: UnitWriter) -> Concern:
    plant, methodology, check = writer.plant, writer.project.methodology, incident.check
    texts = writer.check_writer
    kind = "loses" if incident.is_loss and methodology.claim else "doubt"
    # What nobody has uploaded yet is neither lost nor in doubt.
    rate = incident.tonnes_per_hour if incident.is_urgent else None
    tonnes = check.tonnes
    if check.code == SILENT and rate is not None:
        tonnes = rate * (writer.now - from_ms(incident.spans[0][0])).total_seconds() / 3600
    return Concern(
        "blocks" if check.severity == "blocking" else kind,
        check.code,
        in_words(incident_title(incident, plant, methodology), texts.names),
        texts.text_of(check).what,
        writer.explorer_url(check.channels[:6], from_ms(incident.spans[0][0])),
        is_ongoing=incident.is_ongoing,
        tonnes=tonnes,
        tonnes_per_hour=rate,
        asset=check.asset,
        channels=check.channels,
    )

"""What one look at the plant found. It is stored as JSON, with keys and no words."""

from typing import Literal

from msgspec import Struct

from calculations.engine.inputs import Inputs
from calculations.engine.results import Check, Span
from monitoring.instants import HOUR_MS
from projects.methodologies import Methodology

# A unit that is losing credit has the code of that check as its state, such as "cold_flare".
RUNNING, STOPPED, NO_DATA, OUT_OF_SERVICE = "running", "stopped", "no_data", "out_of_service"
SILENT = "silent_channel"  # the code of an incident that no check stands behind

Role = Literal["feed", "site", "product", "asset", "auxiliary"]


class LatestReading(Struct, frozen=True):
    channel: str
    value: float | None  # as it was read, in the channel's unit
    at_ms: int | None  # the end of the time that it covers
    is_silent: bool
    step_ms: int


class Unit(Struct, frozen=True, kw_only=True):
    """One box of the diagram: an asset, the site, or a flow into or out of the site."""

    role: Role
    key: str  # of the asset, or of the flow's channel
    state: str
    readings: tuple[LatestReading, ...]
    flow_channel: str = ""  # that `hourly_flow` shows
    hourly_flow: tuple[float | None, ...] = ()  # in its input's unit per hour
    hourly_states: tuple[str, ...] = ()
    yesterday_t: float | None = None
    usual_t_per_h: float | None = None  # over its last day with readings


class Incident(Struct, frozen=True, kw_only=True):
    check: Check
    spans: tuple[Span, ...]  # the check's, as far as readings reach
    is_ongoing: bool
    tonnes_per_hour: float | None
    is_loss: bool = False  # else the tonnes are in doubt
    is_urgent: bool = True  # not so a file that nobody has uploaded yet
    once_key: str = ""  # of another notice that would say the same


class PlantState(Struct, frozen=True, kw_only=True):
    """Hourly values run from the start of yesterday to the end of today."""

    at_ms: int
    valid_until_ms: int  # when the clock alone will change it
    first_hour_ms: int
    setup: Inputs | None = None  # only the assets and channels, for their names
    units: tuple[Unit, ...] = ()
    incidents: tuple[Incident, ...] = ()
    hourly_t: tuple[float | None, ...] = ()
    yesterday_t: float | None = None
    yesterday_has_gaps: bool = False
    today_t: float | None = None
    is_creditable: bool = True
    fault: str = ""  # why there are no tonnes, or no units either

    def last_hours(self, now_ms: int, count: int = 24) -> range:
        """Return the positions of the last hours. The present one counts once it has readings."""
        present = (now_ms - self.first_hour_ms) // HOUR_MS
        flows = (flow for unit in self.units for flow in unit.hourly_flow[present : present + 1])
        if all(flow is None for flow in flows):
            present -= 1
        return range(present + 1 - count, present + 1)


def is_metered(methodology: Methodology) -> bool:
    """Return whether a plant is read through the day, unlike a yearly inventory."""
    return methodology.interval != "1 year"


def main_figure(methodology: Methodology) -> str:
    """Return the symbol whose tonnes people follow: the claim, else the last headline amount."""
    if methodology.main_symbol:
        return methodology.main_symbol
    for symbol in (*reversed(methodology.headline), *methodology.results):
        equation = methodology.equations.get(symbol)
        is_of_site = equation and not equation.assets and not equation.per_pollutant
        if equation and is_of_site and equation.kind == "amount":
            return symbol
    return ""

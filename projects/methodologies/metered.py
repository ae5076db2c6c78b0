"""What a methodology for metered emissions declares in its `[metered]` table."""

from datetime import date

from projects.methodologies.declarations import Declared, Equation

REPAIR_TIME, EVENT_TIME = "journal_repair", "journal_event"


class Availability(Declared, frozen=True, kw_only=True):
    symbol: str  # a result in %, for each asset
    above_percent: float


class Tolerance(Declared, frozen=True, kw_only=True):
    """An asset's uncertainty may reach the lower of an amount a year and a share."""

    assets: tuple[str, ...]
    amount_a_year: float  # in the unit of the emissions
    percent: float


class LimitStep(Declared, frozen=True, kw_only=True):
    from_year: int
    at_most: float  # in the unit of the limited figure


class Limit(Declared, frozen=True, kw_only=True):
    """A limit on a yearly figure of the site, which changes with the years."""

    key: str
    label: str
    symbol: str
    steps: tuple[LimitStep, ...]
    exceeded: str  # the code of the check for the limit in force
    ahead: str = ""  # and of that for one still to come
    # Where the figure is an amount per unit of an input, these two give it a forecast.
    amount: str = ""
    per_input: str = ""
    basis: str = ""  # that input's total as a result, by which a year's periods are added up
    beside: str = ""  # a figure that is shown with it
    source: str = ""
    when: str = ""

    def in_force(self, year: int) -> LimitStep | None:
        begun = (step for step in self.steps if step.from_year <= year)
        return max(begun, key=lambda step: step.from_year, default=None)


class Releases(Declared, frozen=True, kw_only=True):
    """The checks whose time opens a journal event, of which the authority must be told."""

    checks: tuple[str, ...]
    notify_within_hours: float
    methane: str  # the amount, by interval, that a notice states
    source: str = ""


class ReportDue(Declared, frozen=True, kw_only=True):
    """A day of the year after the one that a report covers."""

    month: int
    day: int

    def day_for(self, year: int) -> date:
        return date(year + 1, self.month, self.day)


class Metered(Declared, frozen=True, kw_only=True):
    emissions: str  # the site's amount, which doubt must never lower
    before_filling: str = ""  # each asset's part as measured, which Today shows by the hour
    availability: Availability | None = None
    tolerance: Tolerance | None = None
    limits: dict[str, Limit] = {}
    releases: Releases | None = None
    report_due: ReportDue | None = None
    text: str = ""  # what the report's cover says of its layout


def journal_symbols(kinds: tuple[str, ...]) -> dict[str, Equation]:
    """Return the names for what the journal says of an asset. They have no formula."""
    labels = {
        REPAIR_TIME: ("Downtime for recalibration or repair, from the journal", "t_repair"),
        EVENT_TIME: ("Time of a journal event that states its cause", "t_event"),
    }
    return {
        name: Equation(
            symbol=name, label=label, written=written, unit="h", per="interval", assets=kinds
        )
        for name, (label, written) in labels.items()
    }

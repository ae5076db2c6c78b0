"""What must agree between a plant's meters, and the caps that run from the start of a year.

Each names inputs, or equations with `per = "interval"`. `worth` names such equations in t CO2e.
"""

from typing import Literal

from projects.methodologies.declarations import Declared, Equation


class Comparison(Declared, frozen=True, kw_only=True):
    key: str
    code: str  # of the check
    label: str
    message: str
    cause: str = ""
    advice: str = ""
    severity: Literal["warning", "blocking"] = "warning"
    assets: tuple[str, ...] = ()  # once for each asset of these kinds, else once for the site
    worth: tuple[str, ...] = ()  # their sum is the tonnes that the amounts stand for
    least_tonnes: float = 1.0  # an excess worth less than this passes
    replaces: tuple[str, ...] = ()  # codes of warnings that only repeat this check
    gives_way_to: tuple[str, ...] = ()  # codes of checks that this one would only repeat
    when: str = ""


class Balance(Comparison, frozen=True, kw_only=True):
    """An amount must lie within limits for each unit of another, its basis.

    The message may hold {asset}, {during}, {amount}, {basis}, {ratio}, {at_least} and {at_most}.
    """

    amount: str
    basis: str
    unit: str  # of the amount over the basis, and of the limits
    at_least: float | None = None
    at_most: float | None = None
    per: Literal["day", "month", "year"] = "day"
    skip_idle: bool = False  # a span with no basis at all is a standstill, and passes
    gap_factor: float | None = None  # times its highest, above which an unpaired amount fails


class Standstill(Comparison, frozen=True, kw_only=True):
    """Nothing flows while `output` reads zero, or, with no output, while the journal has a stop.

    The message may hold {asset} and {during}.
    """

    amounts: tuple[str, ...]  # an asset is asked only for those that it has
    output: str = ""
    least_hours: float = 0.0  # a shorter standstill passes


class Carried(Declared, frozen=True, kw_only=True):
    """A figure of the year's days before the period. It is zero in a year that has none."""

    key: str
    label: str
    of: str  # an amount of the site
    # "end": as the year up to the period's end has it. "start": as the earlier days alone had it.
    as_at: Literal["start", "end"] = "end"
    only_forgone: bool = False  # with "end": only the days forgone or reported elsewhere
    # With "start": only what reports under a version with no true-up were paid above that figure.
    only_excess: bool = False
    written: str = ""


class YearToDate(Declared, frozen=True, kw_only=True):
    """Lets formulas look back to the year's first creditable day with readings of an input."""

    starts_with: str
    carried: dict[str, Carried] = {}


SHARE_TO_DATE = Equation(
    symbol="year_share_to_date",
    label="Share of the year's days from its first readings to the period's end",
    unit="1",
    per="year",
    written="s_ytd",
)
MESSAGE_FIELDS = {
    Balance: ("asset", "during", "amount", "basis", "ratio", "at_least", "at_most"),
    Standstill: ("asset", "during"),
}

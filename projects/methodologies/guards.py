"""The guards on readings and meters that a methodology switches on, in its `[guards]` table.

Every default leaves its guard off, so a file without the table keeps its figures and checks.
"""

from typing import Literal

from projects.methodologies.declarations import Declared


class Consumption(Declared, frozen=True, kw_only=True):
    """An input that cannot be zero for a whole day or month while the plant makes its product."""

    key: str  # the input that is consumed
    product: str  # the input that shows that the plant ran
    per: Literal["day", "month"]
    severity: Literal["warning", "blocking"]
    optional: bool = False  # it is expected only while an asset that consumes it is in service

    @property
    def code(self) -> str:
        """That of the check which it raises."""
        return "missing_input" if self.severity == "blocking" else "no_consumption"


class Guards(Declared, frozen=True, kw_only=True):
    # Readings that cannot be true
    range_margin_percent: float | None = None  # of a meter's span, by which it may be exceeded
    above_range: Literal["missing", "counts"] = "missing"
    fault_code_factor: float | None = None  # times the median, above which a code is no reading
    counter_jump_factor: float | None = None  # times the median rate, where there is no max_rate
    running_total_readings: int = 0  # that never fall, and so show a counter
    longest_reading_hours: float | None = None  # beyond which a level or a rate is missing

    # A question about a delivery that nobody has settled
    open_questions: Literal["warning", "blocking"] = "warning"

    # Readings that are unusual
    usual_limits: bool = False  # for amounts too, and each side replaced on its own
    longest_rise_hours: float | None = None  # over which a counter's rise may be spread
    partial_years: bool = False  # an optional figure that covers part of a year is a gap
    check_substitutions: bool = False

    # Nothing twice, nothing left out
    identical_readings: int = 0  # that show one column serving two assets
    identical_assets: bool = (
        False  # two that agree in all their channels warn, however few readings
    )
    consumption: dict[str, Consumption] = {}

    # Calibration
    try_error_found_late: bool = False
    calibration_duty: str = ""  # the duty that gives the longest interval allowed

    # Parameters
    baseline_years: bool = False  # they are consecutive, and end before crediting starts
    baseline_spread: float | None = None  # times the next largest, above which a year is unusual

    one_item_per_cause: bool = False

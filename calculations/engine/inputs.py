"""Everything that a calculation depends on. A run stores it as JSON; readings travel beside it.

Instants are whole milliseconds since 1970 UTC. Days are days in the project's time zone.
"""

from datetime import date
from typing import Literal

from msgspec import Struct

from projects.messages import Message
from projects.methodologies.declarations import OptionValue

ReadingKind = Literal["level", "rate", "amount", "counter"]
ErrorBasis = Literal["reading", "full_scale", "absolute"]
Rule = Literal["methane_from_power", "journal", "constant", "confidence_72h", "exclude"]


class Pinned(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Defaults are left out of the JSON, so that a new field changes no old fingerprint."""


class Days(Pinned, frozen=True, kw_only=True):
    """Both ends are included; a missing end is open."""

    first: date | None = None
    last: date | None = None


class Asset(Pinned, frozen=True, kw_only=True):
    key: str
    kind: str
    name: str = ""
    in_service: tuple[Days, ...] = ()  # none means always
    options: dict[str, OptionValue] = {}


class Parameter(Pinned, frozen=True, kw_only=True):
    symbol: str
    unit: str
    value: float | None = None
    by_year: dict[int, float] = {}
    asset: str = ""  # none means the whole site
    pollutant: str = ""
    days: Days = Days()
    source: str = ""
    evidence_sha256: str = ""


class Calibration(Pinned, frozen=True, kw_only=True):
    day: date
    error: float = 0.0  # on the meter's error basis, positive when the meter reads high
    replaced: bool = False


class Meter(Pinned, frozen=True, kw_only=True):
    tag: str
    max_error: float  # in %, or in `unit` where the basis is absolute
    error_basis: ErrorBasis = "reading"
    range_low: float | None = None
    range_high: float | None = None
    unit: str = ""  # of the range and of an absolute error
    calibration_months: int | None = None
    calibration_days: int | None = None
    calibrations: tuple[Calibration, ...] = ()


class Installation(Pinned, frozen=True, kw_only=True):
    """The time for which one meter served a channel."""

    meter: str
    start_ms: int | None = None
    end_ms: int | None = None
    opening_reading: float | None = None
    closing_reading: float | None = None
    terms_only: bool = False  # in a trial: the meter's terms apply, but no dial was swapped


class DialReading(Pinned, frozen=True, kw_only=True):
    """A counter's opening or closing reading."""

    channel: str
    at_ms: int
    opens: bool
    value: float | None


class MeterState(Pinned, frozen=True, kw_only=True):
    """What the register said of one meter at one time."""

    meter: Meter
    installations: dict[str, tuple[Installation, ...]] = {}  # by channel key
    dials: tuple[DialReading, ...] = ()  # only those that differ from today's


class MeterChange(Pinned, frozen=True, kw_only=True):
    """A change to a meter's record that may have lifted a deduction. It moves no figure."""

    number: int
    meter: str
    removed: bool = False  # the meter is no longer in the register
    what: Message | None = None
    before: MeterState
    after: MeterState | None = None  # none where that is as good as today's


class Channel(Pinned, frozen=True, kw_only=True):
    key: str
    input: str
    unit: str
    reading: ReadingKind
    asset: str = ""  # none means the whole site
    pollutant: str = ""
    gauge: bool = False
    wraps_at: float | None = None
    max_rate: float | None = None  # the channel's unit per hour
    restarts: Literal["", "daily", "monthly"] = ""
    journal: bool = False
    other_source: str = ""  # stated in place of a meter, such as invoices
    plausible_low: float | None = None
    plausible_high: float | None = None
    tolerance_percent: float | None = None  # of a journal channel against the logger
    installations: tuple[Installation, ...] = ()
    # Other units that its files came in. A run keeps those in which a reading looks like a code.
    source_units: tuple[str, ...] = ()


class Substitution(Pinned, frozen=True, kw_only=True):
    rule: Rule
    start_ms: int
    end_ms: int
    reason: str = ""
    asset: str = ""
    target: str = ""  # channel keys, as is `channel`
    channel: str = ""
    value: float | None = None
    unit: str = ""
    reference: Days | None = None


class Waiver(Pinned, frozen=True, kw_only=True):
    """A recorded approval, such as the Board's, that lifts a check's block for some days."""

    code: str
    days: Days = Days()


class Stoppage(Pinned, frozen=True, kw_only=True):
    """A time for which the journal has an asset stopped."""

    start_ms: int
    end_ms: int | None = None  # none while it goes on
    asset: str = ""  # none means the whole plant


class OpenQuestion(Pinned, frozen=True, kw_only=True):
    """A question about a delivery that nobody has settled."""

    delivery: int
    source: str  # the file's or the logger's name
    message: Message
    channels: tuple[str, ...]
    spans: tuple[tuple[int, int], ...]


class Estimate(Pinned, frozen=True, kw_only=True):
    """The time for which a channel's source marks its readings as estimated."""

    channel: str
    spans: tuple[tuple[int, int], ...]


class Reported(Pinned, frozen=True, kw_only=True):
    """The figures that were verified for some earlier days of the year."""

    first_day: date
    last_day: date
    figures: dict[str, float]  # by symbol


class Inputs(Pinned, frozen=True, kw_only=True):
    methodology_text: str
    time_zone: str
    first_day: date
    last_day: date
    options: dict[str, OptionValue] = {}
    assets: tuple[Asset, ...] = ()
    parameters: tuple[Parameter, ...] = ()
    channels: tuple[Channel, ...] = ()
    meters: tuple[Meter, ...] = ()
    substitutions: tuple[Substitution, ...] = ()
    waivers: tuple[Waiver, ...] = ()
    questions: tuple[OpenQuestion, ...] = ()
    estimates: tuple[Estimate, ...] = ()
    carried_balance_t: float = 0.0  # zero or negative, from earlier verified periods
    # The period's days that lie in no crediting period. Those at either end are also cut off
    # from `first_day` and `last_day`; on the others no reading counts.
    uncreditable_days: tuple[Days, ...] = ()
    # These five are filled in only for a methodology whose guards or caps need them.
    stoppages: tuple[Stoppage, ...] = ()
    crediting_starts: date | None = None  # the first day of the first crediting period
    earlier_creditable_days: tuple[Days, ...] = ()  # in the year of `first_day`, before it
    earlier_forgone_days: tuple[Days, ...] = ()  # likewise: forgone, or reported elsewhere
    earlier_reported: tuple[Reported, ...] = ()  # under a version with no true-up; not yet settled
    # These two are the journal's, and are filled in only for metered emissions.
    repairs: tuple[Stoppage, ...] = ()  # downtime for recalibration or repair
    release_events: tuple[Stoppage, ...] = ()  # events at an asset that state their cause
    fingerprint_rule: int = 1  # by which these inputs are hashed; see fingerprint.py
    meter_changes: tuple[MeterChange, ...] = ()
    grid: str = ""  # a finer step than the methodology's, where the project chose one
    zone_offsets: str = ""  # of `time_zone`, as the run found them; see projects.time_zones

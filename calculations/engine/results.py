"""What a calculation found. A run stores it as JSON."""

from datetime import date
from hashlib import sha256
from typing import Any, Literal

import msgspec
from msgspec import Struct

from projects.messages import Message, in_english

# Raised whenever the same inputs could give another figure or check.
ENGINE_VERSION = "3"

Severity = Literal["warning", "blocking"]
Span = tuple[int, int]  # start and end, in milliseconds since 1970 UTC
Figures = dict[str, float | str]  # by symbol, such as "MM[flare]"; a string is a notation key


class Cure(Struct, frozen=True, omit_defaults=True):
    """Where a check is put right. Its page links there.

    `key` is a parameter's symbol, a channel's or asset's key, a meter's tag, the key of the
    channel to substitute, or a record's id. With no key, the link is to add such a record.
    """

    kind: Literal[
        "parameter", "channel", "meter", "asset", "substitution", "delivery", "meter_change"
    ]
    key: str = ""
    asset: str = ""  # that the parameter, or the channel to add, belongs to


class Event(Struct, frozen=True, array_like=True):
    """One stretch of a check's time, with its own sizes by name. "tonnes" are those at stake."""

    start_ms: int
    end_ms: int
    sizes: dict[str, float] = {}

    def __hash__(self) -> int:
        return hash((self.start_ms, self.end_ms))


class Check(Struct, frozen=True, kw_only=True):
    """One item for a person to explain or fix."""

    code: str
    severity: Severity
    message: str  # `what`, `cause` and `advice` in English, with keys for names
    channels: tuple[str, ...] = ()
    asset: str = ""
    meter: str = ""
    spans: tuple[Span, ...] = ()
    tonnes: float | None = None  # at stake, where that can be told
    waived: bool = False  # a recorded approval turned this block into a warning
    key: str = ""  # the same for as long as the facts are
    # The first release stored none of the following.
    tonnes_estimated: bool = False  # they rest on its readings, and are not its measured effect
    what: Message | None = None  # what is wrong, and its effect: all that a report prints
    cause: Message | None = None  # the likely one
    advice: Message | None = None  # what to do
    cures: tuple[Cure, ...] = ()
    # An explanation covers the sizes that it was written for: those of `events`, else `size`,
    # else every `Quantity` in `what`; and the tonnes.
    size: float | None = None  # the number that raised the check, such as the worst value
    events: tuple[Event, ...] = ()
    parts: "tuple[Check, ...]" = ()  # the items that this one groups
    topic: str = ""  # as JSON, the facts that tell it from others with the same subject


def make_check(
    code: str, severity: Severity, message: str | Message, *, facts: object = None, **subject: Any
) -> Check:
    """Keys a check by its subject, its spans and any further facts, never its words or tonnes.

    `message` says what is wrong. `subject` takes the other fields of a `Check`.
    """
    if isinstance(message, Message):
        subject["what"] = message
    if subject.get("size") is not None:
        subject["size"] = float(subject["size"])
    said = (message, subject.get("cause"), subject.get("advice"))
    text = " ".join(in_english(part) for part in said if part)
    topic = msgspec.json.encode(facts, order="deterministic").decode()
    check = Check(code=code, severity=severity, message=text, topic=topic, **subject)
    return msgspec.structs.replace(check, key=key_of(check, topic))


def key_of(check: Check, topic: str) -> str:
    facts = msgspec.Raw(topic.encode())
    identity = (check.code, check.channels, check.asset, check.meter, check.spans, facts)
    return f"{check.code}-{sha256(msgspec.json.encode(identity)).hexdigest()[:16]}"


class Correction(Struct, frozen=True, kw_only=True):
    """What a late, missing or failed calibration did to one meter's readings over one span."""

    meter: str
    kind: Literal["late", "missing", "failed"]
    channels: tuple[str, ...]
    start_ms: int
    end_ms: int
    error: float  # the one applied: in %, or in `unit` where the meter's basis is absolute
    factor: float = 1.0  # a reading becomes reading × factor + offset
    offset: float = 0.0  # in `unit`, for errors that are absolute or a share of full scale
    unit: str = ""
    tonnes: float = 0.0  # by which it lowered ER, with the earlier corrections kept

    @property
    def applied(self) -> bool:
        return self.factor != 1 or self.offset != 0


class AppliedSubstitution(Struct, frozen=True, kw_only=True):
    rule: str
    start_ms: int
    end_ms: int
    reason: str
    asset: str
    channels: tuple[str, ...]  # those filled, replaced or excluded
    spans: tuple[Span, ...]  # where it took effect
    description: str  # with the value, limit or efficiency that was used
    tonnes: float = 0.0  # by which it raised ER, with the earlier substitutions kept
    what: Message | None = None  # the description, to show in the reader's language


class Completeness(Struct, frozen=True, kw_only=True):
    """The hours for which a channel was needed, by the origin of its values."""

    channel: str
    needed_h: float
    measured_h: float
    corrected_h: float
    substituted_h: float
    missing_h: float

    @property
    def percent(self) -> float:
        """The share of the time needed for which the channel's own readings were used."""
        read_h = self.measured_h + self.corrected_h
        return 100 * read_h / self.needed_h if self.needed_h else 100.0


class Loss(Struct, frozen=True, kw_only=True):
    """Tonnes that the project would have earned but for one cause."""

    cause: str  # "gaps", "calibration", or one that the methodology names, such as "cold_flare"
    label: str
    tonnes: float
    estimated: bool = False
    months: dict[str, float] = {}


class AssetUncertainty(Struct, frozen=True, kw_only=True):
    """Of one asset's emissions in one year, in their unit."""

    asset: str
    year: str
    expanded: float
    tolerance: float


class Results(Struct, frozen=True, kw_only=True):
    format: int = 1
    engine_version: str = ENGINE_VERSION
    first_day: date
    last_day: date
    years: dict[str, Figures]
    months: dict[str, Figures] = {}
    total: Figures = {}
    claimable: int | None = None  # an inventory claims nothing, and has no months or total
    claim_by_year: dict[str, int] = {}
    balance_in_t: float = 0.0  # zero or negative, as is the balance carried out
    balance_out_t: float = 0.0
    checks: tuple[Check, ...] = ()
    corrections: tuple[Correction, ...] = ()
    substitutions: tuple[AppliedSubstitution, ...] = ()
    completeness: tuple[Completeness, ...] = ()
    losses: tuple[Loss, ...] = ()
    uncertainties: tuple[AssetUncertainty, ...] = ()  # where the methodology sets a tolerance

    @property
    def blocked(self) -> bool:
        return any(check.severity == "blocking" for check in self.checks)


def contract_json(results: Results) -> dict[str, Any]:
    """What `mrv calculate --json` and `mrv replay --json` print."""
    checks = msgspec.to_builtins(results.checks)
    if results.claimable is None and not results.total:
        return {"years": results.years, "checks": checks}
    if results.claimable is None:
        spans = {"months": results.months, "years": results.years, "total": results.total}
        return spans | {"checks": checks}
    return {
        "months": results.months,
        "years": results.years,
        "total": results.total,
        "claimable": results.claimable,
        "claim_by_year": results.claim_by_year,
        "checks": checks,
    }

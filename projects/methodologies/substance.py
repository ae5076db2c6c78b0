"""What in a methodology bears on numbers and checks, as a hash.

Stored fingerprints rest on it, so a text must give the same hash in every later release. A value
that equals its default is left out, so a new declaration with a default changes no hash. Never
rename a declaration, change its default, or add a released one to the lists below.
"""

import re
from functools import cache, lru_cache
from hashlib import sha256
from typing import Any

import msgspec
from msgspec import Struct

from projects.methodologies.declarations import Check, Input, Parameter, Pollutant, Table
from projects.methodologies.loading import parse
from projects.methodologies.methodology import MethodologyFile
from projects.methodologies.obligations import Features, MethaneFromPower

# In any table, these keys hold words for people.
PROSE = frozenset(
    {"label", "help", "title", "text", "message", "source", "qa", "summary", "description"}
    | {"changes", "edition", "frequency", "cause", "advice", "short_label"}
)
# In any table, these say how something is printed.
NOTATION = frozenset({"written", "number"})
# The engine never reads these.
NOT_CALCULATED: dict[type, frozenset[str]] = {
    MethodologyFile: frozenset(
        {"key", "version", "include", "parts", "based_on", "headline", "notes"}
        | {"succeeds", "retention", "materiality", "sources", "eligibility", "purpose"}
    ),
    Features: frozenset(
        {"investment_analysis", "renewal", "ratio_bands", "tier_guide"}
        | {"emissions", "facility_reports", "nfr_export"}
    ),
    Input: frozenset({"units"}),
    Parameter: frozenset({"monitored"}),
    Pollutant: frozenset({"group", "shown_unit", "formerly"}),
    Table: frozenset({"references"}),
    MethaneFromPower: frozenset({"equations"}),
}
FORMULAS = frozenset({"formula", "condition", "when", "at_stake"})
TOKEN = re.compile(r"""'[^']*'|"[^"]*"|#.*|[\w.]+|\S""")


@lru_cache(maxsize=32)
def substance_hash(text: str) -> str:
    """Raises MethodologyError for a text that cannot be read."""
    methodology = parse(text)
    substance = _of_table(methodology, MethodologyFile)
    # Of the duties, the engine reads only the one that limits the time between calibrations.
    substance.pop("duties", None)
    if duty := methodology.duties.get(methodology.guards.calibration_duty):
        substance["duties"] = [duty.months, duty.days]
    return sha256(msgspec.json.encode(substance, order="sorted")).hexdigest()


def _of_table(table: Struct, kind: type[Struct]) -> dict[str, Any]:
    left_out = PROSE | NOTATION | NOT_CALCULATED.get(kind, frozenset())
    substance = {}
    for field in _fields(kind):
        if field.name in left_out:
            continue
        value = _of_field(kind, field.name, getattr(table, field.name))
        has_factory = field.default_factory is not msgspec.NODEFAULT
        default = field.default_factory() if has_factory else field.default
        if field.required or value != _of_field(kind, field.name, default):
            substance[field.name] = value
    return substance


def _of_field(kind: type[Struct], name: str, value: Any) -> Any:
    if name in FORMULAS and isinstance(value, str):
        return [token for token in TOKEN.findall(value) if not token.startswith("#")]
    if (kind, name) == (Check, "waiver"):
        return bool(value)  # its words only name the approval
    if (kind, name) == (Table, "columns"):
        return list(value.items())  # their order says which cell is which
    return _of_value(value)


def _of_value(value: Any) -> Any:
    if isinstance(value, Struct):
        return _of_table(value, type(value))
    if isinstance(value, dict):
        return {key: _of_value(each) for key, each in value.items()}
    if isinstance(value, tuple | list):
        return [_of_value(each) for each in value]
    return value


@cache
def _fields(kind: type[Struct]) -> tuple[msgspec.structs.FieldInfo, ...]:
    return msgspec.structs.fields(kind)

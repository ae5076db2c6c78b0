"""project.toml, as typed tables. An unknown key is an error that suggests the nearest known."""

import tomllib
from datetime import date, datetime
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Struct, field

from monitoring.readers.encodings import detect_encoding
from monitoring.readers.settings import DateOrder, DecimalMark, StampSide
from projects import methodologies
from projects.errors import Refusal, unknown
from projects.methodologies.declarations import OptionValue
from projects.services.plant import refusing_misfits
from projects.toml_keys import key_faults

Moment = Annotated[datetime, msgspec.Meta(tz=True)]


class Entry(Struct, frozen=True, kw_only=True):
    def given(self, *leaving_out: str) -> dict[str, Any]:
        pairs = msgspec.structs.asdict(self).items()
        return {key: value for key, value in pairs if key not in leaving_out and value is not None}


class Dated(Entry, frozen=True, kw_only=True):
    first_day: date | None = field(name="from", default=None)
    last_day: date | None = field(name="to", default=None)


class AssetEntry(Entry, frozen=True, kw_only=True):
    key: str
    kind: str
    name: str = ""
    in_service: list[Dated] = []
    options: dict[str, OptionValue] = {}  # written beside the other keys


class ParameterEntry(Dated, frozen=True, kw_only=True):
    symbol: str
    unit: str
    value: float | None = None
    by_year: dict[str, float] = {}
    source: str = ""
    asset: str = ""
    pollutant: str = ""


class CalibrationEntry(Entry, frozen=True, kw_only=True):
    day: date = field(name="date")
    error: float | None = None
    replaced: bool = False
    laboratory: str = ""
    certificate_number: str = ""
    certificate: str = ""  # a path in the folder


class InstallationEntry(Entry, frozen=True, kw_only=True):
    channel: str
    start: Moment | None = None
    end: Moment | None = None
    opening_reading: float | None = None
    closing_reading: float | None = None


class MeterEntry(Entry, frozen=True, kw_only=True):
    tag: str
    max_error: float
    calibration_months: int | None = None
    calibration_days: int | None = None
    calibrations: list[CalibrationEntry] = []
    error_basis: Literal["reading", "full_scale", "absolute"] = "reading"
    range_low: float | None = None
    range_high: float | None = None
    unit: str = ""
    type: str = ""
    maker: str = ""
    serial_number: str = ""
    location: str = ""
    uncertainty_class: str = ""
    replaced_when_due: bool = False
    is_replacement: bool = False  # so it may have the tag of an earlier meter
    installations: list[InstallationEntry] = []


class ChannelEntry(Entry, frozen=True, kw_only=True):
    key: str
    input: str
    unit: str
    reading: Literal["level", "rate", "amount", "counter"]
    name: str = ""
    asset: str = ""
    meter: str = ""
    pollutant: str = ""
    gauge: bool = False
    wraps_at: float | None = None
    max_rate: float | None = None
    restarts: Literal["", "daily", "monthly"] = ""
    journal: bool = False
    hand_interval: str = field(name="interval", default="")
    hand_stamps: StampSide = field(name="stamps", default="start")
    tolerance_percent: float | None = None
    plausible_low: float | None = None
    plausible_high: float | None = None
    other_source: str = ""


class SubstitutionEntry(Dated, frozen=True, kw_only=True):
    rule: str
    reason: str
    asset: str = ""
    target: str = ""
    channel: str = ""
    value: float | None = None
    unit: str = ""
    reference: Dated = Dated()
    start: Moment | None = None  # with `end`, in place of whole days
    end: Moment | None = None


class StoppageEntry(Entry, frozen=True, kw_only=True):
    title: str
    start: Moment
    end: Moment | None = None
    asset: str = ""
    kind: Literal["event", "emergency", "inspection", "maintenance", "calibration"] = "event"
    text: str = ""


class ApprovalEntry(Entry, frozen=True, kw_only=True):
    check: str
    first_day: date = field(name="from")
    last_day: date = field(name="to")
    decision: str
    evidence: str  # a path in the folder


class EarlierVersionEntry(Entry, frozen=True, kw_only=True):
    methodology_version: str | int
    last_day: date = field(name="to")
    methodology: str = ""  # by default the project's


class FileEntry(Entry, frozen=True, kw_only=True):
    path: str
    interval: str = ""
    stamps: StampSide = "start"
    columns: dict[str, str] = {}
    time_zone: str | None = None
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    units: dict[str, str] = {}
    marks: dict[str, Literal["good", "estimated", "bad"]] = {}


class Description(Entry, frozen=True, kw_only=True):
    format: Literal[1]
    slug: str
    name: str
    methodology: str
    methodology_version: str | int | None = None
    grid: str = ""
    time_zone: str
    crediting_period: Dated | list[Dated] = []
    reference_number: str = ""
    host_country: str = ""
    participants: str = ""
    location: str = ""
    end_of_operation: date | None = None
    estimate: dict[str, float] = {}
    options: dict[str, OptionValue] = {}
    asset: list[AssetEntry] = []
    parameter: list[ParameterEntry] = []
    meter: list[MeterEntry] = []
    channel: list[ChannelEntry] = []
    substitution: list[SubstitutionEntry] = []
    stoppage: list[StoppageEntry] = []
    event: list[StoppageEntry] = []  # that stopped nothing
    approval: list[ApprovalEntry] = []
    earlier_version: list[EarlierVersionEntry] = []
    file: list[FileEntry] = []


def parse_description(content: bytes) -> Description:
    try:
        data = tomllib.loads(content.decode(detect_encoding(content)).lstrip("\ufeff"))
    except (UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        raise Refusal(f"It is not valid TOML: {error}.") from error
    if isinstance(data.get("asset"), list):
        data["asset"] = [_options_apart(each, data.get("methodology")) for each in data["asset"]]
    if faults := list(key_faults(data, msgspec.inspect.type_info(Description))):
        raise Refusal(" ".join(faults))
    return msgspec.convert(data, Description)


def _options_apart(asset: Any, methodology_key: Any) -> Any:
    if not isinstance(asset, dict):
        return asset
    with refusing_misfits():
        versions = methodologies.versions(str(methodology_key))
    # The project's own version refuses an option of another version when the asset is saved.
    kinds = [each.asset_kinds.get(str(asset.get("kind"))) for each in versions]
    known = dict.fromkeys(key for kind in kinds if kind for key in kind.options)
    own = [key for key in AssetEntry.__struct_fields__ if key != "options"]
    options = {key: value for key, value in asset.items() if key not in own}
    if any(kinds) and (odd := [key for key in options if key not in known]):
        raise Refusal(f"asset {asset.get('key')}: {unknown('key', odd[0], [*own, *known])}")
    return {key: asset[key] for key in own if key in asset} | {"options": options}

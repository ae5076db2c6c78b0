from typing import Any

from msgspec import Struct

FORMAT = 1
MANIFEST = "manifest.json"
REPORT, WORKBOOK, METHODOLOGY = "report.pdf", "workbook.xlsx", "methodology.toml"
INPUTS, RESULTS, DELIVERIES = "inputs.json", "results.json", "deliveries.json"
AUDIT_TRAIL = "audit-trail.jsonl"


class PackedDelivery(Struct, frozen=True, kw_only=True):
    id: int
    original: str  # its member of the pack
    settings: dict[str, Any]
    recipe: dict[str, Any]
    replaces: bool
    readings_sha256: str


class Manifest(Struct, frozen=True, kw_only=True):
    format: int = FORMAT
    engine_version: str
    project: str
    status: str  # draft, approved or verified
    fingerprint: str
    audit_head: str  # the hash of the last line of the audit trail
    channel_ids: dict[str, int]
    counter_spans: dict[str, tuple[int, int]]  # the first and last reading that bear on the period
    files: dict[str, str]  # the SHA-256 of every other member

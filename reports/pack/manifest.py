from typing import Any

from msgspec import Struct

FIRST_FORMAT, FORMAT = 1, 2
MANIFEST = "manifest.json"
REPORT, WORKBOOK, METHODOLOGY = "report.pdf", "workbook.xlsx", "methodology.toml"
INPUTS, RESULTS, DELIVERIES = "inputs.json", "results.json", "deliveries.json"
AUDIT_TRAIL = "audit-trail.jsonl"
README, CLAIM = "README.txt", "claim.json"
STATEMENT = "verification-statement.pdf"  # only where the report names one
# Every pack of format 2 has these, and besides them only originals, certificates and evidence.
NAMED = (README, REPORT, WORKBOOK, METHODOLOGY, INPUTS, RESULTS, CLAIM, DELIVERIES, AUDIT_TRAIL)

# Replay compares this text, so it is part of the format.
README_TEXT = """This is a Firedamp evidence pack. To check it and calculate it again from the
original files, with no database: mrv replay PACK.zip

manifest.json      the SHA-256 of every other file, and the calculation's fingerprint
report.pdf         the report; sealed where it is approved or verified
verification-statement.pdf
                   the verifier's sealed statement, if the report names one
workbook.xlsx      the calculation as live formulas
methodology.toml   the equations
inputs.json        assets, channels, meters, calibrations, parameters and substitutions
results.json       every figure and check
claim.json         what the report claims, and how that follows from what is claimable
deliveries.json    how each original is read
originals/         the loggers' files and posts, and the journal's readings, byte for byte
certificates/      of the calibrations that bear on the period
evidence/          for parameters, substitutions, explanations, findings and the plan
audit-trail.jsonl  one event a line, up to the head that the report prints; each begins with the
                   SHA-256 of the line before it
"""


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

"""Which certificates and other evidence belong to a report, by the audit trail at its signature.

Writing a pack and replaying it use this same rule, so a file cannot be left out unnoticed. Asking
for more here would fail the packs that exist, and so needs a new format of pack.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from datetime import datetime
from typing import NamedTuple

from calculations.engine.inputs import Inputs
from monitoring.instants import to_ms
from monitoring.models.substitutions import APPLIED
from reports.pack.trail import Record, Records

STORED_FILE = "projects.storedfile"
_OF_THE_WHOLE_PROJECT = (
    "calculations.waiver",
    "projects.absentsource",
    "projects.eligibilitystatement",
    "projects.renewal",
)


class Cited(NamedTuple):
    """What a report names besides its calculation."""

    period_id: int | None = None
    explanation_ids: Collection[int] = ()
    plan_revisions: Collection[int] = ()  # their numbers
    elsewhere_ids: Collection[int] = ()

    @classmethod
    def by_submission(cls, records: Records, submission: Record) -> "Cited":
        return cls(
            records.get("reports.report", submission["report_id"])["period_id"],
            submission["explanation_ids"],
            submission["plan_revisions"],
            submission.get("elsewhere_ids", ()),
        )


def member_name(folder: str, file_id: int, name: str) -> str:
    """Return it without the characters that some systems cannot unpack."""
    plain = re.sub(r'[<>:"|?*]', "_", name)[-80:]
    return f"{folder}/{file_id}-{plain}"


def original_name(kind: str, delivery_id: int) -> str:
    """Return the member that holds a delivery which came as JSON, not as a file."""
    return f"originals/{kind}/{delivery_id}.json"


def evidence_members(
    records: Records, inputs: Inputs, channel_ids: Mapping[str, int], cited: Cited
) -> dict[str, Record]:
    """Return the stored files by their names in the pack."""
    by_folder = {
        "certificates": _certificates(records, inputs, channel_ids),
        "evidence": _other_evidence(records, inputs, cited),
    }
    members = {}
    for folder, file_ids in by_folder.items():
        for file_id in filter(None, file_ids):
            file = records.get(STORED_FILE, file_id)
            members[member_name(folder, file_id, file["name"])] = file
    return members


def _certificates(
    records: Records, inputs: Inputs, channel_ids: Mapping[str, int]
) -> Iterator[int | None]:
    """Yield the one filed last for each calibration that the calculation pinned."""
    days_by_meter = {
        m.tag: [each.day.isoformat() for each in m.calibrations] for m in inputs.meters
    }
    days_by_channel = {
        channel_ids[channel.key]: [
            day for each in channel.installations for day in days_by_meter[each.meter]
        ]
        for channel in inputs.channels
    }
    pinned = {
        (installation["meter_id"], day)
        for installation in records.all("monitoring.installation")
        for day in days_by_channel.get(installation["channel_id"], ())
    }
    filed = {c["calibration_id"]: c["file_id"] for c in records.all("monitoring.certificate")}
    for calibration in records.calibrations_in_force():
        if (calibration["meter_id"], calibration["day"]) in pinned:
            yield filed.get(calibration["id"])


def _other_evidence(records: Records, inputs: Inputs, cited: Cited) -> Iterator[int | None]:
    hashes = {each.evidence_sha256 for each in inputs.parameters}
    yield from (file["id"] for file in records.all(STORED_FILE) if file["sha256"] in hashes)
    holders = [
        *_substitutions(records, inputs),
        *(records.get("calculations.explanation", pk) for pk in cited.explanation_ids),
        *(records.get("monitoring.spanreportedelsewhere", pk) for pk in cited.elsewhere_ids),
        *(record for record_type in _OF_THE_WHOLE_PROJECT for record in records.all(record_type)),
    ]
    yield from (record.get("evidence_id") for record in holders)
    for revision in records.all("projects.planrevision"):
        if revision["number"] in cited.plan_revisions:
            yield revision["document_id"]
    findings = _finding_ids(records, inputs, cited.period_id)
    for attachment in records.all("reports.findingattachment"):
        message = records.get("reports.findingmessage", attachment["message_id"])
        if message["finding_id"] in findings:
            yield attachment["file_id"]


def _substitutions(records: Records, inputs: Inputs) -> Iterator[Record]:
    pinned = {(each.rule, each.start_ms) for each in inputs.substitutions}
    for each in records.all("monitoring.substitution"):
        start_ms = to_ms(datetime.fromisoformat(each["start"]))
        if each["state"] in APPLIED and (each["rule"], start_ms) in pinned:
            yield each


def _finding_ids(records: Records, inputs: Inputs, period_id: int | None) -> set[int]:
    """Return the period's own findings, and the forward actions of the periods before it."""
    if period_id is None:
        return set()
    periods = records.all("monitoring.monitoringperiod")
    earlier = {each["id"] for each in periods if each["last_day"] < inputs.first_day.isoformat()}
    return {
        each["id"]
        for each in records.all("reports.finding")
        if each["period_id"] == period_id
        or (each["kind"] == "FAR" and each["period_id"] in earlier)
    }

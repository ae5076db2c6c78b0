"""Ties the members of a pack of format 2 to its audit trail, which the sealed PDF vouches for."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256

import msgspec

from calculations.engine.inputs import Inputs
from calculations.engine.results import Results
from projects.services.audit import recorded_form
from reports.claims import ClaimTerms
from reports.pack import manifest as members
from reports.pack.comparing import agree
from reports.pack.evidence import STORED_FILE, Cited, evidence_members, member_name, original_name
from reports.pack.manifest import Manifest, PackedDelivery
from reports.pack.trail import Record, Records


def signed_terms(records: Records, submission: Record) -> ClaimTerms:
    is_restated = records.get("reports.report", submission["report_id"])["restatement"] > 0
    restated = records.get("reports.submission", submission["previous_id"])
    return ClaimTerms(
        forgone=bool(submission["forgone_reason"]),
        restated_standing_t=restated["standing_t"] if is_restated else None,
        owed_t=submission["balance_in_t"] if is_restated else 0.0,
    )


@dataclass(frozen=True)
class Ties:
    read: Callable[[str], bytes]
    manifest: Manifest
    inputs: Inputs
    records: Records
    submission: Record  # empty for a draft

    @cached_property
    def _run(self) -> Record:
        return self.records.get("calculations.run", self.submission.get("run_id"))

    def faults(self, deliveries: list[PackedDelivery], stated: Results) -> Iterator[str]:
        if self.read(members.README) != members.README_TEXT.encode():
            yield f"{members.README} is not the one that Firedamp writes."
        if self.manifest.project not in (p["slug"] for p in self.records.all("projects.project")):
            yield "The manifest names another project than the audit trail."
        if self.manifest.engine_version != stated.engine_version:
            yield f"The manifest names another engine than {members.RESULTS}."
        if self.submission:
            yield from self._run_faults(stated)
        for delivery in deliveries:
            yield from self._delivery_faults(delivery)
        yield from self._evidence_faults({each.original for each in deliveries})

    @property
    def results_are_as_signed(self) -> bool:
        """Return whether they are so to the letter, wording included."""
        return self._is_as_recorded(members.RESULTS, "stored_results")

    def _is_as_recorded(self, member: str, field: str) -> bool:
        stored = msgspec.json.format(self.read(member), indent=-1).decode()
        return bool(recorded_form(stored) == self._run.get(field))

    def _run_faults(self, stated: Results) -> Iterator[str]:
        run = self._run
        if not self._is_as_recorded(members.INPUTS, "stored_inputs"):
            yield f"{members.INPUTS} is not the one that the audit trail recorded."
        if self.manifest.channel_ids != run["channel_ids"]:
            yield "The manifest names other channels than the audit trail."
        if stated.engine_version != run["engine_version"]:
            yield f"Engine {run['engine_version']} made the signed calculation, not the one named."
        if not agree(stated.claimable, run["claimable_t"]):
            yield f"{run['claimable_t']} t were signed as claimable, not {stated.claimable} t."

    def _delivery_faults(self, delivery: PackedDelivery) -> Iterator[str]:
        recorded = self.records.get("monitoring.delivery", delivery.id)
        if not recorded:
            return  # reported with the readings' hash
        for field in ("settings", "recipe", "replaces"):
            if recorded_form(getattr(delivery, field)) != recorded[field]:
                yield f"{delivery.original} is not read as the audit trail recorded ({field})."
        content = self.read(delivery.original)
        if file := self.records.get(STORED_FILE, recorded["file_id"]):
            name = member_name("originals", file["id"], file["name"])
            is_same = sha256(content).hexdigest() == file["sha256"]
        else:
            name = original_name(recorded["kind"], delivery.id)
            is_same = recorded_form(content.decode(errors="replace")) == recorded["payload"]
        if not is_same or delivery.original != name:
            yield f"{delivery.original} is not the original that the audit trail recorded."

    def _evidence_faults(self, originals: set[str]) -> Iterator[str]:
        """A draft may hold any file that the trail knows, as no signature says what it cites."""
        cited = Cited.by_submission(self.records, self.submission) if self.submission else Cited()
        due = evidence_members(self.records, self.inputs, self.manifest.channel_ids, cited)
        allowed = dict(due)
        if not self.submission:
            for file in self.records.all(STORED_FILE):
                allowed[member_name("evidence", file["id"], file["name"])] = file
        for name in due:
            if name not in self.manifest.files:
                yield f"{name} is missing, although the audit trail has it for this report."
        for name, digest in self.manifest.files.items():
            if name in originals or name in (*members.NAMED, members.STATEMENT):
                continue
            if name not in allowed:
                yield f"{name} is no part of this report, by the audit trail."
            elif digest != allowed[name]["sha256"]:
                yield f"{name} is not the file that the audit trail recorded."

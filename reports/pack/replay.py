"""Checks a pack and calculates it again from its original files. It needs no database."""

import zipfile
import zlib
from collections import Counter, defaultdict
from dataclasses import replace
from hashlib import sha256
from zipfile import ZipFile

import msgspec
from msgspec.structs import astuple

from calculations.engine.calculation import Calculation, calculate
from calculations.engine.errors import CalculationError
from calculations.engine.fingerprint import fingerprint
from calculations.engine.results import ENGINE_VERSION, Results
from calculations.engine.storage import load_inputs, load_results
from calculations.engine.unpinned_zones import possible_inputs
from monitoring.instants import EARLIEST_MS, LATEST_MS
from monitoring.packing import digest
from monitoring.precedence import joined, prevailing
from monitoring.readings import Readings
from monitoring.recipes import from_original
from projects.errors import Refusal
from reports.claims import Claim, ClaimTerms, claim_of
from reports.pack import manifest as members
from reports.pack.comparing import TOLERANCE, agree, detail_faults, figure_faults
from reports.pack.manifest import Manifest, PackedDelivery
from reports.pack.ties import Ties, signed_terms
from reports.pack.trail import Record, Trail
from reports.pack.workbook_check import workbook_faults
from reports.pdf.reading import PdfFacts, read_pdf

__all__ = ["LARGEST_MEMBER_BYTES", "TOLERANCE", "Replay"]

LARGEST_MEMBER_BYTES = 2**31
_REQUIRED_IN_FIRST_FORMAT = (
    members.REPORT,
    members.METHODOLOGY,
    members.INPUTS,
    members.RESULTS,
    members.DELIVERIES,
    members.AUDIT_TRAIL,
)


class Replay:
    """Raises `Refusal` for what is no pack at all. Anything else that is wrong is in `faults`."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.faults: list[str] = []
        self.notes: list[str] = []  # differences that are no fault of the pack
        self.results: Results | None = None
        self.claim: Claim | None = None
        self.pdf = PdfFacts()
        self.manifest = self._manifest()
        self._check_hashes()
        try:
            self._replay()
        except (CalculationError, msgspec.DecodeError, Refusal) as error:
            self.faults.append(f"The pack cannot be calculated: {error}")
        except (LookupError, TypeError, ValueError) as error:  # an altered record can be anything
            self.faults.append(f"The files of the pack do not fit each other ({error!r}).")

    @property
    def is_signed(self) -> bool:
        return self.manifest.status != "draft"

    @property
    def is_first_format(self) -> bool:
        return self.manifest.format == members.FIRST_FORMAT

    @property
    def not_proven(self) -> list[str]:
        """Return what a replay without faults still leaves open."""
        limits = ["that the original readings, the certificates and the other evidence are true"]
        if self.is_signed:
            limits += [
                "that the seal belongs to whom it names: compare its certificate's SHA-256 with "
                "one that the project gave you another way",
                "that the report was not returned or restated after it was sealed",
            ]
        else:
            limits.append(
                "who made this pack, or that its PDF and its claim follow the project's records: "
                "a draft is not sealed"
            )
        if self.is_first_format:
            limits.append(
                "that the checks, the workbook, the certificates and the other evidence are those "
                "that were signed: format 1 does not tie them to the seal, so ask for a new export"
            )
        elif not self.pdf.workbook_sha256:
            limits.append(
                "that the workbook is sound beyond the values of its results: the PDF was sealed "
                "without it"
            )
        return limits

    def _replay(self) -> None:
        self.inputs = load_inputs(self._read(members.INPUTS))
        self.pdf = read_pdf(self._read(members.REPORT)) or PdfFacts()
        deliveries = msgspec.json.decode(self._read(members.DELIVERIES), type=list[PackedDelivery])
        stated = load_results(self._read(members.RESULTS))
        trail = Trail(self._read(members.AUDIT_TRAIL))
        self._check_report()
        self._check_statement()
        self._check_audit_trail(trail, deliveries)
        records = trail.records(self.pdf.audit_head)
        submission = records.last_submission_of(self.manifest.fingerprint) if self.is_signed else {}
        ties = Ties(self._read, self.manifest, self.inputs, records, submission)
        if not self.is_first_format:
            if self.is_signed and not submission:
                self.faults.append(f"{members.AUDIT_TRAIL} has no submission of this calculation.")
            self.faults += ties.faults(deliveries, stated)
        calculation = self._calculate(deliveries)
        same_figures = self._check_figures(stated, calculation)
        terms = signed_terms(records, submission) if submission else None
        self.claim = self._replayed_claim(calculation, terms)
        # Other figures would only be listed again, cell by cell.
        if same_figures and not self.is_first_format:
            self._check_claim(submission)
            self._check_details(stated, calculation.results, ties)
            workbook = self._read(members.WORKBOOK)
            self.faults += workbook_faults(workbook, calculation.results, self.claim)

    def _read(self, name: str) -> bytes:
        try:
            if self.archive.getinfo(name).file_size > LARGEST_MEMBER_BYTES:
                raise Refusal(f"{name} is larger than 2 GB.")
            return self.archive.read(name)
        except KeyError:
            raise Refusal(f"{name} is missing.") from None
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise Refusal(f"{name} is damaged ({error}).") from error

    def _manifest(self) -> Manifest:
        try:
            fields = msgspec.json.decode(self._read(members.MANIFEST), type=dict)
            if fields.get("format") not in (members.FIRST_FORMAT, members.FORMAT):
                raise Refusal(f"its format is {fields.get('format')}; install a newer Firedamp.")
            return msgspec.convert(fields, Manifest)
        except (msgspec.DecodeError, Refusal) as error:
            raise Refusal(f"This is no evidence pack that can be read: {error}") from error

    def _check_hashes(self) -> None:
        listed = self.manifest.files
        present = Counter(each.filename for each in self.archive.infolist() if not each.is_dir())
        required = _REQUIRED_IN_FIRST_FORMAT if self.is_first_format else members.NAMED
        for name in dict.fromkeys([*listed, *required, *present]):
            try:
                if present[name] > 1:
                    self.faults.append(f"{name} is in the pack twice.")
                if name != members.MANIFEST and sha256(self._read(name)).hexdigest() != listed.get(
                    name
                ):
                    self.faults.append(
                        f"{name} does not match its hash in the manifest."
                        if name in listed
                        else f"{name} is not in the manifest."
                    )
            except Refusal as refusal:
                self.faults.append(str(refusal))

    def _check_report(self) -> None:
        if self._read(members.METHODOLOGY) != self.inputs.methodology_text.encode():
            self.faults.append(f"{members.METHODOLOGY} is not the methodology in {members.INPUTS}.")
        if (self.pdf.fingerprint, self.pdf.status) != (
            self.manifest.fingerprint,
            self.manifest.status,
        ):
            self.faults.append(
                f"{members.REPORT} names another calculation or status than the manifest."
            )
        if self.pdf.status != "draft" and not self.pdf.seal_intact:
            self.faults.append(f"The seal of {members.REPORT} is missing or broken.")
        named = self.pdf.workbook_sha256
        if named and sha256(self._read(members.WORKBOOK)).hexdigest() != named:
            self.faults.append(f"{members.WORKBOOK} is not the one that {members.REPORT} names.")
        if self.is_first_format and self.pdf.pack_format:
            self.faults.append(
                f"{members.REPORT} was issued for format {self.pdf.pack_format}, but the manifest "
                "names format 1, of which less is checked."
            )

    def _check_statement(self) -> None:
        named, listed = self.pdf.statement_sha256, self.manifest.files.get(members.STATEMENT)
        if named and not listed:
            self.faults.append(
                f"{members.STATEMENT} is missing, although {members.REPORT} names it."
            )
        elif listed and listed != named:
            self.faults.append(f"{members.STATEMENT} is not the one that {members.REPORT} names.")

    def _check_audit_trail(self, trail: Trail, deliveries: list[PackedDelivery]) -> None:
        self.faults += [
            f"{members.AUDIT_TRAIL}, line {number}, does not follow from the line before it."
            for number in trail.broken_lines
        ]
        # The first format went on past the report's head, with lines that no seal covers.
        heads = trail.hashes if self.is_first_format else [trail.head]
        if trail.head != self.manifest.audit_head or self.pdf.audit_head not in heads:
            self.faults.append(
                f"{members.AUDIT_TRAIL} does not lead to the head that the report and the "
                f"manifest name."
            )
        records = trail.records()
        for each in deliveries:
            recorded = records.get("monitoring.delivery", each.id)
            if recorded.get("readings_sha256") != each.readings_sha256:
                self.faults.append(
                    f"{each.original} is not the delivery that the audit trail recorded."
                )

    def _readings(self, deliveries: list[PackedDelivery]) -> dict[str, Readings]:
        parts: dict[int, list[Readings]] = defaultdict(list)
        for each in deliveries:
            try:
                found = from_original(self._read(each.original), each.settings, each.recipe)
            except (ValueError, KeyError, Refusal) as error:
                self.faults.append(f"{each.original} cannot be read again: {error}")
                continue
            if digest(found) != each.readings_sha256:
                self.faults.append(f"{each.original} does not give the readings that were stored.")
            for channel_id, own in found.items():
                parts[channel_id].append(replace(own, delivery_ids=own.delivery_ids + each.id))
        replacing, readings = [each.id for each in deliveries if each.replaces], {}
        for key, channel_id in self.manifest.channel_ids.items():
            own = prevailing(joined(parts[channel_id]), replacing)
            first_ms, last_ms = self.manifest.counter_spans.get(key, (EARLIEST_MS, LATEST_MS))
            readings[key] = own[(own.start_ms >= first_ms) & (own.start_ms <= last_ms)]
        return readings

    def _calculate(self, deliveries: list[PackedDelivery]) -> Calculation:
        readings = self._readings(deliveries)
        for inputs in possible_inputs(self.inputs):
            if fingerprint(inputs, readings) == self.manifest.fingerprint:
                self.inputs = inputs
                break
        else:
            self.faults.append(
                f"{members.INPUTS} and the originals do not give the pack's fingerprint."
            )
        calculation = calculate(self.inputs, readings)
        self.results = calculation.results
        return calculation

    def _check_figures(self, stated: Results, calculation: Calculation) -> bool:
        differences = figure_faults(stated, calculation.results)
        if differences and not self.faults and self.manifest.engine_version != ENGINE_VERSION:
            self.faults.append(self._engine_difference(stated, calculation))
        self.faults += differences
        return not differences

    def _engine_difference(self, stated: Results, calculation: Calculation) -> str:
        then, symbol = self.manifest.engine_version, calculation.methodology.claim
        text = f"Engine {ENGINE_VERSION} gives other figures from these inputs than engine {then}."
        then_t, now_t = (each.total.get(symbol) for each in (stated, calculation.results))
        if isinstance(then_t, float) and isinstance(now_t, float):
            text += (
                f" {symbol} was {then_t:,.2f} t and is now {now_t:,.2f} t, a difference of "
                f"{now_t - then_t:+,.2f} t."
            )
        return f"{text} If a fault in the engine was corrected, the report needs a restatement."

    def _replayed_claim(self, calculation: Calculation, terms: ClaimTerms | None) -> Claim | None:
        """A draft has no signed terms, so it is taken at its word."""
        if terms is None and not self.is_first_format and (stated := self._stated_claim()):
            terms = stated.terms
        symbol, results = calculation.methodology.claim, calculation.results
        return claim_of(results, float(results.total[symbol]), terms) if symbol and terms else None

    def _stated_claim(self) -> Claim | None:
        claim: Claim | None = msgspec.json.decode(self._read(members.CLAIM), type=Claim | None)
        return claim

    def _check_claim(self, submission: Record) -> None:
        stated, found = self._stated_claim(), self.claim
        claimed = found.claimed if found else None
        if submission and submission["claim_t"] != claimed:
            self.faults.append(f"{submission['claim_t']} t were signed, but {claimed} t follow.")
        if stated and found:
            is_same = all(map(agree, astuple(stated), astuple(found)))
        else:
            is_same = stated is found
        if not is_same:
            self.faults.append(f"{members.CLAIM} is not the claim of {claimed} t that follows.")

    def _check_details(self, stated: Results, found: Results, ties: Ties) -> None:
        differences = detail_faults(stated, found, self.inputs.time_zone)
        is_vouched_for = ties.results_are_as_signed or not self.is_signed
        if is_vouched_for and stated.engine_version != ENGINE_VERSION:
            # Another engine may well check for other things. A draft is taken at its word.
            engines = f"By engine {ENGINE_VERSION}, unlike engine {stated.engine_version}"
            self.notes += [f"{engines}: {each}" for each in differences]
            return
        self.faults += differences
        if ties.submission and not differences and not ties.results_are_as_signed:
            self.notes.append(
                f"The wording of {members.RESULTS} is not the one that was signed. "
                f"Read the checks in {members.REPORT}."
            )

"""Checks a pack and calculates it again from its original files. It needs no database."""

import math
import zipfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from hashlib import sha256
from zipfile import ZipFile

import msgspec

from calculations.engine.calculation import calculate
from calculations.engine.errors import CalculationError
from calculations.engine.fingerprint import fingerprint
from calculations.engine.results import Results
from calculations.engine.storage import load_inputs, load_results
from calculations.engine.unpinned_zones import possible_inputs
from monitoring.instants import EARLIEST_MS, LATEST_MS
from monitoring.packing import digest
from monitoring.precedence import joined, prevailing
from monitoring.readings import Readings
from monitoring.recipes import from_original
from projects.errors import Refusal
from projects.models.audit import CHAIN_START
from reports.pack import manifest as members
from reports.pack.manifest import Manifest, PackedDelivery
from reports.pdf.reading import PdfFacts, read_pdf

TOLERANCE = 1e-9
LARGEST_MEMBER_BYTES = 2**31
_REQUIRED = (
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
        self.results: Results | None = None
        self.manifest = self._manifest()
        self._check_hashes()
        try:
            self.inputs = load_inputs(self._read(members.INPUTS))
            self.pdf = read_pdf(self._read(members.REPORT)) or PdfFacts()
            deliveries = msgspec.json.decode(
                self._read(members.DELIVERIES), type=list[PackedDelivery]
            )
            self._check_report()
            self._check_audit_trail(deliveries)
            self._calculate(deliveries)
        except (CalculationError, msgspec.DecodeError, Refusal) as error:
            self.faults.append(f"The pack cannot be calculated: {error}")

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
            if fields.get("format") != members.FORMAT:
                raise Refusal(f"its format is {fields.get('format')}; install a newer Firedamp.")
            return msgspec.convert(fields, Manifest)
        except (msgspec.DecodeError, Refusal) as error:
            raise Refusal(f"This is no evidence pack that can be read: {error}") from error

    def _check_hashes(self) -> None:
        listed = self.manifest.files
        present = Counter(each.filename for each in self.archive.infolist() if not each.is_dir())
        for name in dict.fromkeys([*listed, *_REQUIRED, *present]):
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

    def _check_audit_trail(self, deliveries: list[PackedDelivery]) -> None:
        head, heads, recorded = CHAIN_START, set(), {}
        for number, line in enumerate(self._read(members.AUDIT_TRAIL).splitlines(), 1):
            previous, *_, record_type, record_id, _, after = msgspec.json.decode(line, type=_EVENT)
            if previous != head:
                self.faults.append(
                    f"{members.AUDIT_TRAIL}, line {number}, does not follow from the line before "
                    f"it."
                )
            heads.add(head := sha256(line).hexdigest())
            if record_type == "monitoring.delivery":
                recorded[record_id] = msgspec.json.decode(after, type=dict).get("readings_sha256")
        if head != self.manifest.audit_head or self.pdf.audit_head not in heads:
            self.faults.append(
                f"{members.AUDIT_TRAIL} does not lead to the head that the report and the "
                f"manifest name."
            )
        for each in deliveries:
            if recorded.get(str(each.id)) != each.readings_sha256:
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

    def _calculate(self, deliveries: list[PackedDelivery]) -> None:
        readings = self._readings(deliveries)
        for inputs in possible_inputs(self.inputs):
            if fingerprint(inputs, readings) == self.manifest.fingerprint:
                self.inputs = inputs
                break
        else:
            self.faults.append(
                f"{members.INPUTS} and the originals do not give the pack's fingerprint."
            )
        self.results = calculate(self.inputs, readings).results
        stated = dict(_figures(load_results(self._read(members.RESULTS))))
        found = dict(_figures(self.results))
        for name in stated:
            if not _agree(stated[name], found.get(name)):
                self.faults.append(
                    f"{name} is {stated[name]} in {members.RESULTS}, but comes to "
                    f"{found.get(name)}."
                )
        self.faults += [
            f"{name} is missing from {members.RESULTS}." for name in found if name not in stated
        ]


_EVENT = tuple[str, int, int, str, int | None, str, str, str, str, str, str, str]


def _figures(results: Results) -> Iterator[tuple[str, float | str | None]]:
    yield "The claim", results.claimable
    yield from ((f"The claim for {year}", t) for year, t in results.claim_by_year.items())
    for span, figures in {"the period": results.total, **results.years, **results.months}.items():
        yield from ((f"{symbol} of {span}", value) for symbol, value in figures.items())


def _agree(stated: float | str | None, found: float | str | None) -> bool:
    if isinstance(stated, float) and isinstance(found, float):
        return math.isclose(stated, found, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    return stated == found

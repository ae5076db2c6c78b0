import re
import zipfile
from collections.abc import Iterable, Iterator
from hashlib import sha256
from itertools import chain
from typing import IO, Any
from zipfile import ZipFile

import msgspec
import numpy as np

from calculations.models.waivers import Waiver
from monitoring.models.deliveries import Delivery
from monitoring.models.substitutions import APPLIED
from monitoring.services.substitutions import substitutions_in
from projects.models import AuditEvent, StoredFile
from projects.models.eligibility import EligibilityStatement, Renewal
from projects.models.plan import AbsentSource
from projects.services.audit import chain_head
from projects.services.plan import plan_revisions_for
from reports.dossier import Dossier
from reports.models.findings import FindingAttachment
from reports.pack import manifest as members
from reports.pack.manifest import Manifest, PackedDelivery

README = """This is a Firedamp evidence pack. To check every hash and calculate it again from the
original files, with no database: mrv replay PACK.zip

manifest.json      the SHA-256 of every other file, and the calculation's fingerprint
report.pdf         the report; sealed where it is approved or verified
workbook.xlsx      the calculation as live formulas
methodology.toml   the equations
inputs.json        assets, channels, meters, calibrations, parameters and substitutions
results.json       every figure and check
deliveries.json    how each original is read
originals/         the loggers' files and posts, and the journal's readings, byte for byte
certificates/      of the calibrations that bear on the period
evidence/          for parameters, substitutions, explanations, findings and the plan
audit-trail.jsonl  one event a line; each begins with the SHA-256 of the line before it
"""


def write_pack(output: IO[bytes], dossier: Dossier, pdf: bytes, workbook: bytes) -> None:
    run, readings = dossier.run, dossier.calculation.readings
    used = np.unique(
        np.concatenate([np.empty(0, np.int64), *(r.delivery_ids for r in readings.values())])
    )
    deliveries = Delivery.objects.filter(pk__in=used.tolist()).select_related("file").reverse()
    sequence, head = chain_head(dossier.project)
    events = AuditEvent.objects.filter(project=dossier.project, sequence__lte=sequence).reverse()
    hashes: dict[str, str] = {}
    with ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:

        def add(name: str, content: bytes) -> None:
            if name not in hashes:
                hashes[name] = sha256(content).hexdigest()
                archive.writestr(name, content)

        add("README.txt", README.encode())
        add(members.REPORT, pdf)
        add(members.WORKBOOK, workbook)
        add(members.METHODOLOGY, run.inputs.methodology_text.encode())
        add(members.INPUTS, msgspec.json.format(run.stored_inputs.encode()))
        add(members.RESULTS, msgspec.json.format(run.stored_results.encode()))
        packed = []
        for delivery in deliveries.iterator():
            name = (
                _member("originals", delivery.file)
                if delivery.file
                else f"originals/{delivery.kind}/{delivery.pk}.json"
            )
            add(name, delivery.file.read() if delivery.file else delivery.payload.encode())
            alike = ("id", "settings", "recipe", "replaces", "readings_sha256")
            packed.append(
                PackedDelivery(original=name, **{key: getattr(delivery, key) for key in alike})
            )
        add(members.DELIVERIES, msgspec.json.format(msgspec.json.encode(packed)))
        for folder, file in _evidence(dossier):
            if file:
                add(_member(folder, file), file.read())
        add(
            members.AUDIT_TRAIL,
            b"".join(f"{each.hashed_text()}\n".encode() for each in events.iterator()),
        )
        counters = (each.key for each in run.inputs.channels if each.reading == "counter")
        manifest = Manifest(
            engine_version=run.engine_version,
            project=dossier.project.slug,
            status=dossier.status,
            fingerprint=run.fingerprint,
            audit_head=head,
            channel_ids=run.channel_ids,
            counter_spans={
                key: (int(readings[key].start_ms[0]), int(readings[key].start_ms[-1]))
                for key in counters
                if len(readings[key])
            },
            files=hashes,
        )
        archive.writestr(members.MANIFEST, msgspec.json.format(msgspec.json.encode(manifest)))


def _member(folder: str, file: StoredFile) -> str:
    """Without the characters that some systems cannot unpack."""
    name = re.sub(r'[<>:"|?*]', "_", file.name)[-80:]
    return f"{folder}/{file.pk}-{name}"


def _evidence(dossier: Dossier) -> Iterator[tuple[str, StoredFile | None]]:
    project, run = dossier.project, dossier.run
    for meter in dossier.meters:
        yield from (("certificates", each.calibration.certificate) for each in meter.calibrations)
    cited = [each.evidence_sha256 for each in run.inputs.parameters]
    holders: list[Iterable[Any]] = [
        substitutions_in(project, run.first_day, run.last_day).filter(state__in=APPLIED),
        dossier.applying_explanations,
        *(
            model.objects.filter(project=project)
            for model in (Waiver, AbsentSource, EligibilityStatement, Renewal)
        ),
    ]
    files = [
        *StoredFile.objects.filter(project=project, sha256__in=cited),
        *(each.evidence for each in chain(*holders)),
        *(
            each.file
            for each in FindingAttachment.objects.filter(message__finding__in=dossier.findings)
        ),
        *(each.document for each in plan_revisions_for(project, run.first_day, run.last_day)),
    ]
    yield from (("evidence", file) for file in files)

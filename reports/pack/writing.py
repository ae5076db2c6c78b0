import zipfile
from hashlib import sha256
from typing import IO
from zipfile import ZipFile

import msgspec
import numpy as np

from monitoring.models.deliveries import Delivery
from projects.models import AuditEvent, StoredFile
from projects.services.plan import plan_revisions_for
from reports.dossier import Dossier
from reports.models.documents import IssuedDocument
from reports.pack import manifest as members
from reports.pack.evidence import Cited, evidence_members, member_name, original_name
from reports.pack.manifest import Manifest, PackedDelivery
from reports.pack.trail import Trail

README = members.README_TEXT


def write_pack(output: IO[bytes], dossier: Dossier, pdf: bytes, workbook: bytes) -> None:
    run, readings = dossier.run, dossier.readings
    used = np.unique(
        np.concatenate([np.empty(0, np.int64), *(r.delivery_ids for r in readings.values())])
    )
    deliveries = Delivery.objects.filter(pk__in=used.tolist()).select_related("file").reverse()
    # The trail ends at the head that the PDF prints, so that its seal covers every line.
    sequence, head = dossier.audit_head
    events = AuditEvent.objects.filter(project=dossier.project, sequence__lte=sequence).reverse()
    trail = b"".join(f"{each.hashed_text()}\n".encode() for each in events.iterator())
    hashes: dict[str, str] = {}
    with ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:

        def add(name: str, content: bytes) -> None:
            if name not in hashes:
                hashes[name] = sha256(content).hexdigest()
                archive.writestr(name, content)

        add(members.README, README.encode())
        add(members.REPORT, pdf)
        if statement := _statement(dossier):
            add(members.STATEMENT, statement.read())
        add(members.WORKBOOK, workbook)
        add(members.METHODOLOGY, run.inputs.methodology_text.encode())
        add(members.INPUTS, msgspec.json.format(run.stored_inputs.encode()))
        add(members.RESULTS, msgspec.json.format(run.stored_results.encode()))
        add(members.CLAIM, msgspec.json.format(msgspec.json.encode(dossier.claim)))
        packed = []
        for delivery in deliveries.iterator():
            name = (
                member_name("originals", delivery.file.pk, delivery.file.name)
                if delivery.file
                else original_name(delivery.kind, delivery.pk)
            )
            add(name, delivery.file.read() if delivery.file else delivery.payload.encode())
            alike = ("id", "settings", "recipe", "replaces", "readings_sha256")
            packed.append(
                PackedDelivery(original=name, **{key: getattr(delivery, key) for key in alike})
            )
        add(members.DELIVERIES, msgspec.json.format(msgspec.json.encode(packed)))
        for name, file in _evidence(dossier, Trail(trail)).items():
            add(name, file.read())
        add(members.AUDIT_TRAIL, trail)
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


def _statement(dossier: Dossier) -> StoredFile | None:
    if dossier.is_draft:
        return None
    issued = IssuedDocument.objects.filter(submission=dossier.version, step=dossier.step).first()
    return issued.statement if issued else None


def _evidence(dossier: Dossier, trail: Trail) -> dict[str, StoredFile]:
    run = dossier.run
    recorded = evidence_members(trail.records(), run.inputs, run.channel_ids, _cited(dossier))
    files = StoredFile.objects.in_bulk([file["id"] for file in recorded.values()])
    return {name: files[file["id"]] for name, file in recorded.items()}


def _cited(dossier: Dossier) -> Cited:
    run, version = dossier.run, dossier.version
    if version:
        return Cited(
            run.period_id, version.explanation_ids, version.plan_revisions, version.elsewhere_ids
        )
    plans = plan_revisions_for(dossier.project, run.first_day, run.last_day)
    return Cited(
        run.period_id,
        [explanation.pk for explanation in dossier.applying_explanations],
        [plan.number for plan in plans],
        [span.pk for span in dossier.reported_elsewhere],
    )

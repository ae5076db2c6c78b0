import json
import zipfile
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from django.core.management import BaseCommand, CommandParser
from django.core.management.base import CommandError

from calculations.engine.results import ENGINE_VERSION, contract_json
from calculations.services.claims import claim_json
from calculations.services.summary import summary_text
from projects import formatting
from projects.errors import Refusal
from projects.methodologies.loading import parse
from reports.claims import Claim
from reports.pack.replay import Replay

MOST_FAULTS = 40


class Command(BaseCommand):
    help = "Check an evidence pack's hashes and calculate it again. It needs no database."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("pack", metavar="PACK.zip", type=Path)
        parser.add_argument("--json", action="store_true", help="print every figure, unrounded")

    def handle(self, *args: Any, pack: Path, **options: Any) -> None:
        try:
            with ZipFile(pack) as archive:
                replay = Replay(archive)
        except (zipfile.BadZipFile, Refusal) as error:
            raise CommandError(
                f"{pack}: {error}. Ask for the pack again.".replace("..", ".")
            ) from error
        engines = (
            f"made by engine {replay.manifest.engine_version}, replayed by engine {ENGINE_VERSION}"
        )
        if replay.faults or replay.results is None:
            more = len(replay.faults) - MOST_FAULTS
            lines = replay.faults[:MOST_FAULTS] + [f"…and {more} more."] * (more > 0)
            raise CommandError("\n".join([f"{pack} does not replay ({engines}):", *lines]))
        if options["json"]:
            self.stdout.write(json.dumps(contract_json(replay.results) | _proof(replay), indent=1))
        else:
            self.stdout.write(summary_text(replay.results, parse(replay.inputs.methodology_text)))
            if replay.claim:
                self.stdout.write(_claim_text(replay.claim))
        notes = [
            f"Every hash and figure of this {replay.manifest.status} report holds ({engines})."
        ]
        if replay.pdf.seal_intact:
            notes.append(
                f"Sealed by “{replay.pdf.sealed_by}”, certificate {replay.pdf.certificate_sha256}."
            )
        notes += [*replay.notes[:MOST_FAULTS], "This replay cannot prove:"]
        notes += [f"- {limit}" for limit in replay.not_proven]
        self.stderr.write("\n".join(notes), style_func=str)


def _proof(replay: Replay) -> dict[str, object]:
    is_sealed = replay.pdf.seal_intact
    return claim_json(replay.claim) | {
        "pack_format": replay.manifest.format,
        "sealed_by": replay.pdf.sealed_by if is_sealed else None,
        "certificate_sha256": replay.pdf.certificate_sha256 if is_sealed else None,
        "not_proven": replay.not_proven,
        "notes": replay.notes,
    }


def _claim_text(claim: Claim) -> str:
    lines = [f"  {label}: {formatting.number(tonnes, 2)} t" for label, tonnes in claim.lines[1:]]
    return "\n".join([*lines, f"Claimed: {claim.claimed:,} t CO₂e"])

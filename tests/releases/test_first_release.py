"""What the first release stored must open in every later one. Never replace these files."""

import hashlib
import json
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.fixtures.site import DAY_T, command
from tests.instance import ROOT, environment, mrv

pytestmark = pytest.mark.slow
FIRST = Path(__file__).with_name("first")
DAYS = ("--from", "2024-01-01", "--to", "2024-01-02")


def test_its_evidence_pack_replays():
    assert json.loads(command("replay", FIRST / "pack.zip", "--json")[0])["total"][
        "ER"
    ] == pytest.approx(2 * DAY_T)


def test_its_backup_restores_passes_the_audit_and_replays(tmp_path):
    env = environment(tmp_path / "data")
    mrv("restore", FIRST / "backup.zip", env=env)
    assert "passed" in mrv("audit", env=env).stdout
    exported = mrv("export", "flare", *DAYS, "-o", tmp_path / "pack.zip", env=env)
    assert "(verified)" in exported.stdout and "changed since" not in exported.stderr
    assert json.loads(command("replay", tmp_path / "pack.zip", "--json")[0])["total"][
        "ER"
    ] == pytest.approx(2 * DAY_T)
    assert ZipFile(tmp_path / "pack.zip").read("report.pdf") == ZipFile(FIRST / "pack.zip").read(
        "report.pdf"
    )


def test_released_migrations_and_methodologies_are_not_edited():
    for line in (FIRST / "released.sha256").read_text().splitlines():
        digest, name = line.split()
        assert hashlib.sha256((ROOT / name).read_bytes()).hexdigest() == digest, (
            f"{name} is released."
        )

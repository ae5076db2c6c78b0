import json
from datetime import UTC, datetime, timedelta
from zipfile import ZipFile

import pytest
from django.core.files.storage import default_storage
from django.core.management import call_command

from mrv_site.backups.schedule import BackupPlan
from mrv_site.tasks import back_up
from projects.errors import Refusal
from projects.models.files import storage_name
from projects.services.access import COMMAND_LINE
from projects.services.files import store_file

pytestmark = pytest.mark.django_db(transaction=True)
NOON = datetime(2030, 1, 1, 12, tzinfo=UTC)


@pytest.fixture
def stored(project):
    return storage_name(store_file(COMMAND_LINE, project, "logger.csv", b"1,2,3").sha256)


@pytest.fixture
def archive(stored, tmp_path):
    call_command("backup", tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def rewrite(path, change):
    with ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["manifest.json"])
    change(members, manifest)
    with ZipFile(path, "w") as archive:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)


def test_restore_names_what_is_wrong_with_an_archive(archive, stored):
    whole, users = archive.read_bytes(), "tables/projects_user.tsv"
    for change, message in [
        (lambda members, _: members.update({users: b"x"}), f"damaged: {users}"),
        (lambda members, _: members.pop(f"files/{stored}"), f"damaged: files/{stored}"),
        (lambda _, manifest: manifest.pop("tables"), "damaged: manifest.json"),
        (lambda _, manifest: manifest.update(format=2, version="9.0"), "Firedamp 9.0.*newer"),
        (lambda _, manifest: manifest["migrations"].append(["projects", "9999_x"]), "newer"),
    ]:
        archive.write_bytes(whole)
        rewrite(archive, change)
        with pytest.raises(Refusal, match=message):
            call_command("restore", archive)
    for content in (b"", whole[: len(whole) // 2]):
        archive.write_bytes(content)
        with pytest.raises(Refusal, match="not a Firedamp backup"):
            call_command("restore", archive)


def test_backup_replaces_only_a_backup(archive, tmp_path):
    call_command("backup", archive)
    (tmp_path / "readings.csv").write_text("precious")
    with pytest.raises(Refusal, match="is not a backup"):
        call_command("backup", tmp_path / "readings.csv")
    assert (tmp_path / "readings.csv").read_text() == "precious"
    assert not list(tmp_path.glob("*.partial"))


def test_an_empty_instance_displaces_no_backup(tmp_path):
    call_command("backup", tmp_path / "backup.zip")
    with pytest.raises(Refusal, match="instance is empty"):
        call_command("backup", tmp_path / "backup.zip")
    BackupPlan(tmp_path / "nightly").run_if_due(NOON)
    assert not list((tmp_path / "nightly").glob("*.zip"))


def test_scheduled_backups_come_when_due_and_the_newest_are_kept(stored, tmp_path):
    plan = BackupPlan(tmp_path, hours=24, keep=2)
    (tmp_path / "before-upgrade.zip").touch()
    for hours in (0, 23, 24, 100, 101):
        plan.run_if_due(NOON + timedelta(hours=hours))
    assert sorted(path.name for path in tmp_path.glob("*.zip")) == [
        "before-upgrade.zip",
        "firedamp-20300102T120000Z.zip",
        "firedamp-20300105T160000Z.zip",
    ]


def test_a_lost_file_is_reported_and_stops_the_pruning(stored, tmp_path):
    plan = BackupPlan(tmp_path, keep=1)
    plan.run_if_due(NOON)
    default_storage.delete(stored)
    with pytest.raises(Refusal, match=f"missing or altered.*{stored}"):
        plan.run_if_due(NOON + timedelta(days=1))
    assert len(list(tmp_path.glob("*.zip"))) == 2


def test_the_task_backs_up_only_when_a_folder_is_set(stored, tmp_path, monkeypatch):
    monkeypatch.delenv("MRV_BACKUP_DIR", raising=False)
    assert BackupPlan.from_environment() is None
    monkeypatch.setenv("MRV_BACKUP_DIR", str(tmp_path))
    back_up()
    assert len(list(tmp_path.glob("firedamp-*.zip"))) == 1
    monkeypatch.setenv("MRV_BACKUP_KEEP", "0")
    with pytest.raises(Refusal, match="MRV_BACKUP_KEEP"):
        back_up()

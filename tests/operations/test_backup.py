"""Backup and restore through the command, between real instances."""

import hashlib
import json
import stat
from zipfile import ZipFile

import psycopg
import pytest

from mrv_site.embedded import Postgres
from tests.instance import MRV, Process, environment, mrv, running_instance
from tests.operations.helpers import processes_of
from tests.operations.sample import AWKWARD_NAME, LOGGER_FILE

pytestmark = pytest.mark.slow
SAMPLE = "from tests.operations.sample import *; "
SCHEMA = """
    SELECT pg_get_triggerdef(oid) || tgenabled::text FROM pg_trigger WHERE NOT tgisinternal
    UNION ALL SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint
    UNION ALL SELECT indexdef FROM pg_indexes ORDER BY 1
"""


def everything(url):
    """Every row, sequence, trigger, constraint and index, as PostgreSQL itself tells them."""
    with psycopg.connect(url) as database:
        tables = database.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
        queries = {name: f"SELECT t::text FROM {name} t ORDER BY 1" for (name,) in tables}
        queries["ids"] = "SELECT sequencename, last_value FROM pg_sequences ORDER BY 1"
        queries["schema"] = SCHEMA
        return {name: database.execute(query).fetchall() for name, query in queries.items()}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    with running_instance(tmp_path_factory.mktemp("source"), web=False, workers=0) as instance:
        instance.python(SAMPLE + "populate()")
        yield instance


def test_from_an_external_database_to_an_embedded_one(source, tmp_path):
    archive, env = tmp_path / "backup.zip", environment(tmp_path / "new")
    source.sql("SELECT nextval('projects_storedfile_id_seq')")  # as a rolled-back upload does
    source.mrv("backup", archive)
    assert stat.S_IMODE(archive.stat().st_mode) == 0o600

    mrv("restore", archive, env=env)
    assert processes_of(tmp_path / "new") == []

    with Postgres(tmp_path / "new").joined() as url:
        before, after = everything(source.postgres.url), everything(url)
        assert before.pop("django_session") != after.pop("django_session") == []
        assert len(before.pop("django_migrations")) == len(after.pop("django_migrations"))
        for name in before:
            assert after[name] == before[name], name
        with psycopg.connect(url) as database:
            assert database.execute("SELECT name FROM projects_project").fetchone() == (
                AWKWARD_NAME,
            )
        assert "already has users or projects" in mrv("restore", archive, env=env, expect=1).stderr
    sha256 = hashlib.sha256(LOGGER_FILE).hexdigest()
    assert (tmp_path / "new/files" / sha256[:2] / sha256).read_bytes() == LOGGER_FILE


def test_a_backup_made_during_uploads_is_of_one_instant(source, tmp_path):
    def uploads():
        return source.sql("SELECT count(*) FROM projects_storedfile")[0][0]

    command = [*MRV, "shell", "--command", SAMPLE + "keep_uploading()"]
    with Process(command, source.env, tmp_path / "log") as uploader:
        uploader.wait_until(lambda: uploads() > 5, "uploads")
        source.mrv("backup", tmp_path / "backup.zip")

    with ZipFile(tmp_path / "backup.zip") as archive:
        rows = archive.read("tables/projects_storedfile.tsv").count(b"\n")
        events = archive.read("tables/projects_auditevent.tsv").count(b"\tprojects.storedfile\t")
        files = sum(name.startswith("files/") for name in archive.namelist())
    assert 5 < rows == events == files < uploads()


def test_an_older_backup_is_restored_and_then_migrated(source, tmp_path):
    """As if the release that made it had lacked the second-factor tables."""
    source.mrv("backup", tmp_path / "new.zip")
    with ZipFile(tmp_path / "new.zip") as new, ZipFile(tmp_path / "old.zip", "w") as old:
        manifest = json.loads(new.read("manifest.json"))
        manifest["migrations"] = [m for m in manifest["migrations"] if m[0] != "otp_totp"]
        manifest["tables"] = [t for t in manifest["tables"] if "otp_totp" not in t["name"]]
        for name in new.namelist():
            old.writestr(name, json.dumps(manifest) if name == "manifest.json" else new.read(name))

    with running_instance(tmp_path, web=False, workers=0) as target:
        target.sql("CREATE ROLE plain LOGIN")  # a hosted database gives us no superuser
        target.sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public AUTHORIZATION plain")
        target.env["DATABASE_URL"] = target.postgres.url.replace("firedamp@", "plain@")
        target.mrv("migrate")
        target.mrv("restore", tmp_path / "old.zip")
        assert target.sql("SELECT count(*) FROM otp_totp_totpdevice") == [(0,)]
        assert target.sql("SELECT name FROM projects_project") == [(AWKWARD_NAME,)]
        assert target.sql(SCHEMA) == source.sql(SCHEMA)

"""Real processes are killed, flushed and restarted in the middle of their work."""

import http
import json
from contextlib import closing, contextmanager
from datetime import date

import psycopg
import pytest

from tests.fixtures.site import logger_csv
from tests.instance import running_instance, wait_until
from tests.operations.helpers import get

pytestmark = pytest.mark.slow


class Plant:
    """The flare site in a real instance, reached through its API."""

    def __init__(self, instance):
        self.instance = instance
        code = (
            f"from tests.operations.sample import flare_site; flare_site({str(instance.folder)!r})"
        )
        self.token = instance.python(code).strip()
        self.period = instance.sql("SELECT id FROM monitoring_monitoringperiod")[0][0]

    def post(self, route, body=None, content_type="application/json"):
        headers = {"Authorization": f"Token {self.token}", "Content-Type": content_type}
        with closing(
            http.client.HTTPConnection("127.0.0.1", self.instance.address.port, timeout=60)
        ) as server:
            server.request(
                "POST",
                f"/api/v1/projects/flare/{route}/",
                body if isinstance(body, str) else json.dumps(body or {}),
                headers,
            )
            response = server.getresponse()
            assert response.status < 300, response.read()
            return json.load(response)

    def upload(self, first_day):
        head = 'Content-Disposition: form-data; name="file"; filename="more.csv"'
        form = f"--x\r\n{head}\r\n\r\n{logger_csv(first_day)}\r\n--x--\r\n"
        (upload,) = self.post("uploads", form, "multipart/form-data; boundary=x")
        return f"uploads/{upload['id']}/start-import"

    def count(self, table):
        return self.instance.sql(f"SELECT count(*) FROM {table}")[0][0]

    def finish(self, job):
        query = "SELECT state, attempts FROM projects_job WHERE id = %s AND finished_at IS NOT NULL"
        return wait_until(lambda: self.instance.sql(query, [job["id"]]), "the job", 150)[0]

    @contextmanager
    def held_up_at(self, table):
        """Yields a function that waits until a job has come to write to this table."""
        with closing(psycopg.connect(self.instance.postgres.url)) as holder:
            holder.execute(f"LOCK TABLE {table} IN SHARE MODE")
            yield lambda: wait_until(
                lambda: self.count("pg_locks WHERE NOT granted"), f"a write to {table}"
            )


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    with running_instance(tmp_path_factory.mktemp("faults"), beat=True, durable=True) as instance:
        yield Plant(instance)
        assert "passed" in instance.mrv("audit").stdout


def killed_at(plant, table, route, body=None):
    (worker,) = plant.instance.workers
    before = plant.count(table)
    with plant.held_up_at(table) as arrival:
        job = plant.post(route, body)
        arrival()
        worker.kill()
    assert plant.count(table) == before
    worker.start()
    assert plant.finish(job) == ("done", 2)
    return plant.count(table) - before


def test_the_worker_is_killed_during_an_import(plant):
    deliveries = plant.count("monitoring_delivery")
    assert killed_at(plant, "monitoring_block", plant.upload(date(2024, 1, 7))) == 3
    assert plant.count("monitoring_delivery") == deliveries + 1


def test_the_worker_is_killed_during_a_calculation(plant):
    assert killed_at(plant, "calculations_run", f"periods/{plant.period}/calculate") == 1


def test_the_worker_is_killed_while_it_issues_a_pdf(plant):
    (worker,) = plant.instance.workers
    with plant.held_up_at("reports_issueddocument") as arrival:
        plant.instance.python("from tests.operations.sample import verify; verify()")
        arrival()
        worker.kill()
    worker.start()
    wait_until(lambda: not plant.count("projects_job WHERE state != 'done'"), "both PDFs", 150)
    assert plant.count("reports_issueddocument") == 2
    # The approved report, the verified one, and its verification statement.
    assert plant.count("projects_storedfile WHERE name LIKE '%.pdf'") == 3


def test_redis_is_flushed_and_then_down_while_the_journal_is_written(plant):
    instance = plant.instance
    instance.workers[0].kill()
    flushed = plant.post(plant.upload(date(2024, 1, 8)))
    instance.redis().flushall()
    instance.valkey.stop()
    plant.post("journal", {"kind": "emergency", "title": "Flame out", "at": "2024-01-01 08:00"})
    unsent = plant.post(plant.upload(date(2024, 1, 9)))
    assert plant.count("monitoring_journalentry") == 1
    instance.valkey.start()
    instance.workers[0].start()
    assert [plant.finish(job) for job in (flushed, unsent)] == [("done", 1)] * 2


def test_postgresql_crashes_during_an_import(plant):
    blocks = plant.count("monitoring_block")
    route = plant.upload(date(2024, 1, 10))
    with plant.held_up_at("monitoring_block") as arrival:
        job = plant.post(route)
        arrival()
        plant.instance.crash_postgres()
    plant.instance.postgres.start()
    assert plant.finish(job)[0] == "done"
    assert plant.count("monitoring_block") == blocks + 3
    wait_until(lambda: get(plant.instance.address.port, "/healthz")[0] == 200, "the web server")

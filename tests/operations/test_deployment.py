"""What can be shown of docker-compose.yml without a Docker engine."""

import re
import secrets
import sys

import pytest
import yaml

from mrv_site.cli import catalogue
from tests.instance import ROOT, environment, mrv, run, running_instance, wait_until
from tests.operations.helpers import get

COMPOSE_TEXT = (ROOT / "docker-compose.yml").read_text()
COMPOSE = yaml.safe_load(COMPOSE_TEXT)
BEHIND_A_PROXY = {"MRV_BASE_URL": "https://mrv.example.org", "SECRET_KEY": secrets.token_hex(32)}


@pytest.mark.parametrize("name", ["migrate", "web", "worker", "beat"])
def test_each_service_runs_a_command_that_exists(name):
    service = COMPOSE["services"][name]
    program, command, *flags = service["command"]
    assert (program, command) == ("mrv", name)
    catalogue.load(command).create_parser("mrv", command).parse_args(flags)
    assert {volume.split(":")[0] for volume in service["volumes"]} <= set(COMPOSE["volumes"])
    for other, wait in service["depends_on"].items():
        assert wait["condition"] != "service_healthy" or "healthcheck" in COMPOSE["services"][other]


def test_the_example_names_every_variable_and_holds_no_secret():
    example = dict(re.findall(r"^#?(\w+)=(.*)$", (ROOT / ".env.example").read_text(), re.M))
    assert set(re.findall(r"\$\{(\w+)", COMPOSE_TEXT)) <= set(example)
    assert example["SECRET_KEY"] == example["POSTGRES_PASSWORD"] == ""


@pytest.mark.slow
def test_djangos_deployment_checks_are_clean(tmp_path):
    env = environment(tmp_path, **BEHIND_A_PROXY)
    result = mrv("check", "--deploy", "--fail-level", "WARNING", env=env)
    assert "no issues" in result.stdout


@pytest.mark.slow
def test_the_services_as_plain_processes_with_two_workers(tmp_path):
    (tmp_path / "meeting").mkdir()
    with running_instance(tmp_path, workers=2, beat=True, **BEHIND_A_PROXY) as instance:
        port = instance.address.port
        status, headers, _ = get(port, "/")
        assert status == 301
        assert headers["Location"].startswith("https://")
        proxied = {"Host": "mrv.example.org", "X-Forwarded-Proto": "https"}
        status, headers, _ = get(port, "/healthz", proxied)
        assert status == 200
        assert "max-age" in headers["Strict-Transport-Security"]

        instance.python(
            f"from tests.operations.sample import *; start_meetings('{tmp_path}/meeting', 2)"
        )
        states = "SELECT state FROM projects_job"
        wait_until(lambda: instance.sql(states) == [("done",), ("done",)], "both jobs")
        assert len(instance.mrv("worker", "--ping").stdout.split()) == 2
        assert instance.beat.popen.poll() is None

        instance.crash_postgres()
        assert get(port, "/healthz")[0] == 503
        instance.postgres.start()
        instance.wait_for_web()

        assert [part.stop() for part in (instance.web, *instance.workers)] == [0, 0, 0]


def test_the_scheduler_finds_the_recurring_work_of_every_app(tmp_path):
    """In a new process, because a task joins whichever Celery app exists when it is imported."""
    script = (
        "from mrv_site.celery import app; app.loader.import_default_modules();"
        "print(*(name for name in app.conf.beat_schedule if name in app.tasks))"
    )
    scheduled = run([sys.executable, "-c", script], environment(tmp_path)).stdout.split()
    assert set(scheduled) >= {
        "projects.sweep_jobs",
        "monitoring.merge_blocks",
        "calculations.check_nightly",
        "reports.tell_of_outdated",
        "site.back_up",
    }

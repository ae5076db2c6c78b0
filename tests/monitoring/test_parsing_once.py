"""A file that is not small is parsed once, in a process of its own, and its lines are indexed."""

import time
from datetime import date, timedelta

import pytest
from django.core.files.storage import default_storage
from rest_framework.test import APIClient

from monitoring.models.deliveries import Delivery
from monitoring.models.mappings import Upload
from monitoring.services import kept_parses, parsed_files
from monitoring.services.loggers import add_logger
from projects.models import Job
from projects.services import jobs, waiting
from projects.services.access import COMMAND_LINE
from tests.fixtures.people import api_for, client_for
from tests.fixtures.site import FlareSite, logger_csv

DAYS = 100
LONG = logger_csv(date(2024, 2, 1), DAYS)  # 300 kB
LAST = {"start": "2024-05-10T23:45:00Z"}


@pytest.fixture(autouse=True)
def _own_folder(monkeypatch, tmp_path, request):
    """Projects' ids recur from test to test. A real worker, though, has to find the files."""
    if "worker" not in request.fixturenames:
        monkeypatch.setattr(kept_parses, "FOLDER", f"parsed-{tmp_path.name}")


@pytest.fixture
def parses(monkeypatch):
    """The parses that this process has started."""
    started, parse_capped = [], parsed_files.parse_capped

    def counted(folder, request, *more):
        started.append(request)
        return parse_capped(folder, request, *more)

    monkeypatch.setattr(parsed_files, "parse_capped", counted)
    return started


def last_line(site, delivery):
    asked = {"channel": site.channel("flow").pk, **LAST}
    found = site.api("verifier", "get", f"deliveries/{delivery.pk}/reading", asked).json()
    return found["line"], found["value"], found["rows"][-1][1]


def finished(job_id):
    for _ in range(1200):
        if (job := Job.objects.get(pk=job_id)).finished_at:
            return job
        time.sleep(0.1)
    raise AssertionError("The job did not end.")


LAST_LINE = (96 * DAYS + 1, 999, ["2024-05-10 23:45", "999"])


def test_previews_the_import_and_a_line_share_one_parse(site, parses, run_jobs):
    route = site.upload(LONG)
    assert site.api("operator", "post", f"{route}/preview").json()["new"] == 3 * 96 * DAYS
    fewer = {"columns": {"flow": "flow"}}
    assert site.api("operator", "post", f"{route}/preview", fewer).json()["new"] == 96 * DAYS
    page = client_for(site.team.operator).get(Upload.objects.get().get_absolute_url())
    assert "1,001" in page.text
    assert site.api("operator", "post", f"{route}/start-import", fewer).status_code == 202
    assert [job.error for job in run_jobs()] == [""]

    assert last_line(site, Delivery.objects.first()) == LAST_LINE
    assert len(parses) == 1


def test_a_commands_import_is_indexed_and_a_lost_index_is_made_again(site, parses):
    delivery = site.bring(LONG)
    assert (last_line(site, delivery), parses) == (LAST_LINE, [])

    kept_parses.KeptParses(site.project, delivery.file.sha256).purge("index")

    assert [last_line(site, delivery), last_line(site, delivery)] == [LAST_LINE, LAST_LINE]
    assert len(parses) == 1


def test_the_cap_on_memory_is_named_and_a_higher_one_lets_the_file_in(site, settings):
    route = site.upload(LONG)
    settings.READER_MEMORY_MB = 20
    refused = site.api("operator", "post", f"{route}/start-import", {"columns": {}})
    assert refused.status_code == 400
    assert "new.csv: Reading the file needs more than the limit of 20 MB" in refused.text

    settings.READER_MEMORY_MB = 2000
    assert site.api("operator", "post", f"{route}/preview").status_code == 200


def test_a_question_about_the_file_is_kept_and_its_answer_is_followed(site, parses, monkeypatch):
    monkeypatch.setattr(parsed_files, "SMALL_BYTES", 0)
    route = site.upload("time,flow\n01/02/2024 00:00,5\n01/02/2024 00:15,6\n")
    for _ in range(2):
        parses.clear()
        page = client_for(site.team.operator).get(Upload.objects.get().get_absolute_url())
        assert "can be read in more than one order" in page.text
    assert parses == []
    found = site.api("operator", "post", f"{route}/preview", {"date_order": "DMY"}).json()
    assert (found["columns"][0]["first"][:10], len(parses)) == ("2024-02-01", 1)


def test_a_short_text_that_would_spread_into_many_cells_is_not_small():
    assert not parsed_files.is_small(b"," * 1900 + b"\n1" * 30_000)


def test_only_the_index_of_an_imported_file_outlasts_a_day(site, monkeypatch):
    delivery = site.bring(LONG)
    site.api("operator", "post", f"{site.upload(LONG + chr(10))}/preview")
    folder = f"{kept_parses.FOLDER}/{site.project.pk}"
    kept_parses.purge_kept_parses(site.project)
    assert len(default_storage.listdir(folder)[0]) == 2

    monkeypatch.setattr(kept_parses, "KEPT_FOR", timedelta())
    kept_parses.purge_kept_parses(site.project)

    assert default_storage.listdir(folder)[0] == [delivery.file.sha256]
    assert default_storage.listdir(f"{folder}/{delivery.file.sha256}")[0] == ["index"]


@pytest.mark.slow
def test_the_worker_parses_for_the_api_and_the_feed(worker, tmp_path, parses, monkeypatch):
    monkeypatch.setattr(waiting, "TAKE_OVER_AFTER_S", 200)
    site = FlareSite(tmp_path)
    address = f"/api/v1/projects/flare/{site.upload(LONG)}/preview/"
    operator = api_for(site.team.operator)
    asked = operator.post(address, headers={"Prefer": "respond-async"})
    assert asked.status_code == 202
    assert operator.post(address).json()["new"] == 3 * 96 * DAYS
    assert finished(asked.json()["id"]).state == "done"

    values = {"name": "Station", "channel_ids": [site.channel("flow").pk]}
    token = add_logger(COMMAND_LINE, site.project, values).token
    posted = APIClient().post(
        "/api/v1/feed/readings/",
        LONG.replace("ch4,flame", "a,b"),
        content_type="text/csv",
        headers={"Authorization": f"Token {token}"},
    )
    assert (posted.status_code, posted.json()["new"]) == (201, 96 * DAYS)
    assert (Job.objects.count(), parses) == (2, [])


def test_with_no_worker_a_page_shows_progress_and_then_the_preview(
    transactional_db, tmp_path, settings, monkeypatch
):
    settings.REDIS_URL = "never asked"
    monkeypatch.setattr(jobs, "send_after_commit", lambda *arguments: None)
    monkeypatch.setattr(waiting, "TAKE_OVER_AFTER_S", 0)
    monkeypatch.setattr("monitoring.forms.imports.PAGE_PATIENCE_S", 0)
    site = FlareSite(tmp_path)
    site.upload(LONG)
    client, address = client_for(site.team.operator), Upload.objects.get().get_absolute_url()

    assert "<progress" in client.get(address).text
    polled = client.post(address, {"preview": "1", "column_0": "", "time_zone": "UTC"})
    assert 'name="time_zone" value="UTC"' in polled.text

    assert [finished(job.pk).state for job in Job.objects.all()] in (["done"], ["done", "done"])
    assert "Highest" in client.get(address).text

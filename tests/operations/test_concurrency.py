"""Real transactions that meet."""

import hashlib
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction

from monitoring.models.deliveries import Delivery
from projects.errors import Conflict, Refusal
from projects.models import StoredFile
from projects.models.files import storage_name
from projects.services.access import COMMAND_LINE
from projects.services.identity import ConfirmedIdentity
from projects.services.jobs import retry_job
from projects.services.members import add_member
from reports.models.reports import Report
from reports.models.signatures import Signature
from reports.services.exports import start_export
from reports.services.review import APPROVE, run_of, sign
from reports.services.standing import standing_of
from tests.fixtures.people import make_user
from tests.fixtures.site import command, logger_csv
from tests.instance import wait_until

pytestmark = pytest.mark.django_db(transaction=True)


def at_once(*works):
    """Each work's result, or the refusal that it met."""
    start = threading.Barrier(len(works))

    def run(work):
        start.wait()
        try:
            return work()
        except Refusal as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(works)) as pool:
        return list(pool.map(run, works))


def signing(user, report):
    fingerprint = run_of(report).fingerprint
    return lambda: sign(
        ConfirmedIdentity(user), Report.objects.get(pk=report.pk), APPROVE, fingerprint
    )


def test_two_people_signing_at_once_give_one_signature(site):
    report, colleague = site.report(signatures=1), make_user("colleague")
    add_member(COMMAND_LINE, site.project, colleague, ["project_manager"])
    outcomes = at_once(signing(site.team.project_manager, report), signing(colleague, report))
    assert {type(each) for each in outcomes} == {Report, Conflict}
    assert Signature.objects.filter(step="approve").count() == 1
    assert "passed" in command("audit")[0]


@pytest.mark.parametrize("data_first", [True, False])
def test_data_arriving_during_a_signature_comes_before_it_or_after_it(site, data_first):
    report = site.report(signatures=1)
    works = [lambda: site.replace_day(1, 500), signing(site.team.project_manager, report)]
    first, second = works if data_first else works[::-1]
    holding = threading.Event()

    def slowly():
        with transaction.atomic():
            first()
            holding.set()
            wait_until(someone_waits, "the other to wait for the project's lock")

    at_once(slowly, lambda: holding.wait() and second())
    report.refresh_from_db()
    assert (report.state, site.values("flow")[0]) == (
        "submitted" if data_first else "approved",
        501,
    )
    assert [each.code for each in standing_of(report).obstacles] == ["stale"]


def someone_waits():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_locks WHERE NOT granted")
        return cursor.fetchone()[0]


def test_the_same_file_imported_twice_at_once_is_stored_once(site):
    at_once(*[lambda: site.bring(logger_csv(date(2024, 1, 7)))] * 3)
    assert (Delivery.objects.count(), len(site.values("flow"))) == (2, 672)


def test_a_file_write_that_fails_stores_nothing_and_can_be_tried_again(site, run_jobs, data_dir):
    blocker = data_dir / "files" / "exports" / str(site.project.pk)
    blocker.parent.mkdir(exist_ok=True)
    blocker.write_text("a file where the folder should be")
    start_export(site.team.verifier, site.report(), "xlsx")
    (job,) = run_jobs()
    assert (job.state, "could not write" in job.error) == ("failed", True)

    content = logger_csv(date(2024, 3, 1)).encode()
    blocked = data_dir / "files" / storage_name(hashlib.sha256(content).hexdigest())
    (blocked / "in the way").mkdir(parents=True)
    refused = site.post("operator", "imports", file=SimpleUploadedFile("march.csv", content))
    assert "could not write" in refused.text
    assert not StoredFile.objects.filter(name="march.csv").exists()

    shutil.rmtree(blocked)
    blocker.unlink()
    retry_job(site.team.verifier, job)
    assert run_jobs()[0].state == "done"
    assert (
        site.post("operator", "imports", file=SimpleUploadedFile("march.csv", content)).status_code
        == 302
    )

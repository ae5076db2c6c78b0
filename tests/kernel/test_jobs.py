import time

from projects.errors import Refusal
from projects.models import Asset, Job
from projects.services.change import changing
from projects.services.jobs import retry_job, run_job, start_job


def add_asset(running, key, fail=False):
    running.progress(0.5, "Adding")
    with changing(running.actor, running.project) as change:
        change.add(Asset(key=key, kind="flare"))
    if fail:
        raise Refusal("Line 3 cannot be read.")
    return "/done/"


def test_a_job_that_is_sent_twice_counts_once(project, team):
    job = start_job(team.operator, project, "Add", add_asset, "flare")
    run_job(str(job.pk))
    run_job(str(job.pk))
    job.refresh_from_db()
    assert (job.state, job.result_url, Asset.objects.count()) == ("done", "/done/", 1)


def test_a_failed_job_stores_nothing_and_can_be_tried_again(project, team, run_jobs):
    start_job(team.operator, project, "Add", add_asset, "flare", fail=True)
    (job,) = run_jobs()
    assert (job.state, job.error, Asset.objects.count()) == ("failed", "Line 3 cannot be read.", 0)
    assert retry_job(team.operator, job).state == "queued"


def test_a_celery_worker_takes_the_job(worker, project, team):
    job = start_job(team.operator, project, "Add", add_asset, "flare")
    deadline = time.monotonic() + 90
    while not Job.objects.get(pk=job.pk).finished_at and time.monotonic() < deadline:
        time.sleep(0.1)
    assert Asset.objects.get().key == "flare"

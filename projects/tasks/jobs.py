from datetime import timedelta

from celery import shared_task

from projects.schedule import scheduled
from projects.services import jobs, notices

run_job = shared_task(name="projects.run_job")(jobs.run_job)


@scheduled("projects.sweep_jobs", timedelta(seconds=15))
def sweep_jobs() -> None:
    """Sends again what Redis lost or a dead worker dropped. A job that is running ignores it."""
    for job_id in jobs.unfinished_job_ids():
        run_job.delay(job_id)


@scheduled("projects.mail_notices", timedelta(minutes=5))
def mail_notices() -> None:
    notices.mail_pending_notices()

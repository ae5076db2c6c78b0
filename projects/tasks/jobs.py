from datetime import timedelta

from celery import shared_task
from celery.schedules import crontab

from projects.schedule import for_each_project, scheduled
from projects.services import jobs, notices
from projects.services.passing_files import purge_passing_files

run_job = shared_task(name="projects.run_job")(jobs.run_job)


@scheduled("projects.sweep_jobs", timedelta(seconds=15))
def sweep_jobs() -> None:
    """Sends again what Redis lost or a dead worker dropped. A job that is running ignores it."""
    for job_id in jobs.unfinished_job_ids():
        run_job.delay(job_id)


@scheduled("projects.purge_passing_files", crontab(hour=3, minute=0))
def purge() -> None:
    for_each_project(purge_passing_files)


@scheduled("projects.mail_notices", timedelta(minutes=5))
def mail_notices() -> None:
    notices.mail_pending_notices()

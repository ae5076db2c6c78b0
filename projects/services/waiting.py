"""A request that needs a job's result waits for it here, even while no worker is running."""

import threading
import time
from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.db.models import Q
from django.utils import timezone

from projects.models import Job, Project
from projects.services.access import SCHEDULER
from projects.services.jobs import run_job, start_job

PAGE_PATIENCE_S = 3.0
TAKE_OVER_AFTER_S = 2.0
FAILURE_HOLDS_FOR = timedelta(minutes=1)
_LOOK_EVERY_S = 0.05
_one_at_a_time = threading.Lock()
_taken_over: set[str] = set()


class StillWorking(Exception):
    """The caller's patience is at an end. It can show the job, and ask again afterwards."""

    def __init__(self, job: Job) -> None:
        super().__init__(job.title)
        self.job = job


def can_wait() -> bool:
    """No worker would see a job that is started inside a transaction."""
    return bool(settings.REDIS_URL) and not connection.in_atomic_block


def shared_job(project: Project, title: str, function: Callable[..., str], *arguments: str) -> Job:
    """Start a job of the system's, unless the same is under way or has just failed."""
    just_failed = Q(state=Job.State.FAILED, finished_at__gt=timezone.now() - FAILURE_HOLDS_FOR)
    same = Job.objects.filter(
        Q(finished_at=None) | just_failed,
        project=project,
        function=f"{function.__module__}.{function.__name__}",
        arguments__positional=list(arguments),
    )
    return same.first() or start_job(SCHEDULER, project, title, function, *arguments)


def wait_for(job: Job, patience_s: float | None = None) -> Job:
    """Return it finished. Patience counts from the job's start.

    If no worker takes the job, this process runs it. So it must do its heavy work in a child.
    """
    next_offer_s = TAKE_OVER_AFTER_S
    while not job.finished_at:
        age_s = (timezone.now() - job.created_at).total_seconds()
        if age_s >= next_offer_s:  # also while it is "running", as its worker may have died
            _take_over(str(job.pk))
            next_offer_s = age_s + TAKE_OVER_AFTER_S
        if patience_s is not None and age_s >= patience_s:
            raise StillWorking(job)
        time.sleep(_LOOK_EVERY_S)
        job.refresh_from_db()
    return job


def _take_over(job_id: str) -> None:
    """In a thread, which outlasts the request. A job that a worker has claimed is left to it."""

    def run() -> None:
        try:
            with _one_at_a_time:
                run_job(job_id)
        finally:
            connection.close()
            _taken_over.discard(job_id)

    if job_id not in _taken_over:
        _taken_over.add(job_id)
        threading.Thread(target=run, daemon=True).start()

"""Long work. A job's function and its "done" mark share one transaction, so it counts once."""

import logging
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any, Concatenate, ParamSpec

from django.conf import settings
from django.db import DatabaseError, InterfaceError, OperationalError, connection, transaction
from django.utils import timezone
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from projects.errors import Forbidden, Refusal
from projects.models import Job, Project
from projects.services.access import SCHEDULER, Actor, require_role, user_of

logger = logging.getLogger(__name__)
Arguments = ParamSpec("Arguments")
MOST_ATTEMPTS = 3


class Running:
    """What a job's function is given first. It returns the address of its result."""

    def __init__(self, job: Job, side_connection: Any) -> None:
        self.project: Project = job.project
        self.actor: Actor = job.user or SCHEDULER
        self._job = job
        self._side_connection = side_connection

    def progress(self, share: float, step: str) -> None:
        # On a connection of its own, since the job's transaction shows nothing until it ends.
        with self._side_connection.cursor() as cursor:
            cursor.execute(
                "UPDATE projects_job SET percent = %s, step = %s WHERE id = %s",
                [round(100 * share), str(step), self._job.pk],
            )


def start_job(
    actor: Actor,
    project: Project,
    title: str,
    function: Callable[Concatenate[Running, Arguments], str],
    /,
    *positional: Arguments.args,
    **named: Arguments.kwargs,
) -> Job:
    """The arguments are ids and other plain JSON. The caller has checked the role."""
    job = Job.objects.create(
        project=project,
        user=user_of(actor),
        title=str(title),
        function=f"{function.__module__}.{function.__name__}",
        arguments={"positional": positional, "named": named},
    )
    send_after_commit("projects.run_job", str(job.pk))
    return job


def send_after_commit(task: str, *arguments: str) -> None:
    def send() -> None:
        try:
            import_string(settings.JOBS_CELERY_APP).send_task(task, args=arguments)
        except Exception as error:  # whatever ails Redis, the sweep will send it again
            logger.warning("Could not send %s to Redis: %s", task, error)

    if settings.REDIS_URL:
        transaction.on_commit(send)


def retry_job(actor: Actor, job: Job) -> Job:
    require_role(actor, job.project)
    if job.user is not None and job.user != actor:
        raise Forbidden(_("Only %(name)s, who started it, can try it again.") % {"name": job.user})
    failed = Job.objects.filter(pk=job.pk, state=Job.State.FAILED)
    if not failed.update(state=Job.State.QUEUED, error="", attempts=0, finished_at=None):
        raise Refusal(_("Only a job that failed can be tried again."))
    send_after_commit("projects.run_job", str(job.pk))
    job.refresh_from_db()
    return job


def unfinished_job_ids() -> list[str]:
    unfinished = Job.objects.filter(finished_at=None).order_by("created_at")
    return [str(pk) for pk in unfinished.values_list("pk", flat=True)]


def run_job(job_id: str) -> None:
    with _claim(job_id) as claimed:
        job = Job.objects.filter(pk=job_id, finished_at=None).first() if claimed else None
        if job is None:
            return
        if job.attempts >= MOST_ATTEMPTS:
            _finish(job, error=_("The worker stopped three times during this job. Try again."))
            return
        Job.objects.filter(pk=job.pk).update(state=Job.State.RUNNING, attempts=job.attempts + 1)
        _attempt(job)


def _attempt(job: Job) -> None:
    try:
        with closing(connection.copy()) as side_connection, transaction.atomic():
            running = Running(job, side_connection)
            function = import_string(job.function)
            url = function(running, *job.arguments["positional"], **job.arguments["named"])
            _finish(job, result_url=url)
    except Refusal as refusal:
        _finish(job, error=str(refusal))
    except (OperationalError, InterfaceError) as error:
        logger.warning("Job %s lost the database and will be run again: %s", job.pk, error)
    except Exception:
        logger.exception("Job %s failed", job.pk)
        _finish(
            job, error=_("An unexpected fault stopped this job; nothing was stored. Try again.")
        )


def _finish(job: Job, result_url: str = "", error: str = "") -> None:
    Job.objects.filter(pk=job.pk).update(
        state=Job.State.FAILED if error else Job.State.DONE,
        percent=0 if error else 100,
        step="",
        error=error,
        result_url=result_url,
        finished_at=timezone.now(),
    )


@contextmanager
def _claim(job_id: str) -> Iterator[bool]:
    """A session lock dies with its worker, so a killed worker's job is free at once."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(hashtextextended(%s, 0))", [job_id])
        (claimed,) = cursor.fetchone()
    try:
        yield claimed
    finally:
        if claimed:
            with suppress(DatabaseError, InterfaceError), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(hashtextextended(%s, 0))", [job_id])

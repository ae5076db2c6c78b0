import logging
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from celery import current_app, shared_task
from celery.schedules import crontab
from django.utils import timezone

from projects.models import Project


def scheduled(name: str, when: timedelta | crontab) -> Callable[[Callable[[], None]], Any]:
    """Declares a Celery task that beat runs. Times are UTC; it must be safe to run twice."""

    def declare(function: Callable[[], None]) -> Any:
        current_app.conf.beat_schedule[name] = {"task": name, "schedule": when}
        return shared_task(name=name)(function)

    return declare


def for_each_project(work: Callable[[Project], None]) -> None:
    """One project's fault must not cost the others their turn."""
    for project in Project.objects.all():
        try:
            with timezone.override(project.zone):
                work(project)
        except Exception:
            logging.getLogger(__name__).exception("%s failed for %s", work.__name__, project.slug)

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from celery import current_app, shared_task
from celery.schedules import crontab


def scheduled(name: str, when: timedelta | crontab) -> Callable[[Callable[[], None]], Any]:
    """Declares a Celery task that beat runs. Times are UTC; it must be safe to run twice."""

    def declare(function: Callable[[], None]) -> Any:
        current_app.conf.beat_schedule[name] = {"task": name, "schedule": when}
        return shared_task(name=name)(function)

    return declare

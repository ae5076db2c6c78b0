from datetime import timedelta

from celery.schedules import crontab

from monitoring.services import merging
from monitoring.services.kept_parses import purge_kept_parses
from monitoring.services.loggers import report_silent_loggers
from projects.schedule import for_each_project, scheduled


@scheduled("monitoring.watch_loggers", timedelta(minutes=15))
def watch_loggers() -> None:
    for_each_project(report_silent_loggers)


@scheduled("monitoring.merge_blocks", crontab(hour=0, minute=30))
def merge_blocks() -> None:
    for_each_project(merging.merge_blocks)


@scheduled("monitoring.purge_kept_parses", crontab(hour=3, minute=15))
def purge() -> None:
    for_each_project(purge_kept_parses)

from datetime import timedelta

from celery.schedules import crontab

from monitoring.services import merging
from monitoring.services.loggers import report_silent_loggers
from projects.models import Project
from projects.schedule import scheduled


@scheduled("monitoring.watch_loggers", timedelta(minutes=15))
def watch_loggers() -> None:
    for project in Project.objects.all():
        report_silent_loggers(project)


@scheduled("monitoring.merge_blocks", crontab(hour=0, minute=30))
def merge_blocks() -> None:
    for project in Project.objects.all():
        merging.merge_blocks(project)

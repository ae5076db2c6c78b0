from celery.schedules import crontab

from calculations.services.nightly import check_project
from projects.schedule import for_each_project, scheduled


@scheduled("calculations.check_nightly", crontab(hour=1, minute=0))
def check_nightly() -> None:
    for_each_project(check_project)

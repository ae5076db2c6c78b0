from celery.schedules import crontab

from projects.schedule import for_each_project, scheduled
from reports.services.exports import purge_exports
from reports.services.routine import draft_those_due


@scheduled("reports.draft_routine_reports", crontab(hour="2,14", minute=0))
def draft_routine_reports() -> None:
    for_each_project(draft_those_due)


@scheduled("reports.purge_exports", crontab(hour=3, minute=0))
def purge() -> None:
    for_each_project(purge_exports)

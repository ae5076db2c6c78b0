from celery.schedules import crontab

from projects.schedule import for_each_project, scheduled
from reports.services.outdated import tell_of_outdated
from reports.services.routine import draft_those_due


@scheduled("reports.draft_routine_reports", crontab(hour="2,14", minute=0))
def draft_routine_reports() -> None:
    for_each_project(draft_those_due)


@scheduled("reports.tell_of_outdated", crontab(hour=1, minute=30))
def tell_of_outdated_reports() -> None:
    for_each_project(tell_of_outdated)

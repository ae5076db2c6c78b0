from celery.schedules import crontab

from projects.schedule import for_each_project, scheduled
from reports.services.sealing import seal_those_waiting, tell_of_certificate


@scheduled("reports.tell_of_certificate", crontab(hour=1, minute=45))
def tell_of_sealing_certificate() -> None:
    for_each_project(tell_of_certificate)


@scheduled("reports.seal_those_waiting", crontab(minute=20))
def seal_waiting_documents() -> None:
    for_each_project(seal_those_waiting)

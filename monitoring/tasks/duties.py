from celery.schedules import crontab

from monitoring.services.reminders import send_reminders
from projects.schedule import for_each_project, scheduled


@scheduled("monitoring.remind", crontab(minute=5))
def remind() -> None:
    for_each_project(send_reminders)

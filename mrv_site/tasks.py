from datetime import timedelta

from django.utils import timezone

from mrv_site.backups.schedule import BackupPlan
from projects.schedule import scheduled


@scheduled("site.back_up", timedelta(minutes=5))
def back_up() -> None:
    if plan := BackupPlan.from_environment():
        plan.run_if_due(timezone.now())

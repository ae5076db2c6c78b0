from datetime import date, datetime

from projects.models import Project
from reports.models.reports import Submission


def submission_times(project: Project, day: date) -> list[datetime]:
    """Return when each version of a report on this day was submitted, oldest first."""
    versions = Submission.objects.filter(
        project=project, run__first_day__lte=day, run__last_day__gte=day
    )
    return sorted(versions.values_list("created_at", flat=True))

"""A draft routine report shows the facts as they are now. Issuing it fixes them."""

from typing import Any

from django.core.cache import cache
from django.utils.translation import get_language

from projects.methodologies.substance import substance_hash
from projects.models import Project
from projects.services.audit import chain_head
from reports.models.routine import RoutineReport
from reports.services.routine_content import routine_content

AN_HOUR_S = 3600


class RoutineFacts:
    """For the reports of one project, during one request."""

    def __init__(self, project: Project) -> None:
        self._project = project
        methodology = substance_hash(project.methodology.text)
        self._key = f"routine:{chain_head(project)[1]}:{methodology}:{get_language()}"

    def content_of(self, report: RoutineReport) -> dict[str, Any]:
        if report.state != RoutineReport.State.DRAFT:
            return dict(report.content)
        key = f"{self._key}:{report.first_day}:{report.last_day}"
        if (content := cache.get(key)) is None:
            content = routine_content(self._project, report.first_day, report.last_day)
            cache.set(key, content, AN_HOUR_S)
        return dict(content)

"""Recorded approvals, to and from a project folder. The setting FOLDER_APPROVALS names this."""

from calculations.models.waivers import Waiver
from calculations.services.waivers import record_waiver
from monitoring.folders.description import ApprovalEntry
from projects.models import Project, StoredFile
from projects.services.access import Actor


class FolderApprovals:
    @staticmethod
    def of(project: Project) -> list[Waiver]:
        return list(Waiver.objects.filter(project=project).select_related("evidence"))

    @staticmethod
    def add(actor: Actor, project: Project, entry: ApprovalEntry, evidence: StoredFile) -> None:
        record_waiver(
            actor,
            project,
            code=entry.check,
            first_day=entry.first_day,
            last_day=entry.last_day,
            reference=entry.decision,
            evidence=evidence,
        )

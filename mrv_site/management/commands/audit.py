from collections.abc import Iterator
from typing import Any

from django.core.management import BaseCommand, CommandError

from monitoring.services.store_audit import damaged_deliveries
from mrv_site.backups.tables import snapshot
from projects.models import Project
from projects.services import integrity
from projects.services.audit import chain_head


class Command(BaseCommand):
    help = "Check the audit chain, and every record, reading and stored file against it."

    def handle(self, *args: Any, **options: Any) -> None:
        with snapshot():
            counts = [self._audit(project) for project in Project.objects.order_by("slug")]
        if sum(counts):
            raise CommandError(
                f"The audit found {sum(counts)} fault(s), listed above. "
                "Keep this instance as it is, and compare it with a restored backup."
            )
        self.stdout.write(f"The audit passed for {len(counts)} project(s).")

    def _audit(self, project: Project) -> int:
        faults = list(_faults(project))
        for fault in faults:
            self.stdout.write(f"{project.slug}: {fault}")
        if not faults:
            sequence, digest = chain_head(project)
            self.stdout.write(f"{project.slug}: whole; the chain's head is {sequence}, {digest}")
        return len(faults)


def _faults(project: Project) -> Iterator[str]:
    yield from integrity.chain_faults(project)
    yield from integrity.record_faults(project)
    yield from integrity.file_faults(project)
    yield from damaged_deliveries(project)

"""The three kinds of row that a project owns."""

from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

import pgtrigger
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _

from projects.models.guards import NEVER_CHANGED, NEVER_DELETED

if TYPE_CHECKING:
    from datetime import date

Row = TypeVar("Row", bound=models.Model)


class Audited(models.Model):
    """Written through `Change` alone, so `mrv audit` can compare each row with its last event."""

    unaudited_fields: ClassVar[tuple[str, ...]] = ()

    class Meta:
        abstract = True


class ProjectOwned(models.Model):
    """Belongs to one project. Used directly only for rows that are not evidence, such as jobs."""

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="+")

    objects: ClassVar[models.Manager[Self]] = models.Manager()

    class Meta:
        abstract = True


class NotRemoved(models.Manager[Row]):
    def get_queryset(self) -> models.QuerySet[Row]:
        return super().get_queryset().filter(removed=False)


class EditableRecord(Audited, ProjectOwned):
    """Changes with a history. Removing it hides it; nothing is deleted."""

    revision = models.PositiveIntegerField(default=1, editable=False)
    removed = models.BooleanField(default=False, editable=False)

    objects: ClassVar[models.Manager[Self]] = NotRemoved()
    with_removed: ClassVar[models.Manager[Self]] = models.Manager()

    class Meta:
        abstract = True
        triggers: ClassVar[list[Any]] = [
            *NEVER_DELETED,
            pgtrigger.ReadOnly(name="stays_in_project", fields=["project"]),
        ]


class FixedRecord(Audited, ProjectOwned):
    """Evidence: added once, then neither changed nor deleted."""

    created_at = models.DateTimeField(default=timezone.now, editable=False)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,  # a command, a task or a logger
        blank=True,
        editable=False,
        related_name="+",
    )

    class Meta:
        abstract = True
        triggers: ClassVar[list[Any]] = NEVER_CHANGED


def validate_day_order(first: "date | None", last: "date | None", field: str = "last_day") -> None:
    if first and last and last < first:
        raise ValidationError({field: _("The last day lies before the first. Swap or mend them.")})

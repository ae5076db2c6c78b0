"""What the project says about how it monitors, and about what it need not monitor."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from projects.models.base import EditableRecord, FixedRecord
from projects.models.files import required_evidence


class PlanRevision(FixedRecord):
    """A revision of the monitoring plan. It holds until a later one takes effect."""

    number = models.PositiveSmallIntegerField()
    first_day = models.DateField(_("in effect from"))
    reason = models.TextField(
        _("reason"), help_text=_("What changed and why. For the first, where it was approved.")
    )
    document = models.ForeignKey(
        "projects.StoredFile",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("document"),
    )

    class Meta(FixedRecord.Meta):
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["project", "number"], name="plan_number_once")
        ]

    def __str__(self) -> str:
        return str(self.number)


class AbsentSource(EditableRecord):
    """The project's word, with evidence, that it lacks an emission source of its methodology."""

    source = models.CharField(_("emission source"), max_length=80)
    statement = models.TextField(
        _("statement"), help_text=_("Why the site has no such source, and how that is known.")
    )
    evidence = required_evidence()

    class Meta(EditableRecord.Meta):
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["project", "source"],
                condition=models.Q(removed=False),
                name="source_declared_absent_once",
                violation_error_message=_("This source is declared absent already."),
            )
        ]

    def __str__(self) -> str:
        return self.source

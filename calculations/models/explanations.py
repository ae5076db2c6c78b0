from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.models.periods import MonitoringPeriod
from projects.models import FixedRecord
from projects.models.files import optional_evidence


class Explanation(FixedRecord):
    """Tied to a check's key and not to a run, so it holds for as long as the check's facts do."""

    period = models.ForeignKey(MonitoringPeriod, models.PROTECT, related_name="explanations")
    check_key = models.CharField(max_length=120)
    check_message = models.TextField()
    reason = models.TextField(
        _("explanation"),
        help_text=_("What happened, and why the figures can stand. It is printed in the report."),
    )
    evidence = optional_evidence(_("Such as a work order, a photograph or a page of the journal."))

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return self.check_key

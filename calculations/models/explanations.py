from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.models.periods import MonitoringPeriod
from projects.models import FixedRecord
from projects.models.files import optional_evidence


class Explanation(FixedRecord):
    """It covers the events and sizes that its check had in its run, in later runs too."""

    period = models.ForeignKey(MonitoringPeriod, models.PROTECT, related_name="explanations")
    # The first release did not record it: there it is the last run made before the explanation.
    run = models.ForeignKey(
        "calculations.Run", models.PROTECT, null=True, blank=True, related_name="+"
    )
    # It then covers only the part of its check that lies in the outage's time.
    outage = models.ForeignKey(
        "monitoring.Outage", models.PROTECT, null=True, blank=True, related_name="+"
    )
    check_key = models.CharField(max_length=120)
    check_message = models.TextField()
    # Written for the new events of a check, so that the earlier explanations stay beside it.
    adds_to_earlier = models.BooleanField(default=False)
    reason = models.TextField(
        _("explanation"),
        help_text=_("What happened, and why the figures can stand. It is printed in the report."),
    )
    evidence = optional_evidence(_("Such as a work order, a photograph or a page of the journal."))

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return self.check_key

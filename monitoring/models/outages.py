from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.models.journal import JournalEntry
from monitoring.models.substitutions import Substitution, SubstitutionState
from projects import formatting
from projects.models import FixedRecord
from projects.models.files import optional_evidence


class Outage(FixedRecord):
    """What happened in a gap. Its substitutions are decided together, and once they apply, its
    text explains the gap's checks. With no substitution, the gap stays and is only explained."""

    start = models.DateTimeField(_("from"))
    end = models.DateTimeField(_("until"))
    reason = models.TextField(
        _("what happened"), help_text=_("It goes into the journal, and the report prints it.")
    )
    evidence = optional_evidence(_("Such as a work order or a photograph."))
    entry = models.ForeignKey(JournalEntry, models.PROTECT, related_name="+")
    channel_ids = models.JSONField(default=list)  # those that had no values
    # The keys of further warnings that its author was shown with the chosen rule.
    accepted_checks = models.JSONField(default=list, blank=True)

    class Meta(FixedRecord.Meta):
        verbose_name = _("outage")
        ordering = ["start", "id"]

    def __str__(self) -> str:
        return " – ".join(formatting.moment(at, self.project.zone) for at in (self.start, self.end))

    def get_absolute_url(self) -> str:
        return self.project.url("outage", self.pk)

    @property
    def first_substitution(self) -> Substitution | None:
        """All of them share its state and its decision."""
        return next(iter(self.substitutions.all()), None)

    @property
    def state(self) -> str:
        first = self.first_substitution
        return first.state if first else "explained"

    @property
    def is_settled(self) -> bool:
        return self.state in ("explained", SubstitutionState.APPROVED)

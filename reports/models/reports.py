import pgtrigger
from django.db import models
from django.utils.translation import gettext_lazy as _

from calculations.models.runs import Run
from monitoring.models.periods import MonitoringPeriod
from projects.models import EditableRecord, FixedRecord

# Raise it in a release that adds a condition for submitting; see reports.services.obstacles.
CONDITIONS_EDITION = 2


class Report(EditableRecord):
    """A period's monitoring report, or a restatement of its verified one."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        RETURNED = "returned", _("Returned")
        SUBMITTED = "submitted", _("Submitted")
        APPROVED = "approved", _("Approved")
        VERIFIED = "verified", _("Verified")

    TONES = {"draft": "neutral", "returned": "warn", "verified": "good"}

    period = models.ForeignKey(MonitoringPeriod, models.PROTECT, related_name="reports")
    restatement = models.PositiveSmallIntegerField(default=0)  # 0 for the first report
    restatement_reason = models.TextField(blank=True)
    state = models.CharField(max_length=10, choices=State.choices, default=State.DRAFT)
    narratives = models.JSONField(default=dict, blank=True)  # text by section key
    forgone_reason = models.TextField(blank=True)  # where the project chooses to claim nothing
    submission = models.OneToOneField(  # the latest
        "Submission", models.PROTECT, null=True, blank=True, related_name="+"
    )

    class Meta(EditableRecord.Meta):
        ordering = ["period__first_day", "restatement"]
        triggers = [
            *EditableRecord.Meta.triggers,
            pgtrigger.ReadOnly(name="stays_in_period", fields=["period", "restatement"]),
            pgtrigger.Protect(
                name="verified_is_final",
                operation=pgtrigger.Update,
                condition=pgtrigger.Q(old__state="verified"),
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["period", "restatement"],
                condition=models.Q(removed=False),
                name="report_numbered_once",
            ),
            models.UniqueConstraint(
                fields=["period"],
                condition=models.Q(removed=False) & ~models.Q(state="verified"),
                name="one_open_report",
                violation_error_message=_("This period has an open report. Finish that one."),
            ),
        ]

    def __str__(self) -> str:
        if self.restatement:
            return f"{self.period}, restatement {self.restatement}"
        return str(self.period)

    def get_absolute_url(self) -> str:
        return self.project.url("report", self.pk)

    @property
    def is_editable(self) -> bool:
        return self.state in (self.State.DRAFT, self.State.RETURNED)

    @property
    def signed_version(self) -> "Submission | None":
        """The version under review or verified. A returned one is history."""
        return None if self.is_editable else self.submission

    @property
    def tone(self) -> str:
        return self.TONES.get(self.state, "info")


class Submission(FixedRecord):
    """One version of a report: all that the three signatures stand for."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="submissions")
    version = models.PositiveSmallIntegerField()
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    plan_revisions = models.JSONField(default=list, blank=True)  # the numbers of those in effect
    narratives = models.JSONField(default=dict, blank=True)
    forgone_reason = models.TextField(blank=True)
    explanation_ids = models.JSONField(default=list, blank=True)
    elsewhere_ids = models.JSONField(  # the spans reported elsewhere that it lists
        default=list, db_default=models.Value([], models.JSONField()), blank=True
    )
    conditions_edition = models.PositiveSmallIntegerField(default=1, db_default=1)
    estimate_t = models.FloatField(null=True, blank=True)
    # The ledger's entry; see reports.services.ledger. An inventory claims nothing.
    claim_t = models.IntegerField(null=True, blank=True)
    claim_by_year = models.JSONField(default=dict, blank=True)
    standing_t = models.FloatField(default=0)
    balance_in_t = models.FloatField(default=0)
    balance_out_t = models.FloatField(default=0)
    # The version before, or the report that is restated, and the tonnes that each cause moved.
    previous = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    causes = models.JSONField(default=dict, blank=True)

    class Meta(FixedRecord.Meta):
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["report", "version"], name="version_once")]

    def __str__(self) -> str:
        return f"{self.report}, version {self.version}"

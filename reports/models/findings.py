from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.models.periods import MonitoringPeriod
from projects.models import EditableRecord, FixedRecord, StoredFile
from projects.models.base import validate_day_order


class Finding(EditableRecord):
    class Kind(models.TextChoices):
        CORRECTIVE = "CAR", _("Corrective action request")
        CLARIFICATION = "CL", _("Clarification request")
        FORWARD = "FAR", _("Forward action request")
        DOCUMENT = "DR", _("Request for a document")

    class Subject(models.TextChoices):
        GENERAL = "general", _("Nothing: it is general")
        FIGURE = "figure", _("A figure")
        PARAMETER = "parameter", _("A parameter")
        METER = "meter", _("A meter")
        READINGS = "readings", _("A span of readings")

    class State(models.TextChoices):
        OPEN = "open", _("Awaits an answer")
        ANSWERED = "answered", _("Awaits the verifier")
        CLOSED = "closed", _("Closed")

    period = models.ForeignKey(
        MonitoringPeriod, models.PROTECT, related_name="findings", verbose_name=_("period")
    )
    kind = models.CharField(
        _("kind"),
        max_length=3,
        choices=Kind.choices,
        help_text=_(
            "An open request for a correction, a clarification or a document blocks verification. "
            "A forward action reappears in the next period."
        ),
    )
    number = models.PositiveIntegerField()
    title = models.CharField(_("title"), max_length=200)
    subject_kind = models.CharField(_("pinned to"), max_length=10, choices=Subject.choices)
    # A symbol, a meter's tag or a channel's key. A general finding has none.
    subject = models.CharField(_("which one"), max_length=200, blank=True)
    first_day = models.DateField(_("first day"), null=True, blank=True)
    last_day = models.DateField(_("last day"), null=True, blank=True)
    effect_t = models.FloatField(
        _("effect, t CO₂e"),
        null=True,
        blank=True,
        help_text=_("By how much the report may overstate (+) or understate (−) the reductions."),
    )
    state = models.CharField(max_length=10, choices=State.choices, default=State.OPEN)
    round = models.PositiveSmallIntegerField(default=1)

    class Meta(EditableRecord.Meta):
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["project", "kind", "number"], name="finding_once")
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.number}"

    def get_absolute_url(self) -> str:
        return self.project.url("finding", self.pk)

    def clean(self) -> None:
        validate_day_order(self.first_day, self.last_day)

    @property
    def tone(self) -> str:
        return {"open": "warn", "answered": "info", "closed": "good"}[self.state]


class FindingMessage(FixedRecord):
    class Action(models.TextChoices):
        RAISE = "raise", _("Raised")
        ANSWER = "answer", _("Answered")
        ASK_AGAIN = "ask_again", _("Asked again")
        CLOSE = "close", _("Closed")

    finding = models.ForeignKey(Finding, models.PROTECT, related_name="messages")
    action = models.CharField(max_length=10, choices=Action.choices)
    round = models.PositiveSmallIntegerField()
    text = models.TextField(_("text"))

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.finding}: {self.get_action_display().lower()}"


class FindingAttachment(FixedRecord):
    message = models.ForeignKey(FindingMessage, models.PROTECT, related_name="attachments")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.file} to {self.message.finding}"


class MaterialityRule(EditableRecord):
    """A project's own choice. With none, its methodology's scheme holds."""

    FIXED = "fixed"

    scheme = models.CharField(_("scheme"), max_length=100)  # as a methodology names it, or FIXED
    fixed_percent = models.FloatField(
        _("fixed share, %"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(100)],
    )

    class Meta(EditableRecord.Meta):
        constraints = [
            models.UniqueConstraint(fields=["project"], name="one_materiality_rule"),
            models.CheckConstraint(
                condition=~models.Q(scheme="fixed", fixed_percent=None),
                name="fixed_materiality_has_share",
                violation_error_message=_("Give the fixed share, or choose another scheme."),
            ),
        ]

    def __str__(self) -> str:
        return self.scheme

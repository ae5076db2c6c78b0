"""A duty is named by a slug: its key in the methodology, and for an asset's own that asset's id."""

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from projects import formatting
from projects.models import EditableRecord, FixedRecord, Role
from projects.models.files import optional_evidence

DOERS = [(role.value, role.label) for role in Role if role != Role.VERIFIER]


class DutySchedule(EditableRecord):
    """A project's own terms for one of its methodology's duties, or a duty that it adds."""

    duty = models.SlugField(max_length=120)
    label = models.CharField(_("duty"), max_length=200)
    role = models.CharField(_("done by"), max_length=20, choices=DOERS)
    months = models.PositiveSmallIntegerField(
        _("every so many months"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(600)],
    )
    days = models.PositiveSmallIntegerField(
        _("or days"), null=True, blank=True, validators=[MinValueValidator(1)]
    )
    first_due = models.DateField(
        _("first due"), null=True, blank=True, help_text=_("Counts until it is first done.")
    )
    waived_because = models.TextField(
        _("it does not apply, because"),
        blank=True,
        help_text=_("With a reason, it never falls due."),
    )

    class Meta(EditableRecord.Meta):
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["project", "duty"], name="one_schedule")]

    def __str__(self) -> str:
        return self.label

    def clean(self) -> None:
        if bool(self.months) == bool(self.days):
            raise ValidationError({"months": _("Give the interval either in months or in days.")})


class DutyRecord(FixedRecord):
    """That a duty was done. Whoever records it signs it off."""

    duty = models.SlugField(max_length=120)
    label = models.CharField(max_length=400)
    day = models.DateField(_("done on"))
    note = models.TextField(_("what was done and found"))
    evidence = optional_evidence()

    class Meta(FixedRecord.Meta):
        ordering = ["-day", "-id"]

    def __str__(self) -> str:
        return f"{self.label}, {formatting.day(self.day)}"

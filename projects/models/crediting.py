from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from projects.models.base import EditableRecord, validate_day_order
from projects.models.guards import days, no_overlap


class CreditingPeriod(EditableRecord):
    """A project folder may leave either end open."""

    first_day = models.DateField(_("first day"), null=True, blank=True)
    last_day = models.DateField(_("last day"), null=True, blank=True)

    class Meta(EditableRecord.Meta):
        ordering = [models.F("first_day").asc(nulls_first=True)]
        constraints = [
            no_overlap(
                "crediting_periods_apart",
                days(),
                per=["project"],
                message=_("These days overlap another crediting period. Shorten one of them."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.first_day or '…'} to {self.last_day or '…'}"

    def clean(self) -> None:
        validate_day_order(self.first_day, self.last_day)


class YearlyEstimate(EditableRecord):
    """The emission reductions that the design document expects in a whole calendar year."""

    year = models.PositiveSmallIntegerField(
        _("year"), validators=[MinValueValidator(1990), MaxValueValidator(2200)]
    )
    reductions_t = models.FloatField(_("estimate, t CO₂e"), validators=[MinValueValidator(0)])

    class Meta(EditableRecord.Meta):
        ordering = ["year"]
        constraints = [
            models.UniqueConstraint(
                fields=["project", "year"],
                condition=models.Q(removed=False),
                name="estimate_once_a_year",
                violation_error_message=_("This year has an estimate already. Edit that one."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.year}: {self.reductions_t:,.0f} t"

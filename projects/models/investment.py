from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from projects.models import EditableRecord
from projects.models.files import optional_evidence


class InvestmentAnalysis(EditableRecord):
    """Whether the project would pay without its credits."""

    currency = models.CharField(
        _("money is in"), max_length=40, help_text=_("Such as million CNY.")
    )
    first_year = models.PositiveSmallIntegerField(
        _("first year"), validators=[MinValueValidator(1990), MaxValueValidator(2200)]
    )
    benchmark_percent = models.FloatField(
        _("benchmark rate of return, %"), validators=[MinValueValidator(0), MaxValueValidator(100)]
    )
    credit_price = models.FloatField(
        _("price of one credit"),
        validators=[MinValueValidator(0)],
        help_text=_("In the same unit of money, per t CO₂e."),
    )
    source = models.TextField(_("source of the figures and the benchmark"))
    evidence = optional_evidence()
    years = models.JSONField()  # for each, the items of `projects.finance` and credits_t

    class Meta(EditableRecord.Meta):
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["project"], name="one_investment_analysis")]

    def __str__(self) -> str:
        return f"from {self.first_year}"

    def get_absolute_url(self) -> str:
        return self.project.url("investment")

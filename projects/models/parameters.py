from django.db import models
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from projects.models.base import EditableRecord, validate_day_order
from projects.models.files import optional_evidence
from projects.models.guards import days, no_overlap, text_as_number


class ParameterValue(EditableRecord):
    symbol = models.CharField(_("symbol"), max_length=60)
    asset = models.ForeignKey(
        "projects.Asset",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="parameter_values",
        verbose_name=_("asset"),
        help_text=_("With none, the value serves every asset that has none of its own."),
    )
    pollutant = models.CharField(_("pollutant"), max_length=40, blank=True)
    value = models.FloatField(_("value"), null=True, blank=True)
    by_year = models.JSONField(default=dict, blank=True)  # {"2012": 3.2e8}
    unit = models.CharField(_("unit"), max_length=40)
    first_day = models.DateField(_("valid from"), null=True, blank=True)
    last_day = models.DateField(_("valid to"), null=True, blank=True)
    source = models.TextField(_("source"), blank=True)
    evidence = optional_evidence()

    class Meta(EditableRecord.Meta):
        ordering = ["symbol", "asset_id", "pollutant", models.F("first_day").asc(nulls_first=True)]
        constraints = [
            no_overlap(
                "one_parameter_value_a_day",
                days(),
                per=[
                    "project",
                    Coalesce("asset", 0, output_field=models.BigIntegerField()),
                    text_as_number("symbol"),
                    text_as_number("pollutant"),
                ],
                message=_(
                    "This parameter already has a value on some of these days. "
                    "End the other value first, or change these days."
                ),
            )
        ]

    def __str__(self) -> str:
        key = ", ".join(filter(None, [self.asset.key if self.asset else "", self.pollutant]))
        return f"{self.symbol}[{key}]" if key else self.symbol

    def clean(self) -> None:
        validate_day_order(self.first_day, self.last_day)

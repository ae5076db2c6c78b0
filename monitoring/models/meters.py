from datetime import datetime

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.days import describe_interval
from monitoring.models.channels import Channel
from projects import formatting
from projects.models import EditableRecord
from projects.models.guards import no_overlap, time_span
from projects.notation import unit_text


class Meter(EditableRecord):
    """One instrument. It keeps its calibrations when it moves to another channel."""

    class Basis(models.TextChoices):
        READING = "reading", _("% of the reading")
        FULL_SCALE = "full_scale", _("% of full scale")
        ABSOLUTE = "absolute", _("Absolute, in the meter’s unit")

    tag = models.CharField(
        _("tag"), max_length=140, help_text=_("As on the plant’s diagram, such as FT-101.")
    )
    # A replacement may keep its position's tag. The first meter with a tag is 1, the next 2.
    generation = models.PositiveSmallIntegerField(default=1, editable=False)
    type = models.CharField(
        _("type"), max_length=120, blank=True, help_text=_("Such as orifice or infrared analyser.")
    )
    maker = models.CharField(_("maker"), max_length=120, blank=True)
    serial_number = models.CharField(_("serial number"), max_length=80, blank=True)
    location = models.CharField(_("location"), max_length=200, blank=True)
    uncertainty_class = models.CharField(_("uncertainty class"), max_length=40, blank=True)
    range_low = models.FloatField(_("range from"), null=True, blank=True)
    range_high = models.FloatField(_("range to"), null=True, blank=True)
    unit = models.CharField(
        _("unit"), max_length=40, blank=True, help_text=_("Of the range and of an absolute error.")
    )
    max_error = models.FloatField(_("permissible error"), validators=[MinValueValidator(0)])
    error_basis = models.CharField(
        _("errors are given as"), max_length=12, choices=Basis.choices, default=Basis.READING
    )
    calibration_months = models.PositiveSmallIntegerField(
        _("calibration interval, months"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(600)],
    )
    calibration_days = models.PositiveSmallIntegerField(
        _("or in days"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(18_000)],
    )
    replaced_when_due = models.BooleanField(
        _("replaced instead of calibrated"),
        default=False,
        help_text=_("As a thermocouple is. A certified replacement starts cover anew."),
    )

    class Meta(EditableRecord.Meta):
        ordering = ["tag", "generation"]
        constraints = [
            models.UniqueConstraint(
                fields=["project", "tag", "generation"],
                condition=models.Q(removed=False),
                name="meter_tag_once",
                violation_error_message=_("Another meter has this tag. Choose another."),
            )
        ]

    def __str__(self) -> str:
        return self.label

    @property
    def label(self) -> str:
        """The name that calculations and findings know it by: unlike the tag, it is unique."""
        return self.tag if self.generation == 1 else f"{self.tag} ({self.generation})"

    def get_absolute_url(self) -> str:
        return self.project.url("meter", self.pk)

    @property
    def error_unit(self) -> str:
        if self.error_basis == self.Basis.ABSOLUTE:
            return unit_text(self.unit)
        return str(_("% of full scale")) if self.error_basis == self.Basis.FULL_SCALE else "%"

    @property
    def max_error_text(self) -> str:
        return f"±{formatting.exact(self.max_error)} {self.error_unit}"

    @property
    def interval_text(self) -> str:
        return describe_interval(self.calibration_months, self.calibration_days)

    @property
    def range_text(self) -> str:
        if self.range_high is None:
            return ""
        ends = {
            "low": formatting.exact(self.range_low or 0),
            "high": formatting.exact(self.range_high),
        }
        return f"{_('%(low)s to %(high)s') % ends} {unit_text(self.unit)}"

    def clean(self) -> None:
        low, high = self.range_low, self.range_high
        faults = [
            (
                bool(self.calibration_months) == bool(self.calibration_days),
                "calibration_months",
                _("Give the interval either in months or in days."),
            ),
            (
                high is None and (low is not None or self.error_basis == self.Basis.FULL_SCALE),
                "range_high",
                _("Give the upper end of the range."),
            ),
            (
                high is not None and high <= (low or 0),
                "range_high",
                _("The upper end must lie above the lower."),
            ),
            (
                not self.unit and (high is not None or self.error_basis == self.Basis.ABSOLUTE),
                "unit",
                _("A range or an absolute error needs its unit."),
            ),
            (
                self.error_basis != self.Basis.ABSOLUTE and self.max_error >= 100,
                "max_error",
                _("It is a percentage, so it must lie under 100."),
            ),
        ]
        for found, field, message in faults:
            if found:
                raise ValidationError({field: message})


class Installation(EditableRecord):
    """The time for which a meter served a channel. A missing end is open."""

    meter = models.ForeignKey(
        Meter, models.PROTECT, related_name="installations", verbose_name=_("meter")
    )
    channel = models.ForeignKey(
        Channel, models.PROTECT, related_name="installations", verbose_name=_("channel")
    )
    start = models.DateTimeField(
        _("put in"),
        null=True,
        blank=True,
        help_text=_("Leave empty if it was there from the start."),
    )
    end = models.DateTimeField(
        _("taken out"), null=True, blank=True, help_text=_("Leave empty while it is in place.")
    )
    opening_reading = models.FloatField(
        _("opening reading"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
        help_text=_("What a counter showed when it was put in."),
    )
    closing_reading = models.FloatField(
        _("closing reading"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
        help_text=_("What a counter showed when it was taken out."),
    )

    class Meta(EditableRecord.Meta):
        ordering = ["channel_id", models.F("start").asc(nulls_first=True)]
        constraints = [
            no_overlap(
                "one_meter_at_a_time",
                time_span(),
                per=["channel"],
                message=_(
                    "The channel already has a meter for some of this time. "
                    "Swap that meter, or end its time first."
                ),
            )
        ]

    def __str__(self) -> str:
        return _("of %(meter)s on %(channel)s") % {"meter": self.meter, "channel": self.channel}

    def get_absolute_url(self) -> str:
        return self.project.url("meter", self.meter_id)

    def overlaps(self, start: datetime, end: datetime) -> bool:
        return (self.start is None or self.start < end) and (self.end is None or start < self.end)

    def clean(self) -> None:
        if self.start and self.end and self.end <= self.start:
            raise ValidationError({"end": _("It must lie after the time when the meter went in.")})
        readings = [
            ("opening_reading", self.opening_reading, "start"),
            ("closing_reading", self.closing_reading, "end"),
        ]
        for field, reading, moment in readings:
            if reading is not None and not self.channel.is_counter:
                raise ValidationError({field: _("Only a counter has one. Leave it empty.")})
            if reading is not None and getattr(self, moment) is None:
                raise ValidationError({moment: _("Give the time at which the counter was read.")})

from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.naming import default_name
from projects.methodologies.declarations import Input
from projects.models import Asset, EditableRecord
from projects.models.assets import validate_key


class Channel(EditableRecord):
    """One measured quantity over time, serving one input of the methodology."""

    class Reading(models.TextChoices):
        LEVEL = "level", _("Level: a state, such as a pressure or a share")
        RATE = "rate", _("Rate: so much per hour")
        AMOUNT = "amount", _("Amount: so much in each row's interval")
        COUNTER = "counter", _("Counter: a running total")

    class Restarts(models.TextChoices):
        DAILY = "daily", _("Each day")
        MONTHLY = "monthly", _("Each month")

    class Stamps(models.TextChoices):
        START = "start", _("The time starts the interval")
        END = "end", _("The time ends the interval")

    key = models.CharField(
        _("key"),
        max_length=120,
        validators=[validate_key],
        help_text=_("A file's column of the same name is matched to this channel."),
    )
    name = models.CharField(
        _("name"),
        max_length=120,
        blank=True,
        default="",
        db_default="",
        help_text=_("Shown on sheets and in reports. By default, its asset and what it measures."),
    )
    asset = models.ForeignKey(
        Asset,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="channels",
        verbose_name=_("asset"),
        help_text=_("A channel of the whole site serves every asset that has none of its own."),
    )
    input = models.CharField(_("measures"), max_length=60)
    pollutant = models.CharField(_("pollutant"), max_length=40, blank=True)
    unit = models.CharField(_("unit"), max_length=40)
    reading = models.CharField(_("kind of reading"), max_length=10, choices=Reading.choices)
    gauge = models.BooleanField(
        _("gauge pressure"), default=False, help_text=_("The ambient pressure is added to it.")
    )
    wraps_at = models.FloatField(
        _("wraps at"),
        null=True,
        blank=True,
        help_text=_("The reading at which the counter rolls over to zero."),
    )
    max_rate = models.FloatField(
        _("greatest rise per hour"),
        null=True,
        blank=True,
        help_text=_("A faster rise earns nothing. A report cannot be submitted without it."),
    )
    restarts = models.CharField(
        _("restarts from zero"), max_length=10, choices=Restarts.choices, blank=True
    )
    journal = models.BooleanField(
        _("read by hand"),
        default=False,
        help_text=_(
            "It appears in the journal. It cross-checks the logger's channel, "
            "and enters the calculation where there is no other."
        ),
    )
    hand_interval = models.CharField(
        _("one value covers"),
        max_length=20,
        blank=True,
        help_text=_("Such as 8 h, 1 day, 1 month or 1 year. A counter needs none."),
    )
    hand_stamps = models.CharField(
        _("time of reading"), max_length=5, choices=Stamps.choices, default=Stamps.START
    )
    tolerance_percent = models.FloatField(
        _("tolerance against the logger, %"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
    )
    plausible_low = models.FloatField(_("lowest plausible value"), null=True, blank=True)
    plausible_high = models.FloatField(_("highest plausible value"), null=True, blank=True)
    other_source = models.CharField(
        _("source, where there is no meter"),
        max_length=200,
        blank=True,
        help_text=_("Such as invoices or production records."),
    )

    choice_related = ("project", "asset")  # what `choice_label` reads

    class Meta(EditableRecord.Meta):
        ordering = [models.F("asset_id").asc(nulls_first=True), "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["project", "key"],
                condition=models.Q(removed=False),
                name="channel_key_once",
                violation_error_message=_("Another channel has this key. Choose another."),
            )
        ]

    def __str__(self) -> str:
        return self.name or self.key

    @property
    def display_name(self) -> str:
        """It reads the asset and the project. For many channels, use `channel_names`."""
        return self.name or default_name(
            self.project.methodology,
            self.input,
            str(self.asset or ""),
            self.pollutant,
            self.journal,
        )

    @property
    def declared(self) -> Input:
        """The methodology's input that it serves."""
        return self.project.methodology.input_for(self.input, self.unit, self.reading)

    @property
    def choice_label(self) -> str:
        """For lists to choose from, where two channels may have one name."""
        return f"{self.display_name} · {self.key}"

    @property
    def is_counter(self) -> bool:
        return self.reading == self.Reading.COUNTER

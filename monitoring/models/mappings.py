"""How files and loggers feed the channels."""

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.models.channels import Channel
from monitoring.readers import Interval
from projects.models import EditableRecord, ProjectOwned, StoredFile


def validate_interval(text: str) -> None:
    try:
        Interval.parse(text)
    except ValueError as error:
        raise ValidationError(str(error)) from error


class Timing(EditableRecord):
    interval = models.CharField(
        _("one row covers"),
        max_length=20,
        blank=True,
        validators=[validate_interval],
        help_text=_("Such as 15 min, 1 h, 1 day or 1 month. Empty: the file’s usual step."),
    )
    stamps = models.CharField(
        _("time stamps"), max_length=5, choices=Channel.Stamps.choices, default="start"
    )

    class Meta(EditableRecord.Meta):
        abstract = True


class FileMapping(Timing):
    """What was chosen for one file, kept for the next from the same source."""

    name = models.CharField(_("name"), max_length=255)
    options = models.JSONField(default=dict, blank=True)  # the reader's
    headers = models.JSONField(default=list, blank=True)  # all of the file's, to know it by
    columns = models.JSONField(default=dict, blank=True)  # {"FT1": {"channel": 7, "unit": "m3/h"}}

    class Meta(Timing.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class Logger(Timing):
    """Its token can add readings to its channels and post alarms, and nothing else."""

    unaudited_fields = ("sha256",)

    name = models.CharField(_("name"), max_length=120)
    channel_ids = ArrayField(models.BigIntegerField(), verbose_name=_("channels"))
    mapping = models.ForeignKey(
        FileMapping,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="loggers",
        verbose_name=_("mapping for its files"),
        help_text=_("With none, columns must be named like the channels."),
    )
    silent_after_hours = models.PositiveSmallIntegerField(
        _("tell the plant manager after this many silent hours"),
        default=3,
        validators=[MinValueValidator(1)],
    )
    sha256 = models.CharField(max_length=64, unique=True, editable=False)
    issued_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta(Timing.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class Upload(ProjectOwned):
    """A file that awaits its mapping. It holds no readings until it is imported."""

    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    waiting = models.BooleanField(default=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.file.name

    def get_absolute_url(self) -> str:
        return self.project.url("upload", self.pk)

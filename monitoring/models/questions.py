"""What is known about a delivery beyond its readings: open questions, and estimated values."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.models.deliveries import Delivery
from projects.messages import from_stored, in_words
from projects.models import FixedRecord


class DeliveryQuestion(FixedRecord):
    """See `monitoring.questions`. It is open until it is answered or its delivery is withdrawn."""

    class Kind(models.TextChoices):
        UNIT = "unit", _("Unit")
        MARK = "mark", _("Quality mark")
        TIME_ZONE = "time_zone", _("Time zone")
        CONFIRM = "confirm", _("Confirmation")

    delivery = models.ForeignKey(Delivery, models.PROTECT, related_name="questions")
    kind = models.CharField(max_length=20, choices=Kind.choices)
    subject = models.TextField(blank=True)
    message = models.JSONField()
    text = models.TextField()  # the message in English
    channel_ids = ArrayField(models.BigIntegerField())
    start = models.DateTimeField()
    end = models.DateTimeField()

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return f"about {self.delivery}"

    def get_absolute_url(self) -> str:
        return self.delivery.get_absolute_url()

    @property
    def in_words(self) -> str:
        return in_words(from_stored(self.message), stored=self.text)

    @property
    def is_open(self) -> bool:
        return not hasattr(self, "answer") and not self.delivery.is_withdrawn


class DeliveryAnswer(FixedRecord):
    question = models.OneToOneField(DeliveryQuestion, models.PROTECT, related_name="answer")
    text = models.CharField(_("answer"), max_length=80, blank=True)
    left_out = models.BooleanField(default=False)  # the column that the question is about
    reason = models.TextField(_("reason"))
    # The same file read again, where the answer changed its readings.
    replacement = models.ForeignKey(
        Delivery, models.PROTECT, null=True, blank=True, related_name="answers_behind"
    )

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.question)

    def get_absolute_url(self) -> str:
        return (self.replacement or self.question.delivery).get_absolute_url()


class EstimatedReadings(FixedRecord):
    """The readings of a delivery that its file marks as estimated."""

    delivery = models.OneToOneField(Delivery, models.PROTECT, related_name="estimated")
    spans = models.JSONField()  # by the channel's id: pairs of milliseconds that hold their starts
    count = models.PositiveIntegerField()

    class Meta(FixedRecord.Meta):
        ordering = ["id"]
        verbose_name_plural = "estimated readings"

    def __str__(self) -> str:
        return f"of {self.delivery}"

    def get_absolute_url(self) -> str:
        return self.delivery.get_absolute_url()

"""What a verifier records while examining a report, and states when verifying it."""

from functools import cached_property

import msgspec
from django.db import models
from django.utils.translation import gettext_lazy as _

from calculations.models.runs import Run
from projects.models import FixedRecord
from reports.desk_records import Examination, SampleRow, Tally
from reports.models.reports import Report, Submission


class RecordedSample(FixedRecord):
    """A sample with its ticks. Recording it again adds a record, and the newest counts."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="samples")
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    seed = models.CharField(max_length=100)
    size = models.PositiveSmallIntegerField()
    weighted = models.BooleanField()
    stored_rows = models.TextField()  # JSON kept as text: jsonb would respell the numbers

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.seed} of {self.report}"

    @cached_property
    def rows(self) -> list[SampleRow]:
        return msgspec.json.decode(self.stored_rows, type=list[SampleRow])

    @property
    def tally(self) -> Tally:
        return Tally.of(self.rows)


class VerificationStatement(FixedRecord):
    """Added with the verifier's signature. A report that an earlier release verified has none."""

    submission = models.OneToOneField(Submission, models.PROTECT, related_name="statement")
    scope = models.TextField(_("work done"), blank=True)
    comments = models.TextField(_("comments on the opinion"), blank=True)
    stored_examination = models.TextField()

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return f"on {self.submission}"

    @cached_property
    def examination(self) -> Examination:
        return msgspec.json.decode(self.stored_examination, type=Examination)

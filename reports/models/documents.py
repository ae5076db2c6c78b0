from django.db import models

from projects.models import FixedRecord, StoredFile
from reports.models.reports import Submission
from reports.models.signatures import Step


class IssuedDocument(FixedRecord):
    """The sealed PDF of a version as approved, or as verified. It is rendered once."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="documents")
    step = models.CharField(max_length=10, choices=Step.choices)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    # The PDF names its hash. A PDF that an earlier release sealed has none.
    workbook = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+"
    )
    # The sealed verification statement, whose hash the verified PDF names.
    statement = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+"
    )

    class Meta(FixedRecord.Meta):
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["submission", "step"], name="issued_once")]

    def __str__(self) -> str:
        return self.file.name

from django.db import models
from django.utils.translation import gettext_lazy as _

from projects.models import FixedRecord, Role
from reports.models.reports import Submission


class Step(models.TextChoices):
    SUBMIT = "submit", _("Submitted")
    APPROVE = "approve", _("Approved")
    VERIFY = "verify", _("Verified")


class Signature(FixedRecord):
    """Keeps the name and role as they were, so it outlives a rename or the member's removal."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="signatures")
    step = models.CharField(max_length=10, choices=Step.choices)
    name = models.CharField(max_length=400)
    email = models.EmailField(blank=True)
    email_proven = models.BooleanField(null=True, blank=True)  # none if signed before proofs began
    organisation = models.CharField(max_length=200, blank=True, default="", db_default="")
    # Only a verifier's signature has one.
    accreditation = models.CharField(max_length=300, blank=True, default="", db_default="")
    role = models.CharField(max_length=20, choices=Role.choices)
    statement = models.TextField()
    comment = models.TextField(blank=True)
    fingerprint = models.CharField(max_length=64)
    # The head of the audit chain just before the signature.
    audit_sequence = models.PositiveBigIntegerField()
    audit_hash = models.CharField(max_length=64)

    class Meta(FixedRecord.Meta):
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["submission", "step"], name="step_signed_once"),
            models.UniqueConstraint(fields=["submission", "created_by"], name="one_step_a_person"),
        ]

    def __str__(self) -> str:
        return f"{self.get_step_display()} by {self.name}"


class Return(FixedRecord):
    submission = models.OneToOneField(Submission, models.PROTECT, related_name="returned")
    role = models.CharField(max_length=20, choices=Role.choices)
    reason = models.TextField(_("reason"))

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return f"of {self.submission}"

from django.db import models
from django.utils.translation import gettext_lazy as _

from projects.models.base import FixedRecord


class Adoption(FixedRecord):
    """A project's move to another version of its methodology, from some day on.

    It takes the place of earlier adoptions on those days. A blank version is the first file.
    """

    methodology_key = models.CharField(_("methodology"), max_length=80)
    methodology_version = models.CharField(_("version"), max_length=40, blank=True)
    previous_key = models.CharField(max_length=80)
    previous_version = models.CharField(max_length=40, blank=True)
    first_day = models.DateField(_("first day"), null=True, blank=True)  # none means all days
    reason = models.TextField(_("reason"))

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.methodology_key} {self.methodology_version or 1}"

    def get_absolute_url(self) -> str:
        return self.project.url("methodology-versions")

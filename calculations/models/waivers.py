from django.db import models
from django.utils.translation import gettext_lazy as _

from projects import formatting
from projects.models import EditableRecord
from projects.models.base import validate_day_order
from projects.models.files import required_evidence


class Waiver(EditableRecord):
    """An approval, such as the Board's, that lifts a blocking check for some days."""

    code = models.CharField(_("check"), max_length=80)
    first_day = models.DateField(_("first day covered"))
    last_day = models.DateField(_("last day covered"))
    reference = models.TextField(
        _("decision"), help_text=_("Who approved what, on which day, and under which number.")
    )
    evidence = required_evidence(_("The written approval."))

    class Meta(EditableRecord.Meta):
        ordering = ["first_day", "id"]

    def __str__(self) -> str:
        return f"{self.code}, {formatting.day_span(self.first_day, self.last_day)}"

    def clean(self) -> None:
        validate_day_order(self.first_day, self.last_day)

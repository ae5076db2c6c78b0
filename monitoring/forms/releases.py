from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.models.journal import JournalEntry
from monitoring.services.releases import NOTIFIERS, record_notice
from projects.web.fields import MomentField
from projects.web.forms import ServiceForm


class NoticeSentForm(ServiceForm):
    roles = NOTIFIERS
    title = _("Record that the notice was sent")
    intro = _("This stops the event’s clock, and is kept in the journal.")

    at = MomentField(label=_("Sent at"))
    text = forms.CharField(
        label=_("To whom, and its reference"), required=False, widget=forms.Textarea({"rows": 2})
    )

    def prepare(self) -> None:
        self.initial.setdefault("at", timezone.now())

    def save(self) -> JournalEntry:
        record_notice(self.user, self.record, self.cleaned_data["at"], self.cleaned_data["text"])
        entry: JournalEntry = self.record
        return entry

from datetime import datetime
from typing import Any
from uuid import uuid4

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from monitoring.forms.journal import JournalFilter
from monitoring.models.journal import JournalEntry
from monitoring.services.hand_readings import round_channels
from monitoring.services.journal_table import journal_download
from projects.models.members import DATA_ENTRY
from projects.web.pages import FormPage, ProjectPage


class Journal(ProjectPage):
    title = _("Journal")
    section = "journal"
    template_name = "monitoring/journal/list.html"

    def context(self) -> dict[str, Any]:
        form = JournalFilter(self.request.GET, self.project)
        return {
            "form": form,
            "page_obj": self.paged(form.entries(), 30),
            "may_enter": self.holds(*DATA_ENTRY),
            "has_round": bool(round_channels(self.project)),
        }


class JournalExport(ProjectPage):
    section = "journal"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form = JournalFilter(request.GET, self.project)
        form.checked()
        return journal_download(form.entries(), request.GET.get("as", "csv"))


class EntryPage(ProjectPage):
    section = "journal"
    model = JournalEntry
    template_name = "monitoring/journal/entry.html"

    def context(self) -> dict[str, Any]:
        entry = self.record
        readings = [
            each | {"start": datetime.fromisoformat(each["start"])} for each in entry.readings
        ]
        return self.back_to(_("Journal")) | {
            "title": entry.get_kind_display() if readings else entry.title,
            "readings": readings,
            "versions": entry.versions().with_details(),
            "may_amend": self.holds(*DATA_ENTRY) and entry.is_latest and not entry.struck_out,
        }


class JournalFormPage(FormPage):
    section = "journal"
    model = JournalEntry

    def context(self) -> dict[str, Any]:
        self.form.initial.setdefault("once_key", uuid4().hex)
        return self.back_to(_("Journal"))

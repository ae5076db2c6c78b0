from datetime import datetime
from typing import Any
from uuid import uuid4

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.templatetags.static import static
from django.utils.translation import gettext_lazy as _

from monitoring.forms.journal import JournalFilter
from monitoring.models.journal import JournalAttachment, JournalEntry
from monitoring.models.outages import Outage
from monitoring.services.journal_table import journal_download
from monitoring.services.releases import NOTIFIERS, release_of
from monitoring.services.rounds import PLANNERS, round_status
from monitoring.services.thumbnails import thumbnail_of
from monitoring.views.substitutions import may_settle_outages
from projects.models.members import DATA_ENTRY
from projects.web.pages import FormPage, ProjectPage


class Journal(ProjectPage):
    title = _("Journal")
    section = "journal"
    template_name = "monitoring/journal/list.html"

    def context(self) -> dict[str, Any]:
        form = JournalFilter(self.request.GET, self.project)
        rounds = round_status(self.project)
        return {
            "form": form,
            "page_obj": self.paged(form.entries(), 30),
            "may_enter": self.holds(*DATA_ENTRY),
            "has_round": rounds is not None,
            "rounds": rounds,
            "may_plan_rounds": self.holds(*PLANNERS),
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
        is_in_force = entry.is_latest and not entry.struck_out
        release = release_of(entry)
        outages = Outage.objects.filter(entry__in=entry.versions()).select_related("project")
        return self.back_to(_("Journal")) | {
            "title": entry.get_kind_display() if readings else entry.title,
            "readings": readings,
            "release": release,
            "may_notify": self.holds(*NOTIFIERS),
            "versions": entry.versions().with_details(),
            "may_amend": self.holds(*DATA_ENTRY) and is_in_force,
            "may_settle": may_settle_outages(self) and is_in_force and not (readings or release),
            "outages": outages,
        }


class Thumbnail(ProjectPage):
    section = "journal"
    model = JournalAttachment

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not (picture := thumbnail_of(self.record.file)):
            return redirect(static("firedamp/no-preview.svg"))
        headers = {"Cache-Control": "private, no-store"}
        return HttpResponse(picture, content_type="image/jpeg", headers=headers)


class JournalFormPage(FormPage):
    section = "journal"
    model = JournalEntry

    def context(self) -> dict[str, Any]:
        self.form.initial.setdefault("once_key", uuid4().hex)
        return self.back_to(_("Journal"))

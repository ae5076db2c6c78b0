from typing import Any

from django.utils.translation import gettext_lazy as _

from calculations.forms.readings_behind import ReadingsFilter
from calculations.models.runs import Run
from calculations.services.readings_behind import readings_behind
from calculations.services.traces import MOST_READINGS, raw_readings, trace_of
from projects.web.pages import ProjectPage


class ReadingsBehindPage(ProjectPage):
    section = "periods"
    model = Run
    template_name = "calculations/readings_behind.html"

    def context(self) -> dict[str, Any]:
        run, form = self.record, ReadingsFilter(self.request.GET, label_suffix="")
        form.full_clean()
        asked = form.cleaned_data
        figure = asked.get("figure") or run.methodology.main_symbol
        found = trace_of(run, figure, asked.get("span", ""))
        channel, readings = readings_behind(found, asked.get("channel", ""), asked.get("since"))
        form.offer_channels(self.project, found.readings_behind)
        page = self.paged(range(len(readings)), MOST_READINGS)
        label = found.subject.declared.label
        return self.back_to(label, run.trace_url(figure, found.stretch.key)) | {
            "title": _("Readings behind “%(figure)s”") % {"figure": label},
            "run": run,
            "trace": found,
            "form": form,
            "channel": channel,
            "page_obj": page,
            "readings": raw_readings(readings[max(page.start_index() - 1, 0) : page.end_index()]),
        }

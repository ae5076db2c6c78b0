from functools import cached_property
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calculations.services.traces import deliveries_by_id
from monitoring.models.deliveries import Delivery
from projects.errors import Conflict, Refusal
from projects.models import Role
from projects.web.pages import ProjectPage
from reports.desk_records import SampleRow
from reports.forms.sample import USUAL_DRAW, DrawFields, TickSampleForm
from reports.models.reports import Report
from reports.services.review import run_of
from reports.services.sample_records import (
    Sample,
    Tick,
    recorded_samples,
    sample_download,
    sample_of,
)


class SampleForm(DrawFields):
    @classmethod
    def asked_in(cls, query: dict[str, Any]) -> "SampleForm":
        return cls(USUAL_DRAW | query, label_suffix="")


class Line(NamedTuple):
    row: SampleRow
    delivery: Delivery
    fields: list[forms.BoundField]  # none for a reader who may not record
    finding_url: str


class SampleView(ProjectPage):
    title = _("Sample of raw readings")
    section = "reports"
    model = Report

    @cached_property
    def draw_form(self) -> SampleForm:
        asked = self.request.GET.dict() | self.request.POST.dict()
        return SampleForm.asked_in({"weighted": "true"} | asked)

    @cached_property
    def sample(self) -> Sample | None:
        run = run_of(self.record)
        if run is None or not self.draw_form.is_valid():
            return None
        return sample_of(self.record, run, self.draw_form.draw)


class SampleExport(SampleView):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> FileResponse:  # type: ignore[override]
        if self.sample is None:
            raise Refusal(_("There is no such sample. Draw one on the sample’s page first."))
        return sample_download(self.sample, request.GET.get("as", "xlsx"))


class SamplePage(SampleView):
    template_name = "reports/review/sample.html"

    def needed_roles(self) -> tuple[Role, ...]:
        return TickSampleForm.roles if self.request.method == "POST" else ()

    @property
    def may_record(self) -> bool:
        is_open = self.record.state != Report.State.VERIFIED
        return self.request.method == "POST" or (is_open and self.holds(*TickSampleForm.roles))

    @cached_property
    def form(self) -> TickSampleForm:
        data = self.request.POST if self.request.method == "POST" else None
        form = TickSampleForm(data, user=self.user, project=self.project, record=self.record)
        if sample := self.sample:
            form.initial |= sample.draw._asdict() | {
                "fingerprint": sample.run.fingerprint,
                "seen_record": sample.record.pk if sample.record else 0,
            }
            for row in sample.rows if self.may_record else []:
                form.add_row(row.number, Tick(row.ticked, row.found, row.note))
        return form

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.form.submit():
            status = 409 if isinstance(self.form.refusal, Conflict) else 200
            return self.render_to_response(self.get_context_data(), status=status)
        messages.success(request, self.form.done_message)
        return redirect(f"{request.path}?{self.form.draw.query}")

    def context(self) -> dict[str, Any]:
        report, sample = self.record, self.sample
        rows = sample.rows if sample else []
        deliveries = deliveries_by_id({row.delivery for row in rows})
        export_url = self.project.url("report-sample-export", report.pk)
        back_label = _("Report for %(report)s") % {"report": report}
        return self.back_to(back_label, report.get_absolute_url()) | {
            "draw_form": self.draw_form,
            "form": self.form,
            "run": sample.run if sample else run_of(report),
            "sample": sample,
            "rows": rows,
            "lines": [self._line(row, deliveries[row.delivery]) for row in rows],
            "has_tonnes": any(row.tonnes is not None for row in rows),
            "may_record": self.may_record,
            "export_url": f"{export_url}?{sample.draw.query}" if sample else "",
            "samples": recorded_samples(report),
        }

    def _line(self, row: SampleRow, delivery: Delivery) -> Line:
        day = timezone.localdate(row.start)
        pinned = {"subject_kind": "readings", "subject": row.channel}
        query = {"period": self.record.period_id, **pinned, "first_day": day, "last_day": day}
        finding_url = f"{self.project.url('finding-add')}?{urlencode(query)}"
        fields = self.form.fields_of_row(row.number) if self.may_record else []
        return Line(row, delivery, fields, finding_url)

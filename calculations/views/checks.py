from datetime import datetime, timedelta
from typing import Any
from urllib.parse import urlencode

from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.engine.results import Check
from calculations.forms.check_filter import CheckFilter
from calculations.forms.runs import ExplainForm
from calculations.models.runs import Run
from calculations.services.check_cures import GAP_CODES as GAP_CODES
from calculations.services.check_cures import CureLinks
from calculations.services.check_items import check_items
from calculations.services.check_texts import CheckWriter
from calculations.services.runs import latest_run
from calculations.services.waivers import approvals_allowed
from calculations.views.periods import PERIOD_TABS, check_table, period_frame
from monitoring.instants import from_ms
from monitoring.models.channels import Channel
from monitoring.models.periods import MonitoringPeriod
from monitoring.services.explorer import Exploration
from projects import charts
from projects.charts import TONES, Figure
from projects.models import Role
from projects.web.pages import FormPage, ProjectPage

MOST_SPANS = 100


class Checks(FormPage):
    section = "periods"
    model = MonitoringPeriod
    form_class = ExplainForm
    template_name = "calculations/checks.html"
    tabs = PERIOD_TABS

    def needed_roles(self) -> tuple[Role, ...]:
        return ExplainForm.roles if self.request.method == "POST" else ()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        run = latest_run(self.record)
        return (
            super().get_context_data()
            | period_frame(self, run)
            | (self._filtered_table(run) if run else {})
            | {
                "may_explain": self.holds(*ExplainForm.roles),
                "ticked": self.request.POST.getlist("checks") or self.request.GET.getlist("checks"),
            }
        )

    def _filtered_table(self, run: Run) -> dict[str, Any]:
        table = check_table(run, self.held_roles)
        chosen = CheckFilter(self.request.GET, run, table["items"])
        cures = {item.check.key: links for item, links in table["rows"]}
        rows = [(item, cures[item.check.key]) for item in chosen.shown()]
        return table | {"filter": chosen, "rows": rows}

    def success_url(self) -> str:
        """The filter stays, and the ticks go."""
        query = {name: value for name, value in self.request.GET.items() if name != "checks"}
        return f"{self.request.path}?{urlencode(query)}" if query else self.request.path


class CheckPage(ProjectPage):
    section = "periods"
    model = Run
    template_name = "calculations/check.html"

    def context(self) -> dict[str, Any]:
        run = self.record
        if not (
            item := next((i for i in check_items(run) if i.check.key == self.kwargs["key"]), None)
        ):
            raise Http404
        check = item.check
        spans = [(from_ms(start), from_ms(end)) for start, end in check.spans]
        channel_ids = [run.channel_ids[key] for key in check.channels if key in run.channel_ids]
        channels = list(Channel.with_removed.in_bulk(channel_ids).values())
        writer = CheckWriter(run.inputs, run.methodology, run.project)
        cures = CureLinks(run, self.held_roles)
        blocks = check.severity == "blocking"
        approval = approvals_allowed(run.methodology).get(check.code) if blocks else None
        return self.back_to(_("Checks"), self.project.url("checks", run.period_id)) | {
            "title": item.label,
            "item": item,
            "cures": cures.of(check),
            "parts": [writer.text_of(part).what for part in check.parts[:MOST_SPANS]],
            "spans": [
                (*map(from_ms, span), cures.outage_url(check, span))
                for span in check.spans[:MOST_SPANS]
            ],
            "figures": self._figures(channels, spans) if spans and channels else [],
            "approval": approval,
            "approval_url": self._approval_url(check) if approval else "",
            "explain_url": self._explain_url(check),
            "finding_url": self._finding_url(check, spans),
        }

    def _approval_url(self, check: Check) -> str:
        if not self.holds(Role.PROJECT_MANAGER):
            return ""
        days = {"first_day": self.record.first_day, "last_day": self.record.last_day}
        return f"{self.project.url('waiver-add')}?{urlencode({'code': check.code, **days})}"

    def _explain_url(self, check: Check) -> str:
        if not self.holds(*ExplainForm.roles):
            return ""
        return f"{self.project.url('checks', self.record.period_id)}?checks={check.key}#explain"

    def _finding_url(self, check: Check, spans: list[tuple[datetime, datetime]]) -> str:
        if not self.holds(Role.VERIFIER):
            return ""
        query = {"period": self.record.period_id}
        if check.channels:
            query |= {"subject_kind": "readings", "subject": check.channels[0]}
        if check.channels and spans:
            first_day, last_day = map(timezone.localdate, spans[0])
            query |= {"first_day": first_day, "last_day": last_day}
        return f"{self.project.url('finding-add')}?{urlencode(query)}"

    def _figures(
        self, channels: list[Channel], spans: list[tuple[datetime, datetime]]
    ) -> list[tuple[str, Figure]]:
        start, end = spans[0][0], spans[-1][1]
        margin = min(max((end - start) / 2, timedelta(hours=12)), timedelta(days=7))
        shapes = [
            charts.span(*span) | {"line": {"width": 1, "color": TONES["warn"]}}
            for span in spans[:MOST_SPANS]
        ]
        return Exploration(self.project, channels[:8], start - margin, end + margin).figures(shapes)

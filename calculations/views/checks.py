from datetime import datetime, timedelta
from typing import Any
from urllib.parse import urlencode

from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.engine.results import Check
from calculations.forms.runs import ExplainForm
from calculations.models.runs import Run
from calculations.services.check_items import check_items
from calculations.services.runs import latest_run
from calculations.services.waivers import approvals_allowed
from calculations.views.periods import PERIOD_TABS, period_frame
from monitoring.instants import from_ms
from monitoring.models.channels import Channel
from monitoring.models.meters import Meter
from monitoring.models.periods import MonitoringPeriod
from monitoring.models.substitutions import SubstitutionRule
from monitoring.services.explorer import Exploration
from projects import charts
from projects.charts import TONES, Figure
from projects.models import Role
from projects.web.pages import FormPage, ProjectPage

MOST_SPANS = 100
GAP_CODES = (
    *("data_gap", "missing_input", "not_substituted"),
    *("impossible_value", "counter_reset", "counter_jump"),  # these leave a gap
)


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
            | {
                "items": check_items(run) if run else [],
                "may_explain": self.holds(*ExplainForm.roles),
                "ticked": self.request.POST.getlist("checks") or self.request.GET.getlist("checks"),
            }
        )

    def success_url(self) -> str:
        return self.request.path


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
        found = Channel.with_removed.in_bulk(run.channel_ids[key] for key in check.channels)
        channels = list(found.values())
        return self.back_to(_("Checks"), self.project.url("checks", run.period_id)) | {
            "title": item.label,
            "item": item,
            "spans": spans[:MOST_SPANS],
            "figures": self._figures(channels, spans) if spans else [],
            "meter": Meter.objects.filter(project=self.project, tag=check.meter).first(),
            "approval": check.severity == "blocking"
            and approvals_allowed(run.methodology).get(check.code),
            "proposal": _proposal(check, channels[0], spans) if channels and spans else "",
        }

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


def _proposal(check: Check, channel: Channel, spans: list[tuple[datetime, datetime]]) -> str:
    """Fills in the form. An exclusion takes the first span alone: the time between is sound."""
    start, end = spans[0]
    if check.code not in GAP_CODES:
        rule = SubstitutionRule.EXCLUDE
    else:
        end = spans[-1][1]
        may_average = channel.declared.confidence_group
        rule = SubstitutionRule.CONFIDENCE if may_average else SubstitutionRule.CONSTANT
    times = {"start": start, "end": end}
    typed = {name: f"{timezone.localtime(at):%Y-%m-%dT%H:%M}" for name, at in times.items()}
    return urlencode({"rule": rule.value, "target": channel.pk, "unit": channel.unit, **typed})

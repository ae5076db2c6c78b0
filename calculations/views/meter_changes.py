from typing import Any

from django.db.models import Max, Q
from django.utils.translation import gettext_lazy as _

from calculations.forms.meter_changes import ApproveMeterChangeForm
from calculations.services.meter_changes import Lift, lifts_by_change, meter_changes_of
from monitoring.models.meter_changes import MeterChange
from monitoring.models.periods import MonitoringPeriod
from projects.models import Role
from projects.web.pages import FormPage, ProjectPage


class MeterChanges(ProjectPage):
    title = _("Changes to meters")
    section = "meters"
    template_name = "calculations/meter_changes/list.html"

    def context(self) -> dict[str, Any]:
        page = self.paged(meter_changes_of(self.project).reverse())
        lifts = lifts_by_change(self.project)
        rows = [(change, lifts.get(change.pk), _total_t(lifts.get(change.pk))) for change in page]
        return self.back_to(_("Meters")) | {"page_obj": page, "rows": rows}


class MeterChangePage(FormPage):
    section = "meters"
    model = MeterChange
    form_class = ApproveMeterChangeForm
    template_name = "calculations/meter_changes/change.html"

    def needed_roles(self) -> tuple[Role, ...]:
        return self.form_class.roles if self.request.method == "POST" else ()

    def context(self) -> dict[str, Any]:
        change = self.record
        is_turn = self.holds(Role.PROJECT_MANAGER) and not change.approved
        periods = MonitoringPeriod.objects.filter(project=self.project)
        not_since = periods.alias(calculated_at=Max("runs__created_at")).filter(
            Q(calculated_at=None) | Q(calculated_at__lt=change.created_at), days_fixed=False
        )
        return self.back_to(_("Changes to meters"), self.project.url("meter-changes")) | {
            "change": change,
            "lifts": lifts_by_change(self.project).get(change.pk),
            "not_calculated": not_since.select_related("project"),
            "may_approve": is_turn and change.author != self.user,
            "is_own": is_turn and change.author == self.user,
        }


def _total_t(lifts: list[Lift] | None) -> float | None:
    known = [lift.tonnes for lift in lifts or () if lift.tonnes is not None]
    return sum(known) if known else None

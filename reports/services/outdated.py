"""Signed reports whose inputs have changed since."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from calculations.models.runs import BULKY
from calculations.services.runs import CAUSE_LABELS, changed_causes
from projects.models import Project, Role
from projects.services.access import holders_of
from projects.services.notices import notify
from reports.models.reports import Report


class Outdated(NamedTuple):
    report: Report
    causes: list[str]

    @property
    def text(self) -> str:
        if self.report.state == Report.State.VERIFIED:
            return _("A restatement of %s is due") % self.report
        return _("The report for %s is stale, and must be returned") % self.report

    @property
    def changed(self) -> str:
        labels = ", ".join(str(CAUSE_LABELS[cause]).lower() for cause in self.causes)
        return _("Changed since it was signed: %s.") % labels


def outdated_reports(project: Project) -> list[Outdated]:
    """It reads each period's readings again after any change, so pages load it apart."""
    reports = Report.objects.filter(project=project)
    related = reports.select_related("project", "period", "submission__run__project")
    bulky = (f"submission__run__{name}" for name in BULKY)
    # A restatement that is not submitted yet leaves the verified report as the one to watch.
    latest = {each.period_id: each for each in related.defer(*bulky) if each.signed_version}
    return [
        Outdated(report, causes)
        for report in latest.values()
        if (version := report.signed_version) and (causes := changed_causes(version.run))
    ]


def tell_of_outdated(project: Project) -> None:
    told = holders_of(project, Role.PLANT_MANAGER, Role.PROJECT_MANAGER)
    for each in outdated_reports(project):
        url, once_key = each.report.get_absolute_url(), f"outdated-{each.report.submission_id}"
        notify(project, told, each.text, each.changed, url, once_key)

"""Signed reports whose inputs have changed since."""

from typing import NamedTuple

from calculations.models.runs import BULKY
from calculations.services.runs import changed_causes
from projects.messages import Message, Term, message_template, translatable
from projects.models import Project, Role
from projects.services.access import holders_of
from projects.services.notices import notify
from reports.models.reports import Report
from reports.services.naming import report_name

RESTATEMENT_DUE = message_template("report.restatement_due", "A restatement of {report} is due")
STALE = message_template("report.stale", "The report for {report} is stale, and must be returned")
CHANGED = message_template("report.changed", "Changed since it was signed: {causes}.")
CAUSES_IN_A_SENTENCE = {
    "methodology": translatable("methodology"),
    "setup": translatable("set-up and balance"),
    "parameters": translatable("parameters"),
    "readings": translatable("readings"),
    "calibrations": translatable("meters and calibrations"),
    "substitutions": translatable("substitutions"),
    "engine": translatable("calculation engine"),
}


class Outdated(NamedTuple):
    report: Report
    causes: list[str]

    @property
    def subject(self) -> Message:
        template = RESTATEMENT_DUE if self.report.state == Report.State.VERIFIED else STALE
        return template(report=report_name(self.report))

    @property
    def body(self) -> Message:
        return CHANGED(causes=[Term(CAUSES_IN_A_SENTENCE[cause]) for cause in self.causes])

    @property
    def text(self) -> str:
        return str(self.subject)

    @property
    def changed(self) -> str:
        return str(self.body)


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
        notify(project, told, each.subject, each.body, url, once_key)

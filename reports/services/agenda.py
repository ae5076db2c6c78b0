"""What a person has to do in a project today."""

from collections.abc import Collection, Iterable, Iterator

from django.db.models import Count, Min
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from calculations.engine.results import Check
from calculations.models.runs import Run
from calculations.services.awaited import awaited_on, blocks_among
from calculations.services.explanations import unexplained_in_each
from calculations.services.meter_changes import changes_awaiting_approval
from calculations.services.runs import latest_runs
from monitoring.models.calibrations import Calibration
from monitoring.models.journal import JournalEntry
from monitoring.models.outages import Outage
from monitoring.models.periods import MonitoringPeriod
from monitoring.models.substitutions import UNDECIDED, Substitution
from monitoring.services.loggers import is_silent, last_heard
from monitoring.services.questions import open_questions
from monitoring.services.uploads import waiting_uploads
from projects import formatting, methodologies
from projects.models import Project, Role, User
from reports.models.findings import Finding
from reports.models.reports import Report
from reports.models.routine import RoutineReport
from reports.services.due import Due, Task
from reports.services.kept_versions import reports_to_restate
from reports.services.queue import findings_awaiting, reports_awaiting
from reports.services.review import NEXT_STAGE
from reports.today.periods import tonnes_at_stake


def agenda(user: User, project: Project, roles: Collection[str], due: Iterable[Due]) -> list[Task]:
    sources = {
        Role.OPERATOR: _of_operator,
        Role.PLANT_MANAGER: _of_plant_manager,
        Role.PROJECT_MANAGER: _of_project_manager,
    }
    tasks = [*_in_review(user, project), *(each.task for each in due if each.role in roles)]
    tasks += [task for role, source in sources.items() if role in roles for task in source(project)]
    return sorted(dict.fromkeys(tasks), key=lambda task: ("bad", "warn", "info").index(task.tone))


def _in_review(user: User, project: Project) -> Iterator[Task]:
    ended = reports_awaiting(user).filter(project=project, period__last_day__lt=project.today())
    for report in ended:
        text = _("%(action)s the report for %(report)s") % {
            "action": NEXT_STAGE[report.state].action,
            "report": report,
        }
        yield Task(text, report.get_absolute_url(), "file", "warn")
    for finding in findings_awaiting(user).filter(project=project):
        text = (
            _("Answer %s") if finding.state == Finding.State.OPEN else _("Assess the answer to %s")
        )
        yield Task(text % f"{finding}: {finding.title}", finding.get_absolute_url(), "flag", "warn")


def _open_questions(project: Project) -> Iterator[Task]:
    """One task for each source, however often it has asked."""
    by_source = open_questions(project).values("delivery__logger__name")
    for each in by_source.annotate(count=Count("pk"), first=Min("delivery")).order_by("first"):
        facts = {"count": each["count"], "logger": each["delivery__logger__name"]}
        if facts["logger"]:
            text = ngettext(
                "Settle %(count)d question about the readings of logger %(logger)s",
                "Settle %(count)d questions about the readings of logger %(logger)s",
                each["count"],
            )
        else:
            text = ngettext(
                "Settle %(count)d question about an imported file",
                "Settle %(count)d questions about imported files",
                each["count"],
            )
        yield Task(text % facts, project.url("delivery", each["first"]), "alert", "bad")


def _of_operator(project: Project) -> Iterator[Task]:
    yield from _open_questions(project)
    for upload in waiting_uploads(project):
        yield Task(_("Check and import %s") % upload, upload.get_absolute_url(), "upload")
    for entry in (
        JournalEntry.objects.filter(project=project).still_down().select_related("project")
    ):
        yield Task(_("Still down: %s") % entry, entry.get_absolute_url(), "alert", "bad")


def _of_plant_manager(project: Project) -> Iterator[Task]:
    yield from _of_operator(project)
    for logger, heard in last_heard(project):
        if is_silent(logger, heard):
            yield Task(_("Logger %s is silent") % logger, project.url("loggers"), "signal", "bad")
    yield from _open_periods(project)
    yield from _newer_version(project)
    for report, methodology in reports_to_restate(project):
        text = _("Restate %(report)s with version %(number)s of the methodology")
        text %= {"report": report, "number": methodology.version}
        yield Task(text, report.get_absolute_url(), "file", "warn")
    yield from _routine(project, RoutineReport.State.DRAFT, _("Issue: %s"))


def _open_periods(project: Project) -> Iterator[Task]:
    periods = MonitoringPeriod.objects.filter(project=project, days_fixed=False)
    runs = latest_runs(project, periods)
    unexplained = unexplained_in_each(runs.values())
    reported = set(Report.objects.filter(project=project).values_list("period", flat=True))
    yield from _blocks(runs.values())
    for period in periods.select_related("project"):
        if warnings := unexplained.get(period.pk):
            yield Task(_to_explain(period, warnings), project.url("checks", period.pk), "alert")
        if period.last_day < project.today() and period.pk not in reported:
            yield Task(_("Prepare the report for %s") % period, period.get_absolute_url(), "file")


def _to_explain(period: MonitoringPeriod, warnings: list[Check]) -> str:
    tonnes = round(tonnes_at_stake(warnings) or 0)
    facts = {"count": len(warnings), "period": period, "tonnes": formatting.number(tonnes, 0)}
    if tonnes:
        text = ngettext(
            "Explain %(count)d warning of %(period)s, with %(tonnes)s t at stake",
            "Explain %(count)d warnings of %(period)s, the largest with %(tonnes)s t at stake",
            len(warnings),
        )
    else:
        text = ngettext(
            "Explain %(count)d warning of %(period)s",
            "Explain %(count)d warnings of %(period)s",
            len(warnings),
        )
    return text % facts


def _blocks(runs: Iterable[Run]) -> Iterator[Task]:
    for run in runs:
        awaited = awaited_on(run, run.project.today())
        if count := len(blocks_among(run.results.checks, awaited)):
            text = ngettext(
                "Fix %(count)d check that blocks %(period)s",
                "Fix %(count)d checks that block %(period)s",
                count,
            ) % {"count": count, "period": run.period}
            yield Task(text, run.project.url("checks", run.period_id), "lock", "bad")


def _of_project_manager(project: Project) -> Iterator[Task]:
    unsigned = MonitoringPeriod.objects.filter(project=project, days_fixed=False)
    yield from _blocks(latest_runs(project, unsigned).values())
    undecided = Substitution.objects.filter(project=project, state__in=UNDECIDED)
    outages = Outage.objects.filter(substitutions__in=undecided).distinct()
    for outage in outages.select_related("project"):
        title = _("Decide on the outage of %(time)s") % {"time": outage}
        yield Task(title, outage.get_absolute_url(), "wrench", "warn")
    related = ("project", "asset", "target__asset", "target__project")
    for each in undecided.filter(outage=None).select_related(*related):
        yield Task(
            _("Decide on the substitution for %s") % each, each.get_absolute_url(), "wrench", "warn"
        )
    corrected = Calibration.objects.awaiting_approval().filter(project=project)
    for record in corrected.select_related("project", "meter"):
        yield Task(
            _("Decide on the corrected calibration %s") % record,
            record.get_absolute_url(),
            "gauge",
            "warn",
        )
    for change in changes_awaiting_approval(project):
        text = _("Review change %(number)s to meter %(meter)s, which lifted a deduction")
        names = {"number": change.pk, "meter": change.meter}
        yield Task(text % names, change.get_absolute_url(), "gauge", "warn")
    yield from _routine(project, RoutineReport.State.ISSUED, _("Review: %s"))
    yield from _newer_version(project)


def _newer_version(project: Project) -> Iterator[Task]:
    if later := methodologies.later_versions(project.methodology):
        text = _("Version %(number)s of the methodology is out. See what it changes")
        url = project.url("methodology-versions")
        yield Task(text % {"number": later[-1].version}, url, "file")


def _routine(project: Project, state: str, text: str) -> Iterator[Task]:
    for report in (
        RoutineReport.objects.filter(project=project, state=state)
        .defer("content")
        .select_related("project")[:3]
    ):
        yield Task(text % report, report.get_absolute_url(), "report")

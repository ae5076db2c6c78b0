"""What a finding can be pinned to."""

from contextlib import suppress
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from calculations.services.runs import latest_run
from monitoring.models.channels import Channel
from monitoring.models.meters import Meter
from monitoring.services.meter_tags import meter_labelled
from projects.errors import Refusal, unknown
from projects.models import Project
from projects.services.versions import project_on
from reports.models.findings import Finding

Subject = Finding.Subject


def subjects_of(project: Project) -> dict[str, dict[str, str]]:
    """By kind: each subject's key and label."""
    methodology = project.methodology
    return {
        Subject.FIGURE: {s: e.label for s, e in methodology.equations.items() if not e.part_of},
        Subject.PARAMETER: {s: p.label for s, p in methodology.parameters.items()},
        Subject.METER: {each.label: each.type for each in Meter.objects.filter(project=project)},
        Subject.READINGS: {
            each.key: each.input for each in Channel.objects.filter(project=project)
        },
    }


def require_known_subject(project: Project, finding: Finding) -> None:
    if finding.subject_kind == Subject.GENERAL:
        return
    if not finding.subject:
        raise Refusal(_("Say which one, or make the finding general."), "subject")
    project = project_on(project, finding.period.last_day)
    known, name = subjects_of(project).get(finding.subject_kind, {}), finding.subject
    if finding.subject_kind == Subject.FIGURE:
        with suppress(KeyError):
            project.methodology.ref_of(name)
            return
    if name not in known:
        raise Refusal(
            unknown(finding.subject_kind.replace("readings", "channel"), name, known), "subject"
        )
    if finding.subject_kind == Subject.READINGS and not (finding.first_day and finding.last_day):
        raise Refusal(_("Give the first and last day of the readings."), "first_day")


def subject_url(finding: Finding) -> str:
    project, name = finding.project, finding.subject
    if finding.subject_kind == Subject.GENERAL:
        return finding.period.get_absolute_url()
    if finding.subject_kind == Subject.METER:
        meter = meter_labelled(project, name)
        return meter.get_absolute_url() if meter else project.url("meters")
    if finding.subject_kind == Subject.READINGS:
        channel = Channel.objects.filter(project=project, key=name).first()
        days = {"first_day": finding.first_day, "last_day": finding.last_day}
        query = urlencode({"channel": channel.pk if channel else "", **days})
        return f"{project.url('explorer')}?{query}"
    if finding.subject_kind == Subject.PARAMETER:
        return project.url("parameters")
    run = latest_run(finding.period)
    known = run and any(name in figures for figures in run.results.years.values())
    return run.trace_url(name) if run and known else finding.period.get_absolute_url()

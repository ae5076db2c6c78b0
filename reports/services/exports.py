"""PDF, workbook and evidence pack. What a job exports is kept for a day, to be fetched."""

import io

from django.http import FileResponse, Http404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.engine.outcome import Progress, silently
from calculations.services.reopening import EngineChanged
from monitoring.models.periods import MonitoringPeriod
from projects.models import Job, Project
from projects.services.access import Actor, require_role
from projects.services.jobs import Running, start_job
from projects.services.passing_files import keep_for_a_day, kept_path
from projects.web.downloads import download_from_storage
from reports.dossier import Dossier
from reports.models.reports import Report
from reports.pack.writing import write_pack
from reports.pdf.report import report_pdf
from reports.services.documents import issue
from reports.workbook.exporting import stored_figures_workbook, workbook_of

FORMATS = {"pdf": _("PDF report"), "xlsx": _("Workbook with formulas"), "zip": _("Evidence pack")}


def export(dossier: Dossier, extension: str, progress: Progress = silently) -> bytes:
    if extension == "pdf":
        progress(0.3, gettext("Setting the pages"))
        return report_pdf(dossier) if dossier.is_draft else issue(dossier).file.read()
    progress(0.3, gettext("Writing the formulas"))
    workbook = workbook_of(dossier) if dossier.is_draft else _signed_workbook(dossier)
    if extension == "xlsx":
        return workbook
    progress(0.6, gettext("Setting the pages"))
    pdf = report_pdf(dossier, workbook) if dossier.is_draft else issue(dossier).file.read()
    progress(0.85, gettext("Packing the originals"))
    output = io.BytesIO()
    write_pack(output, dossier, pdf, workbook)
    return output.getvalue()


def _signed_workbook(dossier: Dossier) -> bytes:
    """Return the one that was sealed with the PDF. If none was, write it now."""
    if sealed := issue(dossier).workbook:
        return sealed.read()
    try:
        return workbook_of(dossier)
    except EngineChanged:
        return stored_figures_workbook(dossier)


def start_export(actor: Actor, subject: Report | MonitoringPeriod, extension: str) -> Job:
    require_role(actor, subject.project)
    title = f"{FORMATS[extension]}: {subject}"
    return start_job(
        actor,
        subject.project,
        title,
        export_job,
        isinstance(subject, Report),
        subject.pk,
        extension,
    )


def export_job(running: Running, of_report: bool, pk: int, extension: str) -> str:
    project = running.project
    running.progress(0.05, gettext("Calculating"))
    if of_report:
        dossier = Dossier.of_report(Report.with_removed.get(project=project, pk=pk))
    else:
        dossier = Dossier.of_period(MonitoringPeriod.with_removed.get(project=project, pk=pk))
    name, content = dossier.file_name(extension), export(dossier, extension, running.progress)
    return project.url("export", keep_for_a_day(project, name, content), name)


def exported(project: Project, token: str, name: str) -> FileResponse:
    if not (path := kept_path(project, token)):
        raise Http404(_("An export is kept for a day. Export it again."))
    return download_from_storage(path, name)

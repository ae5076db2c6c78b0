import io
import zipfile

from django.utils.translation import gettext as _

from monitoring.folders.writing import folder_files
from projects.models import Job, Project
from projects.services.access import Actor, require_role
from projects.services.jobs import Running, start_job
from projects.services.passing_files import keep_for_a_day


def start_folder_export(actor: Actor, project: Project, with_readings: bool) -> Job:
    require_role(actor, project)
    return start_job(actor, project, _("Export the project folder"), export_job, with_readings)


def export_job(running: Running, with_readings: bool) -> str:
    project, output = running.project, io.BytesIO()
    running.progress(0.1, _("Writing the files"))
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in folder_files(project, with_readings):
            archive.writestr(f"{project.slug}/{path}", content)
    name = f"{project.slug}-folder.zip"
    return project.url("export", keep_for_a_day(project, name, output.getvalue()), name)

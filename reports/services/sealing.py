"""Watches over the seal: its certificate, and the documents that could not be sealed yet."""

from datetime import timedelta

from django.utils import timezone

from projects.errors import Refusal
from projects.messages import message_template
from projects.models import Project, Role
from projects.services.access import holders_of
from projects.services.notices import notify
from reports.dossier import Dossier
from reports.models.documents import IssuedDocument
from reports.models.signatures import Signature, Step
from reports.pdf.certificate import seal_state
from reports.services.documents import issue

TOLD = Role.ADMINISTRATOR, Role.PROJECT_MANAGER
LAST_WARNING = timedelta(days=14)
# The signature's own job comes first. After the last retry, an export still issues the PDF.
FIRST_RETRY, LAST_RETRY = timedelta(minutes=15), timedelta(days=30)

_CANNOT_SEAL = message_template("seal.notice.problem", "Documents cannot be sealed")
_RENEW = message_template("seal.notice.warning", "The sealing certificate expires soon")
_NOT_SEALED = message_template("seal.notice.waiting", "The PDF of {report} is not sealed yet")


def tell_of_certificate(project: Project) -> None:
    """Warn twice before it expires, and once a month while it cannot be used."""
    state, told, url = seal_state(), holders_of(project, *TOLD), project.url("reports")
    if state.problem:
        once_key = f"seal-problem-{state.certificate_sha256}-{timezone.now():%Y-%m}"
        notify(project, told, _CANNOT_SEAL(), state.problem, url, once_key)
    elif state.warning and state.expires_at:
        which = "last" if state.expires_at < timezone.now() + LAST_WARNING else "first"
        once_key = f"seal-warning-{state.certificate_sha256}-{which}"
        notify(project, told, _RENEW(), state.warning, url, once_key)


def seal_those_waiting(project: Project) -> None:
    """Issue the PDFs that failed, for instance because the time stamp authority was down."""
    now = timezone.now()
    recent = Signature.objects.filter(
        project=project, created_at__range=(now - LAST_RETRY, now - FIRST_RETRY)
    )
    for signature in recent.exclude(step=Step.SUBMIT).order_by("id"):
        version, step = signature.submission, Step(signature.step)
        is_issued = IssuedDocument.objects.filter(submission=version, step=step).exists()
        if is_issued or version.report.signed_version != version:
            continue
        try:
            issue(Dossier.of_version(version, step))
        except Refusal as refusal:
            subject = _NOT_SEALED(report=str(version.report))
            url, once_key = version.report.get_absolute_url(), f"not-sealed-{signature.pk}"
            notify(project, holders_of(project, *TOLD), subject, str(refusal), url, once_key)

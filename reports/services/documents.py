"""The approved and the verified PDF: each rendered once, sealed and stored with its workbook.

The verification statement is issued with the verified PDF.
"""

from dataclasses import dataclass, replace
from hashlib import sha256

from django.db.models import Q
from django.utils.translation import gettext as _

from projects.errors import Refusal
from projects.messages import message_template
from projects.models import Job
from projects.services.access import SCHEDULER
from projects.services.change import changing
from projects.services.files import store_file
from projects.services.jobs import Running, start_job
from reports.dossier import Dossier
from reports.models.documents import IssuedDocument
from reports.models.reports import Submission
from reports.models.signatures import Step
from reports.pack.manifest import STATEMENT
from reports.pdf.reading import PdfFacts, read_pdf
from reports.pdf.report import report_pdf
from reports.pdf.statement import statement_pdf
from reports.services.ledger import verified_reports
from reports.services.statements import statement_of
from reports.workbook.exporting import workbook_of

ISSUED = message_template("report.issued", "Issued {file}")


def issue(dossier: Dossier) -> IssuedDocument:
    assert dossier.version and not dossier.is_draft
    issued = IssuedDocument.objects.filter(submission=dossier.version, step=dossier.step)
    if document := issued.first():
        return document
    from reports.pdf.seal import seal  # slow to import

    workbook = _workbook_to_seal(dossier)
    stated = statement_of(dossier.version) if dossier.step == Step.VERIFY else None
    statement = seal(statement_pdf(dossier, stated), "Verification statement") if stated else None
    if statement:
        dossier = replace(dossier, statement_sha256=sha256(statement).hexdigest())
    sealed = seal(report_pdf(dossier, workbook), f"{dossier.status.capitalize()} report")
    with changing(SCHEDULER, dossier.project) as change:
        if document := issued.first():  # another worker was quicker
            return document
        file = store_file(SCHEDULER, dossier.project, dossier.file_name("pdf"), sealed)
        document = IssuedDocument(submission=dossier.version, step=str(dossier.step), file=file)
        if workbook:
            name = dossier.file_name("xlsx")
            document.workbook = store_file(SCHEDULER, dossier.project, name, workbook)
        if statement:
            name = dossier.file_name("pdf").removesuffix("verified.pdf") + STATEMENT
            document.statement = store_file(SCHEDULER, dossier.project, name, statement)
        return change.add(document, ISSUED(file=file.name))


def _workbook_to_seal(dossier: Dossier) -> bytes | None:
    """A report that is too large for a workbook still gets its PDF."""
    try:
        return workbook_of(dossier)
    except Refusal:
        return None


def start_issuing(version: Submission, step: Step) -> Job:
    title = _("Seal the PDF of %s") % version
    return start_job(SCHEDULER, version.project, title, issuing_job, version.pk, step.value)


def issuing_job(running: Running, version_id: int, step: str) -> str:
    running.progress(0.2, _("Setting the pages"))
    version = Submission.objects.get(project=running.project, pk=version_id)
    return issue(Dossier.of_version(version, Step(step))).file.get_absolute_url()


@dataclass(frozen=True)
class Verdict:
    document: IssuedDocument | None  # that it is, byte for byte
    facts: PdfFacts | None  # none where it is no PDF
    is_statement: bool = False  # it is the document's verification statement, and not its report

    @property
    def is_current(self) -> bool:
        """Neither returned since, nor restated."""
        if not self.document:
            return False
        version = self.document.submission
        restated = verified_reports(version.project).filter(
            period=version.report.period_id, restatement__gt=version.report.restatement
        )
        return version.report.signed_version == version and not restated.exists()


def judge_pdf(content: bytes) -> Verdict:
    """Whoever holds the very bytes may learn that this instance issued them."""
    digest = sha256(content).hexdigest()
    issued = IssuedDocument.objects.filter(Q(file__sha256=digest) | Q(statement__sha256=digest))
    document = issued.first()
    is_statement = document is not None and document.file.sha256 != digest
    return Verdict(document, read_pdf(content), is_statement)

from django import forms
from django.utils.translation import gettext_lazy as _

from projects.models import Job
from projects.web.fields import AttachmentField
from projects.web.forms import ServiceForm
from reports.services.documents import Verdict, judge_pdf
from reports.services.exports import FORMATS, start_export


class ExportForm(ServiceForm):
    title = _("Export")
    intro = _(
        "The job’s result_url is the file. A report that is not approved is marked as a draft."
    )
    submit_label = _("Export")
    kind = forms.ChoiceField(label=_("As"), choices=list(FORMATS.items()))

    def save(self) -> Job:
        return start_export(self.user, self.record, self.cleaned_data["kind"])


class UnstoredFileField(AttachmentField):
    is_attachment = False


class CheckPdfForm(ServiceForm):
    title = _("Check a PDF")
    intro = _("Tells whether this instance issued the file, unchanged. The file is not kept.")
    submit_label = _("Check it")
    file = UnstoredFileField(label=_("PDF"))

    def save(self) -> Verdict:
        return judge_pdf(self.cleaned_data["file"].read())

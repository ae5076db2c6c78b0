from django.utils.translation import gettext_lazy as _

from monitoring.forms.reading import date_order_field, decimal_mark_field
from monitoring.readers import Options
from monitoring.services.meter_import import MeterImport, import_meters
from projects.errors import Refusal
from projects.models import Role
from projects.web.fields import MEGABYTE, AttachmentField, AttachmentsField
from projects.web.forms import ServiceForm


class SheetField(AttachmentField):
    largest_bytes = 2 * MEGABYTE


class ImportMetersForm(ServiceForm):
    roles = (Role.ADMINISTRATOR,)
    title = _("Import meters and calibrations")
    intro = _(
        "Fill in the template, and send it together with the certificates. "
        "What is on record already is passed over."
    )
    submit_label = _("Import")
    half_width = ("date_order", "decimal_mark")
    file = SheetField(
        label=_("Spreadsheet"),
        required=False,
        help_text=_("XLSX, XLS, ODS or CSV. Leave it out to file only certificates."),
    )
    certificates = AttachmentsField(
        label=_("Certificates"),
        required=False,
        help_text=_(
            "Choose or drop them all at once. Each is matched by the certificate number in its "
            "name, or by the meter’s tag and the date, like FT-101 2024-01-31.pdf."
        ),
    )
    date_order = date_order_field()
    decimal_mark = decimal_mark_field()

    def save(self) -> MeterImport:
        typed = self.cleaned_data
        if not (typed["file"] or typed["certificates"]):
            raise Refusal(_("Choose the spreadsheet, the certificates, or both."))
        options = Options(
            date_order=typed["date_order"] or None, decimal_mark=typed["decimal_mark"] or None
        )
        done = import_meters(self.user, self.project, typed["file"], typed["certificates"], options)
        message = _(
            "Meters added: %(meters)d. Calibrations: %(calibrations)d. "
            "Certificates: %(certificates)d."
        ) % vars(done)
        if done.unknown_columns:
            skipped = _("These columns were not read: %s.") % ", ".join(done.unknown_columns)
            message = f"{message} {skipped}"
        self.done_message = message
        return done

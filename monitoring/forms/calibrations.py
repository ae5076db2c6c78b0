from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from django_stubs_ext import StrOrPromise

from monitoring.forms.reading import date_order_field, decimal_mark_field
from monitoring.models.calibrations import Calibration
from monitoring.models.meters import Meter
from monitoring.readers import Options
from monitoring.services import calibrations
from monitoring.services.calibration_import import import_calibrations
from projects.models import Role
from projects.web.fields import AttachmentField
from projects.web.forms import ReasonForm, ServiceForm


class CalibrationFields(ServiceForm):
    roles = (Role.ADMINISTRATOR,)
    model = Calibration
    model_fields = ["day", "error", "laboratory", "certificate_number", "replaced"]
    half_width = ("day", "error", "laboratory", "certificate_number")
    certificate = AttachmentField(
        label=_("Certificate"),
        required=False,
        help_text=_("It must be filed before a report is submitted."),
    )

    def fit_to(self, meter: Meter) -> None:
        self.fields["error"].label = _("Error found, %s") % meter.error_unit
        self.intro = _("The permissible error is %s.") % meter.max_error_text


class RecordCalibrationForm(CalibrationFields):
    title: StrOrPromise = _("Record a calibration")
    done_message = _("The calibration is recorded. Calculate again to see its effect.")

    def prepare(self) -> None:
        self.fit_to(self.record)
        self.title = _("Record a calibration of %s") % self.record
        self.initial = {
            "day": self.project.today(),
            "replaced": self.record.replaced_when_due,
        } | self.initial

    def save(self) -> Calibration:
        certificate = self.cleaned_data["certificate"]
        record = calibrations.record_calibration(
            self.user, self.record, certificate=certificate, **self.values
        )
        if record.failed:
            self.done_message = _(
                "The calibration is recorded as failed: its error is beyond the permissible one. "
                "Earlier readings are corrected at the next calculation."
            )
        return record


class SupersedeForm(CalibrationFields):
    title: StrOrPromise = _("Correct a calibration record")
    submit_label = _("Propose the correction")
    done_message = _("The old record counts until the project manager approves this one.")
    reason = forms.CharField(label=_("What is wrong with the record"))

    def prepare(self) -> None:
        self.fit_to(self.record.meter)

    def save(self) -> Calibration:
        reason, certificate = self.cleaned_data["reason"], self.cleaned_data["certificate"]
        return calibrations.supersede_calibration(
            self.user, self.record, reason, certificate, **self.values
        )


class VoidForm(ReasonForm):
    roles = (Role.ADMINISTRATOR,)
    title: StrOrPromise = _("Void a calibration record")
    intro: StrOrPromise = _(
        "For a calibration that never took place. The project manager must approve it."
    )
    submit_label = _("Propose to void it")

    def save(self) -> Calibration:
        return calibrations.void_calibration(self.user, self.record, self.cleaned_data["reason"])


class CertificateForm(ServiceForm):
    roles = (Role.ADMINISTRATOR,)
    title: StrOrPromise = _("File the certificate")
    certificate = AttachmentField(label=_("Certificate"))

    def save(self) -> Calibration:
        return calibrations.file_certificate(
            self.user, self.record, self.cleaned_data["certificate"]
        )


class ApproveCalibrationForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title: StrOrPromise = _("Approve the correction")
    submit_label = _("Approve")
    note = forms.CharField(label=_("Note"), required=False)

    def prepare(self) -> None:
        self.intro = f"{self.record.created_by}: {self.record.reason}"

    def save(self) -> Calibration:
        return calibrations.decide_calibration(
            self.user, self.record, True, self.cleaned_data["note"]
        )


class RejectCalibrationForm(ReasonForm):
    roles = (Role.PROJECT_MANAGER,)
    title: StrOrPromise = _("Reject the correction")
    submit_label = _("Reject")

    def save(self) -> Calibration:
        return calibrations.decide_calibration(
            self.user, self.record, False, self.cleaned_data["reason"]
        )


class ImportCalibrationsForm(ServiceForm):
    roles = (Role.ADMINISTRATOR,)
    title: StrOrPromise = _("Import calibration records")
    intro: StrOrPromise = _(
        "A sheet or CSV file with the columns tag, date and error, and if you like laboratory, "
        "certificate and replaced. Rows that are on record already are passed over."
    )
    submit_label = _("Import")
    half_width = ("date_order", "decimal_mark")
    file = AttachmentField(label=_("File"))
    date_order = date_order_field()
    decimal_mark = decimal_mark_field()

    def save(self) -> None:
        options = Options(
            date_order=self.cleaned_data["date_order"] or None,
            decimal_mark=self.cleaned_data["decimal_mark"] or None,
        )
        added = import_calibrations(self.user, self.cleaned_data["file"], options)
        self.done_message = ngettext("%d record added.", "%d records added.", len(added)) % len(
            added
        )

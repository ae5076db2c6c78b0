from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from monitoring.models.channels import Channel
from monitoring.models.meters import Installation, Meter
from monitoring.services import meters
from projects.forms.removal import RemovalForm
from projects.models import Role
from projects.web.fields import MomentField, NumberField
from projects.web.forms import ServiceForm

ADMINISTRATOR = (Role.ADMINISTRATOR,)


def reason_field(required: bool) -> forms.CharField:
    help_text = _(
        "Needed for a change that can move the result. The project manager is told, "
        "and must approve a change that lifts a deduction."
    )
    return forms.CharField(label=_("Reason"), required=required, help_text=help_text)


class MeterForm(ServiceForm):
    roles = ADMINISTRATOR
    title: StrOrPromise = _("Add a meter")
    model = Meter
    model_fields = [
        *("tag", "type", "maker", "serial_number", "location", "uncertainty_class"),
        *("max_error", "error_basis", "calibration_months", "calibration_days"),
        *("range_low", "range_high", "unit", "replaced_when_due"),
    ]
    half_width = tuple(model_fields[:12])
    channels = forms.ModelMultipleChoiceField(
        Channel.objects.all(),
        label=_("It has served these channels from the start"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    reason = reason_field(required=False)

    def prepare(self) -> None:
        del self.fields["channels" if self.record else "reason"]
        if self.record:
            self.title = _("Edit meter %s") % self.record
            return
        self.initial.setdefault(
            "calibration_months", None if self.initial.get("calibration_days") else 12
        )
        metered = Installation.objects.filter(project=self.project).values("channel")
        self.fields["channels"].queryset = Channel.objects.exclude(pk__in=metered)  # type: ignore[attr-defined]

    def save(self) -> Meter:
        if self.record:
            reason = self.cleaned_data["reason"]
            return meters.change_meter(
                self.user, self.record, self.values, reason, self.seen_revision
            )
        meter = meters.add_meter(self.user, self.project, **self.values)
        for channel in self.cleaned_data["channels"]:
            meters.install_meter(self.user, meter, channel)
        return meter


class RemoveMeterForm(RemovalForm):
    roles = ADMINISTRATOR

    def save(self) -> None:
        meters.remove_meter(self.user, self.record, self.cleaned_data["reason"])


class InstallationForm(ServiceForm):
    roles = ADMINISTRATOR
    title: StrOrPromise = _("Put a meter on a channel")
    model = Installation
    model_fields = ["meter", "channel", "start", "end", "opening_reading", "closing_reading"]
    half_width = tuple(model_fields)
    reason = reason_field(required=True)

    def prepare(self) -> None:
        for name in ("meter", "channel") if self.record else ("reason",):
            del self.fields[name]
        if self.record:
            self.title = _("Edit the installation %s") % self.record

    def save(self) -> Installation:
        if not self.record:
            return meters.install_meter(self.user, **self.values)
        reason = self.cleaned_data["reason"]
        return meters.change_installation(
            self.user, self.record, self.values, reason, self.seen_revision
        )


class RemoveInstallationForm(RemovalForm):
    roles = ADMINISTRATOR

    def save(self) -> None:
        meters.remove_installation(self.user, self.record, self.cleaned_data["reason"])


class SwapForm(ServiceForm):
    roles = ADMINISTRATOR
    title: StrOrPromise = _("Swap the meter")
    intro = _("Add the new meter to the register first, with its calibration.")
    half_width = ("meter", "at", "closing_reading", "opening_reading")
    meter = forms.ModelChoiceField(Meter.objects.all(), label=_("The meter that goes in"))
    at = MomentField(label=_("Time of the swap"))
    closing_reading = NumberField(label=_("Old meter’s closing reading"), min_value=0)
    opening_reading = NumberField(label=_("New meter’s opening reading"), min_value=0)
    keep_tag = forms.BooleanField(
        label=_("The new meter takes over the tag"),
        required=False,
        help_text=_("For a tag that names the position. A number after it tells the two apart."),
    )
    reason = forms.CharField(label=_("Reason"), required=False)

    def prepare(self) -> None:
        self.title = _("Swap %(meter)s on %(channel)s") % {
            "meter": self.record.meter,
            "channel": self.record.channel,
        }
        if not self.record.channel.is_counter:
            del self.fields["closing_reading"], self.fields["opening_reading"]

    def save(self) -> Installation:
        return meters.swap_meter(self.user, self.record, **self.cleaned_data)

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from calculations.services import outages
from calculations.services.outage_gaps import Gap, Trial, end_of_gap_at, find_gaps
from calculations.services.pinned_quality import pinned_substitution
from calculations.services.remedies import Remedies, Remedy
from monitoring.models.channels import Channel
from monitoring.models.journal import READING_KINDS, JournalEntry
from monitoring.models.outages import Outage
from monitoring.services.channel_names import channel_names
from monitoring.services.journal import require_past
from monitoring.services.substitutions import reject_substitution, withdraw_substitution
from projects.errors import Refusal
from projects.models import Role
from projects.web.fields import DayField, MomentField, NumberField
from projects.web.forms import ReasonForm, ServiceForm


@dataclass(frozen=True)
class Offer:
    gaps: list[Gap]
    remedies: list[Remedy]
    stops: list[JournalEntry]
    notes: list[str]

    @property
    def code(self) -> str:
        """Changes whenever a rule would do something else."""
        shown = [
            [list(map(pinned_substitution, each.substitutions)), round(each.tonnes, 2)]
            + [check.key for check, _text in each.raises]
            for each in self.remedies
        ]
        gaps = [(gap.channel.pk, gap.when.tolist()) for gap in self.gaps if gap.is_included]
        return hashlib.sha256(repr([gaps, shown]).encode()).hexdigest()[:12]


class OutageTermsForm(ServiceForm):
    """All that decides which rules are offered."""

    roles = (Role.PLANT_MANAGER,)
    title: StrOrPromise = _("The rules that apply to an outage")
    intro: StrOrPromise = _(
        "Give its time, or a journal entry. Send any constant as constant_<channel id>."
    )
    entry = forms.ModelChoiceField(
        JournalEntry.objects.exclude(kind__in=READING_KINDS).filter(struck_out=False),
        label=_("Journal entry"),
        required=False,
        widget=forms.HiddenInput,
    )
    start = MomentField(label=_("From"), required=False)
    end = MomentField(label=_("Until"), required=False)
    channels = forms.ModelMultipleChoiceField(
        Channel.objects.all(),
        label=_("Channels"),
        required=False,
        help_text=_("By default, those whose gaps begin and end with the outage."),
    )
    reference_first_day = DayField(label=_("First reference day"), required=False)
    reference_last_day = DayField(label=_("Last reference day"), required=False)
    half_width = ("start", "end", "reference_first_day", "reference_last_day")

    def prepare(self) -> None:
        self.mark_needed("start", "end")
        names = channel_names(self.project)
        self.all_channels = list(Channel.objects.filter(project=self.project))
        for channel in self.all_channels:
            field = NumberField(label=names[channel.key], required=False)
            self.fields[f"constant_{channel.pk}"] = field

    def clean(self) -> dict[str, Any]:
        typed = self.cleaned_data
        if (entry := typed.get("entry")) and not {"start", "end"} & self.errors.keys():
            typed["start"] = typed["start"] or entry.at
            try:
                end = typed["end"] or entry.ended_at
                typed["end"] = end or end_of_gap_at(self.project, typed["start"])
            except Refusal as refusal:
                raise forms.ValidationError(str(refusal)) from refusal
        for name in ("start", "end"):
            if name not in self.errors and not typed[name]:
                self.add_error(name, _("Give the time of the outage."))
        if typed.get("start") and typed.get("end") and typed["end"] <= typed["start"]:
            self.add_error("end", _("The end must lie after the start."))
        if bool(typed.get("reference_first_day")) != bool(typed.get("reference_last_day")):
            self.add_error("reference_last_day", _("Give both reference days, or neither."))
        return typed

    @cached_property
    def gaps(self) -> list[Gap]:
        typed = self.cleaned_data
        require_past(typed["start"], "start")
        asset = typed["entry"].asset if typed["entry"] else None
        return find_gaps(self._trial, typed["start"], typed["end"], typed["channels"], asset)

    @cached_property
    def offer(self) -> Offer:
        typed = self.cleaned_data
        if not any(gap.is_included for gap in self.gaps):
            raise Refusal(_("No value is missing in this time. Check the time and the channels."))
        outages.require_none_waiting(self.project, self.gaps)
        constants = {each: typed[f"constant_{each.pk}"] for each in self.all_channels}
        days = typed["reference_first_day"], typed["reference_last_day"]
        found = Remedies(self._trial, self.gaps, constants, days if all(days) else None)
        return Offer(self.gaps, found.offered, found.stops, found.notes)

    @cached_property
    def _trial(self) -> Trial:
        return Trial(self.project, self.cleaned_data["start"], self.cleaned_data["end"])

    def save(self) -> Any:
        return self.offer


class SettleOutageForm(OutageTermsForm):
    title = _("Settle an outage")
    intro = _(
        "Say what happened and choose a rule. The project manager approves it once, "
        "and your text becomes the explanation."
    )
    submit_label = _("Settle the outage")
    model = Outage
    model_fields = ["reason", "evidence"]
    remedy = forms.CharField(
        label=_("Rule"),
        help_text=_("The key of one of the rules that are offered."),
        error_messages={"required": _("Choose how to settle it.")},
    )
    seen = forms.CharField(
        required=False,
        widget=forms.HiddenInput,
        help_text=_("The code of the offer that you read. If it has changed, nothing is saved."),
    )

    def save(self) -> Outage:
        typed = self.cleaned_data
        if typed["seen"] not in ("", self.offer.code):
            raise Refusal(_("The rules or their tonnes have changed. Check them, and save again."))
        remedies = {each.key: each for each in self.offer.remedies}
        if not (remedy := remedies.get(typed["remedy"])):
            message = _("That rule does not apply here. Choose one of: %(keys)s.")
            raise Refusal(message % {"keys": ", ".join(remedies)}, "remedy")
        if remedy.substitutions:
            self.done_message = _("Recorded. The project manager has been asked to approve it.")
        return outages.settle_outage(
            self.user, self.project, self.gaps, remedy, entry=typed["entry"], **self.values
        )


class ApproveOutageForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title = _("Approve how the outage is settled")
    submit_label = _("Approve")
    done_message = _("Approved. The next calculation has its tonnes and its explanation.")
    note = forms.CharField(label=_("Note"), required=False)

    def save(self) -> Outage:
        return outages.approve_outage(self.user, self.record, self.cleaned_data["note"])


class RejectOutageForm(ReasonForm):
    roles = (Role.PROJECT_MANAGER,)
    title = _("Reject how the outage is settled")
    submit_label = _("Reject")

    def save(self) -> Outage:
        first = outages.substitution_to_decide(self.record)
        reject_substitution(self.user, first, self.cleaned_data["reason"])
        return Outage.objects.get(pk=self.record.pk)


class WithdrawOutageForm(ReasonForm):
    roles = (Role.PLANT_MANAGER, Role.PROJECT_MANAGER)
    title = _("Withdraw the outage’s substitutions")
    submit_label = _("Withdraw")

    def save(self) -> Outage:
        first = outages.substitution_to_decide(self.record)
        withdraw_substitution(self.user, first, self.cleaned_data["reason"])
        return Outage.objects.get(pk=self.record.pk)

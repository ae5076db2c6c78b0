import hashlib
import operator
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from functools import cached_property, reduce
from typing import Any, NamedTuple, cast

from django import forms
from django.db.models import Q, QuerySet
from django.forms import BoundField
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from monitoring.days import instants_of_days
from monitoring.instants import from_ms
from monitoring.models.channels import Channel
from monitoring.models.journal import READING_KINDS, EntryKind, JournalEntry
from monitoring.recipes import ByChannel
from monitoring.services.channel_names import channel_names
from monitoring.services.early_times import EarlyTimes
from monitoring.services.hand_doubts import doubt_about, readings_to_compare
from monitoring.services.hand_readings import (
    HandReading,
    round_channels,
    save_readings,
    strike_out,
)
from monitoring.services.journal import add_entry, amend_entry
from projects.errors import Refusal
from projects.models import Asset
from projects.models.members import DATA_ENTRY
from projects.web.fields import AttachmentsField, DayField, MomentField, NumberField
from projects.web.filters import FilterForm
from projects.web.forms import ReasonForm, ServiceForm


class JournalForm(ServiceForm):
    """With a record, it amends that entry."""

    roles = DATA_ENTRY
    model = JournalEntry
    done_message = _("Saved in the journal.")
    attachments = AttachmentsField(label=_("Photos or files"), required=False)
    reason = forms.CharField(label=_("Reason for the amendment"), max_length=2000)
    once_key = forms.CharField(
        required=False,
        max_length=200,
        widget=forms.HiddenInput,
        help_text=_("Any text. The same entry with the same key is saved once."),
    )
    written_at = MomentField(
        required=False,
        widget=forms.HiddenInput,
        help_text=_("For an entry that is sent later: when it was written down."),
    )

    @property
    def values(self) -> dict[str, Any]:
        if not (written_at := self.cleaned_data.get("written_at")):
            return super().values
        return super().values | {"written_at": min(written_at, timezone.now())}

    def prepare(self) -> None:
        if self.record:
            self.title = _("Amend %s") % self.record
        else:
            del self.fields["reason"]
            self.initial.setdefault("at", timezone.localtime().replace(second=0, microsecond=0))

    def clean_at(self) -> datetime:
        """The field shows no seconds, which must not shift an entry that is amended."""
        at: datetime = self.cleaned_data["at"]
        kept = self.record and self.record.at.replace(second=0, microsecond=0) == at
        return cast(datetime, self.record.at) if kept else at


class EntryForm(JournalForm):
    title: StrOrPromise = _("Write in the journal")
    model_fields = [
        "kind",
        "asset",
        "title",
        "at",
        "ended_at",
        "downtime",
        "text",
        "corrective_action",
    ]
    half_width = ("kind", "asset", "at", "ended_at")

    def prepare(self) -> None:
        super().prepare()
        kinds = [(kind.value, kind.label) for kind in EntryKind if kind not in READING_KINDS]
        self.fields["kind"] = forms.ChoiceField(label=_("Kind"), choices=kinds)
        self.fields["asset"].empty_label = _("The whole plant")  # type: ignore[attr-defined]

    def save(self) -> JournalEntry:
        typed = self.cleaned_data
        if self.record:
            return amend_entry(
                self.user, self.record, self.values, typed["reason"], typed["attachments"]
            )
        return add_entry(
            self.user, self.project, self.values, typed["attachments"], typed["once_key"]
        )


class ReadingsForm(JournalForm):
    """Questions a doubtful value before it saves."""

    confirmed = forms.CharField(
        required=False,
        help_text=_("After a question about a value: the code from that answer, to save anyway."),
    )
    confirmed_fields = forms.CharField(
        required=False,
        widget=forms.HiddenInput,
        help_text=_("The fields whose values were questioned and read again, between spaces."),
    )
    doubts: Mapping[str, str] = {}  # by the field's name

    def question(self, doubts: Mapping[str, str]) -> None:
        answered = self.cleaned_data.get("confirmed_fields", "").split()
        self.doubts = {name: text for name, text in doubts.items() if text and name not in answered}
        # The answer holds for these very values, so that a new slip is questioned anew.
        facts = repr([(name, self.cleaned_data[name]) for name in self.doubts])
        self.confirmation = hashlib.sha256(facts.encode()).hexdigest()[:8]
        if self.doubts and self.cleaned_data.get("confirmed") != self.confirmation:
            for name in self.doubts:
                self.fields[name].widget.attrs["aria-invalid"] = "true"
            asked = " ".join(self.questions)
            message = _("%(doubts)s Correct it, or confirm it with the code %(code)s.")
            self.add_error("confirmed", message % {"doubts": asked, "code": self.confirmation})

    @property
    def questions(self) -> list[str]:
        return [f"{self.fields[name].label}: {text}" for name, text in self.doubts.items()]


class RoundRow(NamedTuple):
    channel: Channel
    meaning: str
    field: BoundField
    last_value: float | None
    last_at: datetime | None
    doubt: str


class RoundForm(ReadingsForm):
    title: StrOrPromise = _("Round sheet")
    intro = _("Send each value as value_<channel id>. Leave out what was not read.")
    submit_label = _("Save the round")
    model_fields = ["at", "text"]

    def prepare(self) -> None:
        super().prepare()
        self.fields["at"].label, self.fields["text"].label = _("Time of reading"), _("Remarks")
        self.channels = round_channels(self.project)
        written = {
            each["channel_id"]: each["value"] for each in getattr(self.record, "readings", [])
        }
        names = channel_names(self.project)
        for channel in self.channels:
            field = NumberField(label=names[channel.key], required=False)
            self.fields[f"value_{channel.pk}"] = field
            field.widget.attrs["class"] = "large"
            self.initial.setdefault(f"value_{channel.pk}", written.get(channel.pk))

    @cached_property
    def earlier(self) -> ByChannel:
        at = getattr(self, "cleaned_data", {}).get("at") or (self.record and self.record.at)
        return readings_to_compare(self.channels, at or timezone.now(), self.record)

    @property
    def rows(self) -> Iterator[RoundRow]:
        for channel in self.channels:
            own, doubt = self.earlier[channel.pk], self.doubts.get(f"value_{channel.pk}", "")
            times_ms = own.end_ms if channel.hand_stamps == "end" else own.start_ms
            last = (float(own.values[-1]), from_ms(int(times_ms[-1]))) if len(own) else (None, None)
            meaning = self.project.methodology.inputs[channel.input].label
            yield RoundRow(channel, meaning, self[f"value_{channel.pk}"], last[0], last[1], doubt)

    def clean(self) -> dict[str, Any]:
        typed = self.cleaned_data
        values = {each: typed.get(f"value_{each.pk}") for each in self.channels if "at" in typed}
        self.readings = [
            HandReading.taken_at(c, v, typed["at"]) for c, v in values.items() if v is not None
        ]
        doubts = {
            f"value_{each.channel.pk}": doubt_about(each, self.earlier[each.channel.pk])
            for each in self.readings
        }
        if self.readings:
            doubts["at"] = EarlyTimes(self.project).doubt_about(typed["at"])
        self.question(doubts)
        self._refuse_values_of_other_channels()
        return typed

    def _refuse_values_of_other_channels(self) -> None:
        """A sheet that was opened long ago may hold a channel that has left the round."""
        for name, value in self.data.items():
            if name.startswith("value_") and name not in self.fields and value:
                message = _(
                    "The channel with the value %(value)s is no longer read on rounds. "
                    "Save the round without it, or ask the project manager."
                )
                self.add_error(None, message % {"value": value})

    def save(self) -> JournalEntry:
        typed, values = self.cleaned_data, self.values | {"kind": EntryKind.READING}
        if self.record and self.record.kind != EntryKind.READING:
            raise Refusal(_("This entry is not a round."))
        return save_readings(
            self.user,
            self.project,
            values,
            self.readings,
            typed["attachments"],
            typed["once_key"],
            amends=self.record,
            reason=typed.get("reason", ""),
        )


class StrikeOutForm(ReasonForm):
    roles = DATA_ENTRY
    title: StrOrPromise = _("Strike out the entry")
    intro = _("It stays readable. Its readings no longer count.")
    submit_label = _("Strike out")
    danger = True

    def save(self) -> JournalEntry:
        return strike_out(self.user, self.record, self.cleaned_data["reason"])


class JournalFilter(FilterForm):
    text = forms.CharField(label=_("Search"), required=False)
    kind = forms.ChoiceField(
        label=_("Kind"), choices=[("", _("All")), *EntryKind.choices], required=False
    )
    asset = forms.ModelChoiceField(
        Asset.objects.all(), label=_("Asset"), required=False, empty_label=_("All")
    )
    first_day = DayField(label=_("From"), required=False)
    last_day = DayField(label=_("To"), required=False)

    def entries(self) -> QuerySet[JournalEntry]:
        found: QuerySet[JournalEntry] = (
            JournalEntry.objects.filter(project=self.project).latest_versions().with_details()
        )
        if not self.is_valid():
            return found.none()
        asked = self.cleaned_data
        # As instants, because PostgreSQL would cut the days by time zone rules of its own.
        start, end = instants_of_days(
            asked["first_day"] or date(1900, 1, 1), asked["last_day"] or date.max, self.project.zone
        )
        found = found.filter(at__gte=start, at__lt=end)
        for word in asked["text"].split():
            texts = ("title", "text", "corrective_action", "reason")
            found = found.filter(
                reduce(operator.or_, (Q(**{f"{t}__icontains": word}) for t in texts))
            )
        return found.filter(**{name: asked[name] for name in ("kind", "asset") if asked[name]})

import json
import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any

import msgspec
from django import forms
from django.forms import BoundField
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from monitoring.forms.questions import COUNTINGS
from monitoring.forms.reading import date_order_field, decimal_mark_field
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Delivery
from monitoring.models.mappings import FileMapping, Upload
from monitoring.readers import AmbiguityError, Column, Options, ReadError, Table
from monitoring.readers.limits import MAX_UPLOAD_BYTES
from monitoring.readers.marks import merged
from monitoring.readers.settings import CHOSEN_COUNTINGS, ChosenMarks, chosen_marks
from monitoring.readers.table import Mark
from monitoring.services.channel_names import channel_names
from monitoring.services.deliveries import let_replace, withdraw_delivery
from monitoring.services.imports import Choices, Preview, Target, preview, require_settled
from monitoring.services.mappings import (
    free_name,
    is_of_same_source,
    knows_no_more_than,
    read_with_mapping,
    remove_mapping,
    targets_by_key,
    with_units,
)
from monitoring.services.parsed_files import FileToRead
from monitoring.services.suggestions import suggested_targets
from monitoring.services.uploads import add_uploads, set_aside, start_import
from projects.errors import Refusal
from projects.forms.removal import RemovalForm
from projects.models import Job, Role
from projects.models.members import DATA_ENTRY
from projects.notation import unit_text
from projects.services.waiting import PAGE_PATIENCE_S
from projects.web.fields import AttachmentsField
from projects.web.forms import ReasonForm, ServiceForm


class LoggerFilesField(AttachmentsField):
    largest_bytes = MAX_UPLOAD_BYTES


class UploadForm(ServiceForm):
    roles = DATA_ENTRY
    title = _("Upload logger files")
    done_message = _("Uploaded. Nothing is imported until you have checked the columns.")
    file = LoggerFilesField(label=_("Files"))

    def save(self) -> list[Upload]:
        return add_uploads(self.user, self.project, self.cleaned_data["file"])


def _choice(label: StrOrPromise, choices: Iterable[tuple[str, Any]]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=list(choices), required=False)


class ImportForm(ServiceForm):
    """The file gives its fields: a channel and unit for each column, and one for each mark."""

    may_leave_open = True  # a question, by `despite_doubts`; it is then stored with the delivery
    roles = DATA_ENTRY
    title = _("Import the file")
    intro = _("A field that is not sent takes the saved mapping’s value, or the suggestion.")
    model = FileMapping
    model_fields = ["interval", "stamps"]
    half_width = ("interval", "stamps", "time_zone", "date_order", "decimal_mark", "sheet")
    time_zone = forms.CharField(
        label=_("Time zone of the file’s clock"),
        help_text=_("Such as Europe/Kyiv, or UTC+2 for a clock that keeps no summer time."),
    )
    date_order = date_order_field()
    decimal_mark = decimal_mark_field()
    sheet = forms.CharField(label=_("Only this sheet"), required=False)
    columns = forms.JSONField(
        required=False,
        widget=forms.HiddenInput,
        help_text=_('In place of column_0, column_1…: {"header": "channel key"}.'),
    )
    units = forms.JSONField(
        required=False,
        widget=forms.HiddenInput,
        help_text=_('In place of unit_0, unit_1…: {"header": "unit"}.'),
    )
    marks = forms.JSONField(
        required=False,
        widget=forms.HiddenInput,
        help_text=_('How quality marks count: {"mark": "good", "estimated" or "bad"}.'),
    )
    repeated = _choice(
        _("Two values for one time in this file"),
        [("", "—"), ("first", _("The first holds")), ("last", _("The last holds"))],
    )
    on_conflict = _choice(
        _("Values that differ from those stored"),
        [("", "—"), ("keep", _("Keep the stored values")), ("replace", _("Replace them"))],
    )
    reason = forms.CharField(label=_("Reason for replacing"), required=False)
    despite_doubts = forms.BooleanField(
        label=_("I have checked this. Import the file all the same"),
        required=False,
    )
    save_as = forms.CharField(
        label=_("Save this mapping as"),
        required=False,
        max_length=255,
        help_text=_("The next file with these columns is then mapped by itself."),
    )

    def prepare(self) -> None:
        self.channels = list(Channel.objects.filter(project=self.project).select_related("asset"))
        self.table: Table | None = None
        self.read_error: ReadError | None = None
        self.saved: FileMapping | None = None
        asked = {name: self.data.get(name) or self.initial.get(name) for name in READER_FIELDS}
        asked["marks"] = self._chosen_marks()
        self.choices = self._read({name: value for name, value in asked.items() if value})
        settings = self.table.settings if self.table else self.choices.options
        self.initial = {
            **{name: getattr(settings, name) or "" for name in READER_FIELDS},
            "time_zone": "" if self._zone_is_open else settings.time_zone or self.project.time_zone,
            "interval": self.choices.interval or str((self.table and self.table.step) or ""),
            "stamps": (self.table and self.table.stamps) or self.choices.stamps,
            "save_as": self._mapping_name(),
        } | self.initial
        steps = {each.step for each in self.file_columns if len(each)}
        if len(steps) > 1 or (self.table and self.table.step_changes):
            self.initial["interval"] = self.choices.interval  # each row keeps its own step
        for number, column in enumerate(self.file_columns):
            self._add_column(number, column)
        for number, mark in enumerate(self.file_marks):
            self._add_mark(number, mark)
        self.fields["time_zone"].required = not self._zone_is_open
        self.mark_needed("repeated", "on_conflict", "time_zone")

    @property
    def _zone_is_open(self) -> bool:
        return bool(self.choices.zone_from or (self.table and self.table.zone_is_unclear))

    @property
    def is_known(self) -> bool:
        """Whether a saved mapping is of just such a file, and not merely of some of its columns."""
        if not (self.saved and self.table and knows_no_more_than(self.saved, self.table)):
            return False
        # Where the zone differs, saving under that name would put the other source's clock wrong.
        has_own_zone = self.saved.options.get("time_zone") in (None, self.project.time_zone)
        return has_own_zone or is_of_same_source(self.saved, self.table)

    def _mapping_name(self) -> str:
        wish = self.saved.name if self.saved and self.is_known else self.record.file.name
        overwrite = self.is_known or not self.saved
        return free_name(self.project, wish, self.table, overwrite=overwrite) if self.table else ""

    def _chosen_marks(self) -> ChosenMarks:
        """They are needed to read the file, and so before the form is cleaned."""
        typed = self.data or self.initial
        chosen = {name.removeprefix(MARK): typed[name] for name in typed if name.startswith(MARK)}
        with suppress(ValueError, TypeError):
            chosen = dict(chosen_marks(chosen, dict(json.loads(typed.get("marks") or "{}"))))
        return tuple(pair for pair in chosen_marks(chosen) if pair[1] in CHOSEN_COUNTINGS)

    def clean_marks(self) -> Any:
        marks = self.cleaned_data["marks"] or {}
        if not isinstance(marks, dict) or any(v not in CHOSEN_COUNTINGS for v in marks.values()):
            raise forms.ValidationError(_("Give an object of marks, each good, estimated or bad."))
        return marks

    def clean_units(self) -> Any:
        units = self.cleaned_data["units"] or {}
        if not isinstance(units, dict) or not all(isinstance(v, str) for v in units.values()):
            raise forms.ValidationError(_("Give an object of headers and units."))
        return units

    def patience_s(self) -> float | None:
        """How long to wait for the file to be read before `StillWorking` is raised."""
        return None

    def _read(self, overrides: dict[str, Any]) -> Choices:
        project = self.project
        file = FileToRead.stored(self.record.file, patience_s=self.patience_s())
        try:
            msgspec.convert(overrides, Options)
            try:
                found = read_with_mapping(project, file.name, file, overrides)
            except AmbiguityError as error:
                if error.option != "mapping":
                    raise
                latest = FileMapping.objects.filter(project=project, name__in=error.choices)
                found = read_with_mapping(project, file.name, file, overrides, [*latest][-1:])
        except msgspec.ValidationError as error:
            self.read_error = ReadError(str(error))
        except ReadError as error:
            self.read_error = error
        if self.read_error:
            return Choices()
        self.table, choices, self.saved = found
        if self.is_known:
            return choices
        guessed = suggested_targets(found[0], self.channels, choices.columns)
        return msgspec.structs.replace(choices, columns=guessed)

    def _add_column(self, number: int, column: Column) -> None:
        names = channel_names(self.project)
        options = [(str(c.pk), f"{names[c.key]} ({unit_text(c.unit) or 1})") for c in self.channels]
        channel = _choice(_("Channel for %s") % column.name, [("", _("Skip")), *options])
        unit = forms.CharField(label=_("Unit of %s") % column.name, required=False, max_length=40)
        channel.widget.attrs["aria-label"], unit.widget.attrs["aria-label"] = (
            channel.label,
            unit.label,
        )
        stated = "" if column.unit_is_shared else column.unit
        unit.widget.attrs |= {"placeholder": stated or _("the channel’s"), "size": 11}
        self.fields[f"column_{number}"], self.fields[f"unit_{number}"] = channel, unit
        target = self.choices.columns.get(column.name)
        self.initial.setdefault(f"column_{number}", str(target.channel) if target else "")
        self.initial.setdefault(f"unit_{number}", target.unit if target else "")

    def _add_mark(self, number: int, mark: Mark) -> None:
        is_open = mark.counting == "unknown"
        field = _choice(
            _("How the mark “%s” counts") % mark, [("", _("Choose…")), *COUNTINGS][not is_open :]
        )
        field.widget.attrs |= {"aria-label": field.label, "id": f"id_mark_{number}"}
        self.fields[MARK + mark.key] = field
        self.initial[MARK + mark.key] = "" if is_open else mark.counting

    @cached_property
    def file_marks(self) -> list[Mark]:
        """Each once. One that counts in two ways, under two headings, is offered as the worse."""
        marks = merged(mark for column in self.file_columns for mark in column.marks)
        rank = (*CHOSEN_COUNTINGS, "unknown").index
        worst = {mark.key: mark for mark in sorted(marks, key=lambda mark: rank(mark.counting))}
        return [mark for mark in marks if worst[mark.key] is mark]

    @property
    def mark_rows(self) -> list[tuple[Mark, list[str], BoundField]]:
        """Each mark, with the columns that it occurs beside."""
        beside = defaultdict(list)
        for column in self.file_columns:
            for mark in column.marks:
                beside[mark.key].append(column.name)
        return [(mark, beside[mark.key], self[MARK + mark.key]) for mark in self.file_marks]

    @property
    def file_columns(self) -> list[Column]:
        return self.table.columns if self.table else []

    @property
    def column_rows(self) -> list[tuple[Column, BoundField, BoundField]]:
        columns = enumerate(self.file_columns)
        return [(column, self[f"column_{n}"], self[f"unit_{n}"]) for n, column in columns]

    @property
    def choices_to_keep(self) -> list[tuple[str, str]]:
        """While the file cannot be read its columns have no fields, yet what was chosen stays."""
        typed = (self.data or self.initial).items() if self.table is None else ()
        return [
            (name, value)
            for name, value in typed
            if re.fullmatch(rf"(column|unit)_\d+|{MARK}.*", name)
        ]

    def chosen(self) -> Choices:
        typed = {name: self[name].value() or "" for name in self.fields}
        options = {name: typed[name].strip() or None for name in READER_FIELDS}
        if self._zone_is_open:
            del options["time_zone"]
        simple = ("interval", "stamps", "repeated", "on_conflict", "reason")
        chosen = {name: typed[name].strip() for name in simple if typed[name]}
        chosen["options"] = msgspec.to_builtins(self.choices.options) | options
        chosen["zone_from"] = self.choices.zone_from
        targets, units = self._targets(), getattr(self, "cleaned_data", {}).get("units")
        if self.table and units:
            targets = with_units(self.table, targets, units)
        chosen["columns"] = msgspec.to_builtins(targets)
        try:
            return msgspec.convert(chosen, Choices)
        except msgspec.ValidationError as error:
            raise Refusal(error) from error

    def _targets(self) -> dict[str, Target]:
        by_name = getattr(self, "cleaned_data", {}).get("columns")
        if not by_name:
            return {
                column.name: _target(column, int(channel.value()), (unit.value() or "").strip())
                for column, channel, unit in self.column_rows
                if (channel.value() or "").isdecimal()
            }
        if not (self.table and isinstance(by_name, dict)):
            raise Refusal(_("Give an object of headers and channel keys."), "columns")
        return targets_by_key(self.table, by_name, self.channels)

    @cached_property
    def preview(self) -> Preview:
        if self.table is None:
            raise Refusal(self.read_error)
        return preview(self.project, self.table, self.chosen())

    def save(self) -> Job:
        require_settled(self.record.file.name, self.preview, self.chosen())
        questions = self.preview.questions
        if questions and not (self.may_leave_open and self.cleaned_data["despite_doubts"]):
            cures = dict.fromkeys(str(CURES[each.kind]) for each in questions)
            raise Refusal(" ".join([*map(str, questions), *cures]), "despite_doubts")
        if self.preview.doubts and not self.cleaned_data["despite_doubts"]:
            cure = _("Mend this, or confirm that the file is to be imported all the same.")
            raise Refusal(" ".join([*self.preview.doubts, str(cure)]), "despite_doubts")
        name = self.cleaned_data["save_as"]
        if name and name != free_name(self.project, name, self.preview.table):
            message = _("“%s” is the mapping of a file with other columns. Choose another name.")
            raise Refusal(message % name, "save_as")
        return start_import(self.user, self.record, self.chosen(), name)


class ImportPageForm(ImportForm):
    """A person at the page can answer every question there."""

    may_leave_open = False

    def patience_s(self) -> float | None:
        return None if self.is_bound else PAGE_PATIENCE_S


class ImpatientImportForm(ImportForm):
    """For a caller of the API who prefers a job to waiting."""

    def patience_s(self) -> float | None:
        return 0


READER_FIELDS = ("time_zone", "date_order", "decimal_mark", "sheet")
MARK = "mark:"  # with the mark's key, the name of its field
CURES = {
    "unit": _("Give the unit that the values are really in, or skip the column."),
    "mark": _("Choose how the mark counts."),
    "time_zone": _("Give the time zone of the file’s clock."),
    "confirm": _("Check the file."),
}


def _target(column: Column, channel_id: int, unit: str) -> Target:
    return Target(channel_id, unit, column.unit) if unit else Target(channel_id)


class SetAsideForm(ServiceForm):
    roles = DATA_ENTRY
    title = _("Do not import this file")
    submit_label = _("Set it aside")
    done_message = _("Set aside. Upload it again to import it after all.")

    def save(self) -> None:
        set_aside(self.user, self.record)


class WithdrawDeliveryForm(ReasonForm):
    roles = (Role.PLANT_MANAGER,)
    title = _("Withdraw these readings")
    intro = _(
        "They stay stored and visible, but no longer count. Values that they replaced count again."
    )
    submit_label = _("Withdraw")
    done_message = _("Withdrawn.")
    danger = True

    def save(self) -> Delivery:
        return withdraw_delivery(self.user, self.record, self.cleaned_data["reason"])


class LetReplaceForm(ReasonForm):
    roles = DATA_ENTRY
    title = _("Replace the stored values with these")
    submit_label = _("Replace")

    def save(self) -> Delivery:
        return let_replace(self.user, self.record, self.cleaned_data["reason"])


class RemoveMappingForm(RemovalForm):
    roles = DATA_ENTRY

    def save(self) -> None:
        remove_mapping(self.user, self.record, self.cleaned_data["reason"])

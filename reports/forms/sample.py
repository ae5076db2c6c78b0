from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from projects.errors import Conflict, Refusal
from projects.models import Role
from projects.web.fields import NumberField
from projects.web.forms import ServiceForm
from reports.models.desk import RecordedSample
from reports.services.review import run_of
from reports.services.sample import LARGEST_SAMPLE, USUAL_SAMPLE
from reports.services.sample_records import Draw, Tick, record_sample

USUAL_DRAW = {"seed": "1", "size": USUAL_SAMPLE, "weighted": "false"}


class DrawFields(forms.Form):
    seed = forms.CharField(label=_("Seed"), max_length=100)
    size = forms.IntegerField(label=_("Rows"), min_value=1, max_value=LARGEST_SAMPLE)
    weighted = forms.NullBooleanField(
        label=_("Chance of a reading"),
        widget=forms.Select(
            choices=[("true", _("Weighted by tonnes")), ("false", _("The same for all"))]
        ),
    )

    def clean_weighted(self) -> bool:
        if self.cleaned_data["weighted"] is None and self.data.get("weighted"):
            raise forms.ValidationError(_("Give true or false."))
        return bool(self.cleaned_data["weighted"])

    @property
    def draw(self) -> Draw:
        return Draw(*(self.cleaned_data[name] for name in Draw._fields))


class TickForm(forms.Form):
    """One row of a sample."""

    ticked = forms.BooleanField(label=_("Checked"), required=False)
    found = NumberField(label=_("Found at the source"), required=False)
    note = forms.CharField(label=_("Note"), required=False, max_length=500)


class RecordingForm(ServiceForm, DrawFields):
    roles = (Role.VERIFIER,)
    title = _("Record a sample")
    submit_label = _("Record the result")
    done_message = _("The result is recorded. The verification statement will list it.")

    fingerprint = forms.CharField(
        required=False,
        help_text=_("Of the calculation that you sampled. If it has changed, nothing is recorded."),
    )
    seen_record = forms.IntegerField(
        required=False,
        help_text=_("The id of the record that you started from, or 0 if there was none."),
    )

    def ticks(self) -> dict[int, Tick]:
        raise NotImplementedError

    def save(self) -> RecordedSample:
        if (run := run_of(self.record)) is None:
            raise Refusal(gettext("Calculate the period first."))
        if self.cleaned_data["fingerprint"] not in ("", run.fingerprint):
            raise Conflict(
                gettext("The calculation changed after you drew this sample. Draw it again.")
            )
        seen = self.cleaned_data["seen_record"]
        return record_sample(self.user, self.record, run, self.draw, self.ticks(), seen)


class RecordSampleForm(RecordingForm):
    """For the API, which sends the rows as a list."""

    intro = _("Rows that you do not send stay as they were recorded.")
    rows = forms.JSONField(
        help_text=_("A list of objects with “number”, and any of “ticked”, “found” and “note”.")
    )

    def prepare(self) -> None:
        self.initial = USUAL_DRAW | self.initial

    def clean_rows(self) -> dict[int, Tick]:
        rows, ticks = self.cleaned_data["rows"], {}
        if not isinstance(rows, list):
            raise forms.ValidationError(_("Send the rows as a list."))
        for row in rows:
            is_sound = isinstance(row, dict) and row.keys() <= {"number", *Tick._fields}
            if not is_sound or type(row.get("number")) is not int or row["number"] in ticks:
                raise forms.ValidationError(
                    _("Send each row once, with “number” and any of “ticked”, “found” and “note”.")
                )
            form = TickForm({key: str(value) for key, value in row.items() if value is not None})
            for field, errors in form.errors.items():
                place = {"number": row["number"], "field": field, "error": errors[0]}
                raise forms.ValidationError(_("Row %(number)s, %(field)s: %(error)s") % place)
            ticks[row["number"]] = Tick(**form.cleaned_data)
        return ticks

    def ticks(self) -> dict[int, Tick]:
        return dict(self.cleaned_data["rows"])


class TickSampleForm(RecordingForm):
    """For the page, which has fields of their own for each row, such as "found_3"."""

    def prepare(self) -> None:
        for field in self.fields.values():
            field.widget = forms.HiddenInput()
        self.numbers: list[int] = []

    def add_row(self, number: int, tick: Tick) -> None:
        self.numbers.append(number)
        for name, field in TickForm().fields.items():
            label = _("%(field)s, row %(number)s") % {"field": field.label, "number": number}
            field.widget.attrs["aria-label"] = label
            self.fields[f"{name}_{number}"] = field
            self.initial[f"{name}_{number}"] = getattr(tick, name)

    def fields_of_row(self, number: int) -> list[forms.BoundField]:
        return [self[f"{name}_{number}"] for name in Tick._fields]

    def ticks(self) -> dict[int, Tick]:
        return {
            number: Tick(*(self.cleaned_data[f"{name}_{number}"] for name in Tick._fields))
            for number in self.numbers
        }

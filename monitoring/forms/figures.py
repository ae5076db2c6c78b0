"""Monthly and yearly figures, in a grid that takes a paste from a spreadsheet."""

import re
from collections.abc import Iterator
from datetime import datetime
from itertools import product
from typing import Any

from dateutil.relativedelta import relativedelta
from django import forms
from django.forms import BoundField
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.forms.journal import ReadingsForm
from monitoring.instants import to_ms
from monitoring.models.channels import Channel
from monitoring.models.journal import EntryKind, JournalEntry
from monitoring.services.early_times import EarlyTimes
from monitoring.services.hand_doubts import doubt_about_figure
from monitoring.services.hand_readings import GRID_UNITS, HandReading, grid_channels, save_readings
from monitoring.services.store import load_readings
from projects.web.fields import NumberField

YEARS_SHOWN = 6


class FiguresForm(ReadingsForm):
    title = _("Monthly and yearly figures")
    intro = _("Send each figure as cell_<channel id>_<2024-01 or 2024>.")
    submit_label = _("Save the figures")
    model_fields = ["text"]
    per = forms.ChoiceField(choices=[(unit, unit) for unit in GRID_UNITS], widget=forms.HiddenInput)
    year = forms.IntegerField(min_value=1910, max_value=2190, widget=forms.HiddenInput)

    def prepare(self) -> None:
        self.fields["reason"].required = False
        self.fields["reason"].label = _("Reason, where stored figures change")
        self.fields["text"].label = _("Source or remarks")
        asked = {
            name: str(self.data.get(name) or self.initial.get(name, "")) for name in ("per", "year")
        }
        usual = "month" if grid_channels(self.project, "month") else "year"
        self.unit = asked["per"] if asked["per"] in GRID_UNITS else usual
        known = re.fullmatch(r"19[1-9]\d|2[01][0-8]\d|2[01]9\d", asked["year"])
        self.last_year = int(asked["year"]) if known else self.project.today().year
        self.initial |= {"per": self.unit, "year": self.last_year}
        self.channels = grid_channels(self.project, self.unit)
        self.spans = dict(self._spans())
        self.stored = dict(self._stored())
        for channel, label in product(self.channels, self.spans):
            name = _cell(channel, label)
            self.fields[name] = NumberField(label=f"{channel}, {label}", required=False)
            self.fields[name].widget.attrs |= {"aria-label": f"{channel}, {label}", "size": 9}
            if name in self.stored:
                self.initial[name] = _as_typed(self.stored[name])

    def _spans(self) -> Iterator[tuple[str, tuple[datetime, datetime]]]:
        monthly = self.unit == "month"
        step = relativedelta(months=1 if monthly else 12)
        first = datetime(
            self.last_year - (0 if monthly else YEARS_SHOWN - 1), 1, 1, tzinfo=self.project.zone
        )
        for number in range(12 if monthly else YEARS_SHOWN):
            start = first + step * number
            yield f"{start:%Y-%m}" if monthly else str(start.year), (start, start + step)

    def _stored(self) -> Iterator[tuple[str, float]]:
        labels = {(to_ms(start), to_ms(end)): label for label, (start, end) in self.spans.items()}
        found = load_readings(self.channels, min(labels)[0], max(labels)[1])
        for channel in self.channels:
            own = found[channel.pk]
            spans = zip(own.start_ms.tolist(), own.end_ms.tolist(), strict=True)
            for span, value in zip(spans, own.values.tolist(), strict=True):
                if span in labels:
                    yield _cell(channel, labels[span]), value

    @property
    def by_span(self) -> list[tuple[str, list[BoundField]]]:
        return [(label, [self[_cell(c, label)] for c in self.channels]) for label in self.spans]

    @property
    def by_channel(self) -> list[tuple[Channel, list[BoundField]]]:
        return [(c, [self[_cell(c, label)] for label in self.spans]) for c in self.channels]

    def clean(self) -> dict[str, Any]:
        self.readings, doubts = [], {}
        early = EarlyTimes(self.project)
        for channel, (label, (start, end)) in product(self.channels, self.spans.items()):
            name = _cell(channel, label)
            if name not in self.cleaned_data or self.cleaned_data[name] == self.stored.get(name):
                continue
            if (value := self.cleaned_data[name]) is None:
                self.add_error(name, _("A stored figure is removed by striking out its entry."))
            elif start > timezone.now():
                self.add_error(name, _("This lies in the future."))
            else:
                self.readings.append(HandReading(channel, value, start, end))
                beside = self._beside(channel, label)
                doubts[name] = early.doubt_about(start) or doubt_about_figure(
                    channel, value, beside
                )
        self.question(doubts)
        return self.cleaned_data

    def _beside(self, channel: Channel, label: str) -> list[float]:
        """The channel's other figures in the grid, and the one that this one replaces."""
        others = (
            self.cleaned_data.get(_cell(channel, each)) for each in self.spans if each != label
        )
        return [
            each for each in (*others, self.stored.get(_cell(channel, label))) if each is not None
        ]

    def save(self) -> JournalEntry:
        typed = self.cleaned_data
        sent = JournalEntry.objects.filter(project=self.project, once_key=typed["once_key"])
        if typed["once_key"] and not self.readings and (earlier := sent.first()):
            return earlier
        at = min((each.start for each in self.readings), default=None)
        values = self.values | {"kind": EntryKind.FIGURES, "at": at}
        return save_readings(
            self.user,
            self.project,
            values,
            self.readings,
            typed["attachments"],
            typed["once_key"],
            reason=typed["reason"],
        )


def _cell(channel: Channel, label: str) -> str:
    return f"cell_{channel.pk}_{label}"


def _as_typed(value: float) -> str:
    return repr(value).removesuffix(".0")

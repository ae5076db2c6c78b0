import re
from functools import cached_property
from typing import Any, NamedTuple

import msgspec
from django import forms
from django.forms import BoundField
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from monitoring.column_guesses import Guess, Place, fitting_readings, guesses_for, likely_reading
from monitoring.column_units import known_unit
from monitoring.forms.reading import date_order_field, decimal_mark_field
from monitoring.models.mappings import FileMapping
from monitoring.readers import Column, Options, ReadError, Table
from monitoring.services.column_setup import ColumnPlan, places_of, set_up_from_columns
from monitoring.services.imports import Choices
from monitoring.services.parsed_files import FileToRead
from projects.forms.options import option_fields, option_initial, option_values
from projects.models import Job, Role
from projects.notation import chemical
from projects.services.waiting import PAGE_PATIENCE_S
from projects.web.fields import NumberField
from projects.web.forms import ServiceForm

READER_FIELDS = ("time_zone", "date_order", "decimal_mark", "sheet")
COLUMN_FIELDS = ("input", "asset", "unit", "reading", "limit")
SITE = "site:"  # no asset's key holds a colon
GAUGE = "gauge"
READINGS = [
    ("", _("As the unit says")),
    ("level", _("Level")),
    (GAUGE, _("Gauge pressure")),
    ("rate", _("Rate")),
    ("amount", _("Amount in each row")),
    ("counter", _("Running total")),
]


class ColumnRow(NamedTuple):
    column: Column
    first_values: list[float]
    fields: list[BoundField]


class ColumnSetUpForm(ServiceForm):
    """Its record is an upload. The file gives its fields: five for each column."""

    roles = (Role.PROJECT_MANAGER,)
    title = _("Set up from the file’s columns")
    intro = _(
        "For the file’s columns, send input_0, asset_0, unit_0, reading_0 and limit_0, and so on. "
        "An asset is a key, “site:” or such as “new:flare:1”. What is not sent takes the guess."
    )
    submit_label = _("Create them and import the file")
    model = FileMapping
    model_fields = ["interval", "stamps"]
    half_width = (*model_fields, *READER_FIELDS)
    time_zone = forms.CharField(
        label=_("Time zone of the file’s clock"),
        required=False,
        help_text=_("Such as Europe/Kyiv, or UTC+2 for a clock that keeps no summer time."),
    )
    date_order = date_order_field()
    decimal_mark = decimal_mark_field()
    sheet = forms.CharField(label=_("Only this sheet"), required=False)
    patience_s: float | None = None

    def prepare(self) -> None:
        self.methodology = self.project.methodology
        self.places = {each.id: each for each in places_of(self.project)}
        self.read_error: str = ""
        self.table = self._read()
        self.columns = self.table.columns if self.table else []
        if self.table:
            self._start_with(self.table)
        guesses = guesses_for(self.columns, self.methodology, list(self.places.values()))
        for number, (column, guess) in enumerate(zip(self.columns, guesses, strict=True)):
            self._add_column(number, column, guess)
        for place in self.new_places:
            self._add_asset(place)
        self.mark_needed("time_zone")

    def _typed(self, name: str) -> str:
        return str((self.data if self.is_bound else self.initial).get(name) or "").strip()

    def _read(self) -> Table | None:
        asked = {name: self._typed(name) for name in READER_FIELDS if self._typed(name)}
        patience_s = None if self.is_bound else self.patience_s
        try:
            self.options = msgspec.convert(asked, Options)
            return FileToRead.stored(self.record.file, patience_s=patience_s).table(self.options)
        except (ReadError, msgspec.ValidationError) as error:
            self.read_error = getattr(error, "question", str(error))
            return None

    def _start_with(self, table: Table) -> None:
        zone = table.settings.time_zone or self.project.time_zone
        has_one_step = len({each.step for each in table.columns if len(each)}) == 1
        step = table.step if has_one_step and not table.step_changes else None
        self.initial.setdefault("time_zone", "" if table.zone_is_unclear else zone)
        self.initial.setdefault("interval", str(step or ""))
        self.initial.setdefault("stamps", table.stamps or "start")

    @cached_property
    def _input_choices(self) -> list[tuple[str, Any]]:
        choices: list[tuple[str, Any]] = [("", _("Skip this column"))]
        for key, each in self.methodology.inputs.items():
            label = chemical(str(capfirst(each.label)))
            if each.per_pollutant:
                choices += [(f"{key}:{p}", f"{label}, {p}") for p in self.methodology.pollutants]
            elif not each.variant_of:
                choices.append((key, label))
        return choices

    @cached_property
    def _asset_choices(self) -> list[tuple[Any, Any]]:
        present = [(each.id, each.name) for each in self.places.values() if each.key]
        new = [(each.id, each.name) for each in self.places.values() if not each.key]
        return [("", _("Choose…")), (SITE, _("The whole site")), *present, (_("New assets"), new)]

    def _add_column(self, number: int, column: Column, guess: Guess) -> None:
        fields = {
            "input": forms.ChoiceField(label=_("Measures"), choices=self._input_choices),
            "asset": forms.ChoiceField(label=_("Asset"), choices=self._asset_choices),
            "unit": forms.CharField(label=_("Unit"), max_length=40),
            "reading": forms.ChoiceField(label=_("Read as"), choices=READINGS),
            "limit": NumberField(label=_("Upper limit")),
        }
        guessed = {
            "input": guess.input,
            "asset": SITE if guess.place == "" else guess.place,
            "unit": guess.unit,
            "reading": GAUGE if guess.gauge else guess.reading,
        }
        for name, field in fields.items():
            field.required = False
            field.widget.attrs["aria-label"] = f"{column.name}: {field.label}"
            self.fields[f"{name}_{number}"] = field
            self.initial.setdefault(f"{name}_{number}", guessed.get(name))
        if declared := self.methodology.inputs.get(self._typed(f"input_{number}")):
            example = declared.suggested_units(declared.readings[0])[0]
            fields["unit"].widget.attrs["placeholder"] = _("%s?") % example

    @cached_property
    def new_places(self) -> list[Place]:
        numbers = [n for n in range(len(self.columns)) if self._typed(f"input_{n}")]
        chosen = dict.fromkeys(self.places.get(self._typed(f"asset_{n}")) for n in numbers)
        return [place for place in chosen if place and not place.key]

    def _add_asset(self, place: Place) -> None:
        declared = self.methodology.asset_kinds[place.kind].options
        label = _("Name of the new asset “%s”") % place.name
        fields = {"name": forms.CharField(label=label, max_length=200, required=False)}
        initial = {"name": place.name} | option_initial(declared, {})
        for name, field in (fields | option_fields(declared, self.project)).items():
            self.fields[_prefix(place) + name] = field
            self.initial.setdefault(_prefix(place) + name, initial[name])
            self.half_width = (*self.half_width, _prefix(place) + name)
        self.mark_needed(_prefix(place) + "name")

    @property
    def rows(self) -> list[ColumnRow]:
        return [
            ColumnRow(
                column,
                column.values[:3].tolist(),
                [self[f"{name}_{number}"] for name in COLUMN_FIELDS],
            )
            for number, column in enumerate(self.columns)
        ]

    @property
    def asset_fields(self) -> list[BoundField]:
        return [self[name] for name in self.fields if name.startswith("new_")]

    @property
    def time_fields(self) -> list[BoundField]:
        return [self[name] for name in ("interval", "stamps", *READER_FIELDS)]

    @property
    def choices_to_keep(self) -> list[tuple[str, str]]:
        """While the file cannot be read its columns have no fields, yet what was chosen stays."""
        typed = (self.data or self.initial).items() if self.table is None else ()
        return [pair for pair in typed if re.fullmatch(r"[a-z]+_\d+|new_.*", pair[0])]

    def clean(self) -> dict[str, Any]:
        if self.read_error:
            raise forms.ValidationError(self.read_error)
        plans = (self._plan(number, column) for number, column in enumerate(self.columns))
        self.plans = [plan for plan in plans if plan]
        return self.cleaned_data

    def _plan(self, number: int, column: Column) -> ColumnPlan | None:
        """Return None for a column that is skipped, or whose fields get an error."""
        names = {name: f"{name}_{number}" for name in COLUMN_FIELDS}
        typed = {name: self.cleaned_data.get(field) for name, field in names.items()}
        if not typed["input"] or any(field in self.errors for field in names.values()):
            return None
        key, _colon, pollutant = typed["input"].partition(":")
        declared = self.methodology.inputs[key]
        unit = known_unit(typed["unit"] or "") or typed["unit"] or ""
        reading = "level" if typed["reading"] == GAUGE else typed["reading"]
        reading = reading or likely_reading(column, self.methodology, declared, unit)
        fitting = fitting_readings(self.methodology, declared, unit) if unit else []
        if not typed["asset"]:
            self.add_error(names["asset"], _("Choose the asset."))
        if not fitting:
            examples = ", ".join(declared.units[:4]) or declared.unit
            self.add_error(names["unit"], _("Give a unit such as %s.") % examples)
        elif reading not in fitting:
            self.add_error(names["reading"], _("This does not fit the unit. Choose another."))
        if typed["limit"] is not None and typed["limit"] <= 0:
            self.add_error(names["limit"], _("Give a number above zero."))
        values = {"input": key, "pollutant": pollutant, "unit": unit, "reading": reading}
        values["gauge"] = typed["reading"] == GAUGE
        if typed["limit"] is not None:
            values["max_rate" if reading == "counter" else "plausible_high"] = typed["limit"]
        return ColumnPlan(column, names["input"], self.places.get(typed["asset"] or ""), values)

    def save(self) -> Job | None:
        assert self.table
        new_assets = {}
        for place in self.new_places:
            prefix, kind = _prefix(place), self.methodology.asset_kinds[place.kind]
            own = {name.removeprefix(prefix): value for name, value in self.cleaned_data.items()}
            options = option_values(kind.options, own)
            new_assets[place] = {"name": own["name"] or place.name, "options": options}
        choices = Choices(options=self.options, **self.values)
        return set_up_from_columns(
            self.user, self.record, self.table, choices, self.plans, new_assets
        )


class ColumnSetUpPageForm(ColumnSetUpForm):
    patience_s = PAGE_PATIENCE_S


def _prefix(place: Place) -> str:
    return f"new_{place.kind}_{place.number}_"

"""A change to set-up, a parameter or a meter, in words for a verifier."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from msgspec.structs import asdict

from calculations.engine import inputs
from calculations.engine.setup_changes import SetupChange
from calculations.models.runs import Run
from monitoring.instants import from_ms
from monitoring.services.channel_names import channel_names
from projects import formatting
from projects.notation import unit_text

# Any other field is shown by its own name.
FIELD_LABELS = {
    "max_error": gettext_lazy("Permissible error"),
    "range_low": gettext_lazy("Lower end of the range"),
    "range_high": gettext_lazy("Upper end of the range"),
    "calibration_months": gettext_lazy("Months between calibrations"),
    "calibration_days": gettext_lazy("Days between calibrations"),
    "plausible_low": gettext_lazy("Lowest plausible value"),
    "plausible_high": gettext_lazy("Highest plausible value"),
    "max_rate": gettext_lazy("Highest rate"),
    "gauge": gettext_lazy("Gauge pressure"),
}


class ChangeWords:
    def __init__(self, old: Run, new: Run) -> None:
        self.methodology = new.methodology
        self.parameters = {**old.methodology.parameters, **new.methodology.parameters}
        self.channels = channel_names(new.project)
        self.assets = {a.key: a.name or a.key for run in (old, new) for a in run.inputs.assets}

    def describe(self, change: SetupChange) -> tuple[str, list[str], list[str]]:
        """Return what changed, then lines on what it was, and on what it is now."""
        was = self._lines(change, change.was, change.now)
        now = self._lines(change, change.now, change.was)
        return self._label(change), was, now

    def _label(self, change: SetupChange) -> str:
        key = change.key
        if change.kind == "parameter":
            record = (change.now or change.was)[0]
            label = self.parameters[key].label if key in self.parameters else key
            parts = (f"{label} ({key})", self.assets.get(record.asset), record.pollutant)
            return ", ".join(filter(None, parts))
        option, channel = self.methodology.options.get(key), self.channels.get(key, key)
        return {
            "methodology": _("Version of the methodology"),
            "grid": _("Calculation interval"),
            "option": option.label if option else key,
            "asset": _("Asset %(name)s") % {"name": self.assets.get(key, key)},
            "channel": _("Channel %(name)s") % {"name": channel},
            "meter": _("Terms of meter %(tag)s") % {"tag": key},
            "calibration": _("Calibration of meter %(tag)s") % {"tag": key},
            "swap": _("Meter on %(name)s") % {"name": channel},
        }[change.kind]

    def _lines(self, change: SetupChange, side: Any, other: Any) -> list[str]:
        if side is None and change.kind == "parameter":
            declared = self.parameters.get(change.key)
            if declared and declared.default is not None:
                default = _amount(formatting.exact(declared.default), declared.unit)
                return [_("%(value)s, the methodology’s default") % {"value": default}]
        if side is None:
            return [_("Not given") if change.kind in ("parameter", "option") else _("None")]
        if change.kind == "parameter":
            return list(map(_parameter, side))
        if change.kind == "swap":
            return list(map(_installation, side))
        if change.kind == "calibration":
            found = {"day": formatting.day(side.day), "error": formatting.exact(side.error)}
            return [_("%(day)s, with an error of %(error)s") % found]
        if isinstance(side, inputs.Pinned):
            return _fields(side, other)
        return [_value(side)]


def _parameter(record: inputs.Parameter) -> str:
    by_year = [f"{year}: {formatting.exact(value)}" for year, value in record.by_year.items()]
    value = "; ".join(by_year) or formatting.exact(record.value)
    days = formatting.day_span(record.days.first, record.days.last)
    return f"{_amount(value, record.unit)}, {days} ({record.source})"


def _amount(number: str, unit: str) -> str:
    return f"{number} {unit_text(unit)}".strip()


def _installation(served: inputs.Installation) -> str:
    if served.start_ms is None:
        return served.meter
    since = {"tag": served.meter, "time": formatting.moment(from_ms(served.start_ms))}
    return _("%(tag)s, from %(time)s") % since


def _fields(record: inputs.Pinned, other: inputs.Pinned | None) -> list[str]:
    """Return the fields that differ, or for a new or removed record those that are set."""
    compared = asdict(other) if other else {}
    units = {}
    if isinstance(record, inputs.Meter):
        units["max_error"] = record.unit if record.error_basis == "absolute" else "%"
    return [
        f"{FIELD_LABELS.get(name) or name.replace('_', ' ').capitalize()}: "
        + _amount(_value(value), units.get(name, ""))
        for name, value in asdict(record).items()
        if name != "key" and (value != compared[name] if other else value)
    ]


def _value(value: object) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, int | float):
        return formatting.exact(value)
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {_value(each)}" for key, each in value.items()) or _("not given")
    if isinstance(value, tuple):  # an asset's days in service
        return ", ".join(formatting.day_span(d.first, d.last) for d in value) or _("always")
    return str(value or _("not given"))

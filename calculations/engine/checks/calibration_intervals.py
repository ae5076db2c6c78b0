"""Meters that are to be calibrated less often than the methodology's duty allows."""

from collections.abc import Iterator

from msgspec.structs import replace

from calculations.engine import spans
from calculations.engine.calibrations import Doubt, rule_on, served_time
from calculations.engine.calibrations.doubts import cover_time
from calculations.engine.inputs import Meter
from calculations.engine.outcome import Outcome
from calculations.engine.results import Check, Cure, make_check
from calculations.engine.substitutions import filled
from monitoring.cover import CoverSpan, calibration_cover
from projects.messages import Message, Name, message_template, plural_template
from projects.methodologies.obligations import Duty

DAYS_IN_MONTH = 30.5  # so that 366 days pass as 12 months

_TOO_LONG = message_template(
    "calibration_interval.too_long",
    "Meter {meter} is due for calibration every {interval}, but the methodology allows at most "
    "{allowed}. A calibration that is late by that rule is not corrected for.",
)
_NONE = message_template(
    "calibration_interval.none",
    "Meter {meter} has no calibration interval, but the methodology allows at most {allowed}. "
    "A calibration that is late by that rule is not corrected for.",
)
_CAUSE = message_template(
    "calibration_interval.cause", "Was the maker's interval entered in place of the methodology's?"
)
_ADVICE = message_template(
    "calibration_interval.advice",
    "Shorten the meter's interval, or explain which approved rule allows a longer one.",
)
_MONTHS = plural_template("calibration_interval.months", "{count} month", "{count} months")
_DAYS = plural_template("calibration_interval.days", "{count} day", "{count} days")


def calibration_interval_checks(outcome: Outcome) -> Iterator[Check]:
    plant = outcome.plant
    duty = plant.methodology.duties.get(plant.methodology.guards.calibration_duty)
    if duty is None:
        return
    for meter in plant.inputs.meters:
        interval_days = _in_days(meter.calibration_months, meter.calibration_days)
        if 0 < interval_days <= _in_days(duty.months, duty.days):
            continue
        served = served_time(plant.inputs, meter.tag, outcome.reliance.used)
        if used := {key: when for key, when in served.items() if len(when)}:
            yield make_check(
                "calibration_interval_too_long",
                "warning",
                _what(meter, duty),
                cause=_CAUSE(),
                advice=_ADVICE(),
                cures=(Cure("meter", meter.tag),),
                meter=meter.tag,
                channels=tuple(sorted(used)),
                tonnes=_tonnes_if_held_to(outcome, meter, duty),
                size=interval_days,
            )


def _in_days(months: int | None, days: int | None) -> float:
    return days or (months or 0) * DAYS_IN_MONTH


def _what(meter: Meter, duty: Duty) -> Message:
    values = {"meter": Name("meter", meter.tag), "allowed": _length(duty.months, duty.days)}
    if not (meter.calibration_months or meter.calibration_days):
        return _NONE(**values)
    return _TOO_LONG(interval=_length(meter.calibration_months, meter.calibration_days), **values)


def _length(months: int | None, days: int | None) -> Message:
    return _DAYS(count=days) if days else _MONTHS(count=months)


def _tonnes_if_held_to(outcome: Outcome, meter: Meter, duty: Duty) -> float | None:
    """Return what the corrections would cost in the time that the duty's interval leaves bare."""
    plant = outcome.plant
    if not plant.methodology.main_symbol:
        return None
    held = replace(meter, calibration_months=duty.months, calibration_days=duty.days)
    covered = spans.union(
        cover_time(cover, plant.time_zone)
        for cover in calibration_cover(held)
        if cover.state in ("covered", "failed")
    )
    corrected = [ruling.doubt for ruling in outcome.rulings if ruling.doubt.meter.tag == meter.tag]
    settled = spans.union([covered, *(cover_time(d.cover, plant.time_zone) for d in corrected)])
    served = served_time(plant.inputs, meter.tag, outcome.reliance.used)
    bare = {key: spans.difference(when, settled) for key, when in served.items()}
    lapse = Doubt(meter, CoverSpan("missing", None, None, meter.max_error), bare)
    trials = rule_on(
        plant,
        outcome.corrected,
        [lapse],
        lambda tracks: plant.reductions_t(filled(tracks, outcome.fills)),
    )
    ruling, _ = next(trials)
    return ruling.tonnes

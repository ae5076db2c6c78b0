"""Calibrations that were late, missing or failed, and channels that have no meter at all."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from calculations.engine import spans, wording
from calculations.engine.calibrations import Doubt, Ruling
from calculations.engine.calibrations.doubts import installed_time
from calculations.engine.outcome import Outcome
from calculations.engine.plant import Plant
from calculations.engine.results import Check, Span, make_check
from projects.messages import Message, Name, Quantity, message_template, sentences

_NO_METER = message_template(
    "meter.none", "No meter is recorded for {channels}, so no calibration can be checked."
)
_NO_METER_DURING = message_template(
    "meter.none_during",
    "No meter is recorded for {channels} {during}, so no calibration can be checked.",
)
_ASSIGN_METER = message_template("meter.assign", "Assign a meter, or state the other source.")
_LATE = message_template("calibration.late", "Meter {meter} was not calibrated until {day}.")
_OVERDUE = message_template(
    "calibration.overdue", "Meter {meter} has been due for calibration since {day}."
)
_NEVER = message_template("calibration.never", "Meter {meter} has no calibration on record.")
_FAILED = message_template(
    "calibration.failed",
    "Meter {meter} was found to be off by {error}, where {permitted} is permitted.",
)
_FAILED_OF_SCALE = message_template(
    "calibration.failed_of_scale",
    "Meter {meter} was found to be off by {error} of full scale, where {permitted} of full scale "
    "is permitted.",
)
_NO_CLAIM = message_template(
    "calibration.no_claim", "Nothing can be claimed until a calibration is recorded."
)
_UNCHANGED = message_template(
    "calibration.unchanged",
    "Its readings {during} stay as they are, as no correction would lower ER.",
)
_NO_REPORT = message_template(
    "calibration.no_report", "No report can be submitted until a calibration is recorded."
)
_NOT_RAISED = message_template(
    "calibration.not_raised",
    "Its readings {during} stay as they are, as no correction would raise the emissions.",
)
_RAISED = message_template("calibration.raised", "Its readings {during} are raised by {offset}.")
_LOWERED = message_template("calibration.lowered", "Its readings {during} are lowered by {offset}.")
_MULTIPLIED = message_template(
    "calibration.multiplied", "Its readings {during} are multiplied by {factor}."
)


def calibration_checks(outcome: Outcome) -> Iterator[Check]:
    plant = outcome.plant
    doubts = [ruling.doubt for ruling in outcome.rulings]
    failed = {(each.meter.tag, _ended_by(each)) for each in doubts if each.cover.state == "failed"}
    for ruling in outcome.rulings:
        meter, cover = ruling.doubt.meter, ruling.doubt.cover
        yield _calibration_check(ruling, cover.state, plant, ruling.tonnes)
        # The covered span that this calibration failed may lie wholly before the period.
        beyond = cover.state == "late" and cover.error > meter.max_error
        if beyond and (meter.tag, cover.end) not in failed:
            yield _calibration_check(ruling, "failed", plant, None)


def meter_checks(outcome: Outcome) -> Iterator[Check]:
    plant = outcome.plant
    if not plant.methodology.has_meters:
        return
    unmetered: dict[tuple[Span, ...], list[str]] = defaultdict(list)
    for channel in sorted(plant.inputs.channels, key=lambda channel: channel.key):
        when = spans.difference(outcome.reliance.used[channel.key], installed_time(channel))
        if len(when) and not channel.other_source:
            unmetered[spans.as_tuples(when) if channel.installations else ()].append(channel.key)
    for part, keys in unmetered.items():
        names = wording.channel_names(keys)
        if part:
            during = wording.time_of(spans.from_tuples(part), plant.time_zone)
            what = _NO_METER_DURING(channels=names, during=during)
        else:
            what = _NO_METER(channels=names)
        advice = _ASSIGN_METER()
        yield make_check(
            "meter_missing", "warning", what, advice=advice, channels=tuple(keys), spans=part
        )


def _ended_by(doubt: Doubt) -> date:
    """The day of the calibration that found a failed span's error."""
    start = doubt.cover.start or date.min
    return min(each.day for each in doubt.meter.calibrations if each.day > start)


def _calibration_check(ruling: Ruling, state: str, plant: Plant, tonnes: float | None) -> Check:
    meter, cover = ruling.doubt.meter, ruling.doubt.cover
    when = spans.union(ruling.doubt.when.values())
    during, metered = wording.time_of(when, plant.time_zone), plant.methodology.metered
    treatment = _treatment(ruling, during)
    if metered and ruling.adjustment is None:
        treatment = _NOT_RAISED(during=during)
    blocked = _NO_REPORT() if metered else _NO_CLAIM()
    effect = blocked if state == "missing" else None
    return make_check(
        f"calibration_{state}",
        "blocking" if state == "missing" else "warning",
        sentences(_found(ruling.doubt, state), treatment, effect),
        meter=meter.tag,
        channels=tuple(sorted(ruling.doubt.when)),
        spans=spans.as_tuples(when),
        tonnes=tonnes,
        size=abs(cover.error),
        facts=float(cover.error),
    )


def _found(doubt: Doubt, state: str) -> Message:
    meter, cover = doubt.meter, doubt.cover
    name = Name("meter", meter.tag)
    if state == "late":
        return _LATE(meter=name, day=cover.end)
    if state == "missing":
        return _OVERDUE(meter=name, day=cover.start) if cover.start else _NEVER(meter=name)
    unit = meter.unit if meter.error_basis == "absolute" else "%"
    template = _FAILED_OF_SCALE if meter.error_basis == "full_scale" else _FAILED
    error, permitted = Quantity(abs(cover.error), unit, 6), Quantity(meter.max_error, unit, 6)
    return template(meter=name, error=error, permitted=permitted)


def _treatment(ruling: Ruling, during: Message) -> Message:
    if ruling.adjustment is None:
        return _UNCHANGED(during=during)
    if offset := ruling.adjustment.offset:
        template = _RAISED if offset > 0 else _LOWERED
        return template(during=during, offset=Quantity(abs(offset), ruling.doubt.meter.unit, 6))
    return _MULTIPLIED(during=during, factor=Quantity(ruling.adjustment.factor, digits=6))

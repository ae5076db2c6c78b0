"""Calibrations that were late, missing or failed, and channels that have no meter at all."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from calculations.engine import spans, wording
from calculations.engine.calibrations import Doubt, Ruling
from calculations.engine.calibrations.doubts import installed_time
from calculations.engine.inputs import Meter
from calculations.engine.outcome import Outcome
from calculations.engine.results import Check, Span, make_check


def calibration_checks(outcome: Outcome) -> Iterator[Check]:
    zone = outcome.plant.time_zone
    doubts = [ruling.doubt for ruling in outcome.rulings]
    failed = {(each.meter.tag, _ended_by(each)) for each in doubts if each.cover.state == "failed"}
    for ruling in outcome.rulings:
        meter, cover = ruling.doubt.meter, ruling.doubt.cover
        yield _calibration_check(ruling, cover.state, zone, ruling.tonnes)
        # The covered span that this calibration failed may lie wholly before the period.
        beyond = cover.state == "late" and cover.error > meter.max_error
        if beyond and (meter.tag, cover.end) not in failed:
            yield _calibration_check(ruling, "failed", zone, None)


def meter_checks(outcome: Outcome) -> Iterator[Check]:
    plant = outcome.plant
    if plant.methodology.is_inventory:
        return
    unmetered: dict[tuple[Span, ...], list[str]] = defaultdict(list)
    for channel in sorted(plant.inputs.channels, key=lambda channel: channel.key):
        when = spans.difference(outcome.reliance.used[channel.key], installed_time(channel))
        if len(when) and not channel.other_source:
            unmetered[spans.as_tuples(when) if channel.installations else ()].append(channel.key)
    for part, keys in unmetered.items():
        during = f" {wording.during(spans.from_tuples(part), plant.time_zone)}" if part else ""
        message = (
            f"No meter is recorded for {wording.listed(keys)}{during}, so no calibration can be "
            "checked. Assign a meter, or state the other source."
        )
        yield make_check("meter_missing", "warning", message, channels=tuple(keys), spans=part)


def _ended_by(doubt: Doubt) -> date:
    """The day of the calibration that found a failed span's error."""
    start = doubt.cover.start or date.min
    return min(each.day for each in doubt.meter.calibrations if each.day > start)


def _calibration_check(ruling: Ruling, state: str, time_zone: str, tonnes: float | None) -> Check:
    meter, cover = ruling.doubt.meter, ruling.doubt.cover
    when = spans.union(ruling.doubt.when.values())
    during = wording.during(when, time_zone)
    start, end = (day and wording.day(day) for day in (cover.start, cover.end))
    overdue = f"has been due for calibration since {start}"
    found = {
        "late": f"was not calibrated until {end}",
        "missing": overdue if cover.start else "has no calibration on record",
        "failed": f"was found to be off by {_error(meter, abs(cover.error))}, where "
        f"{_error(meter, meter.max_error)} is permitted",
    }[state]
    cure = " Nothing can be claimed until a calibration is recorded." * (state == "missing")
    return make_check(
        f"calibration_{state}",
        "blocking" if state == "missing" else "warning",
        f"Meter {meter.tag} {found}. Its readings {during} {_treatment(ruling)}.{cure}",
        meter=meter.tag,
        channels=tuple(sorted(ruling.doubt.when)),
        spans=spans.as_tuples(when),
        tonnes=tonnes,
        facts=float(cover.error),
    )


def _treatment(ruling: Ruling) -> str:
    if ruling.adjustment is None:
        return "stay as they are, as no correction would lower ER"
    if offset := ruling.adjustment.offset:
        size = f"{abs(offset):g} {ruling.doubt.meter.unit}".strip()
        return f"are {'raised' if offset > 0 else 'lowered'} by {size}"
    return f"are multiplied by {ruling.adjustment.factor:.6g}"


def _error(meter: Meter, error: float) -> str:
    unit = {"reading": "%", "full_scale": "% of full scale", "absolute": meter.unit}
    return f"{error:g} {unit[meter.error_basis]}".strip()

"""The methodology's own checks as items, and the approvals that lift a block."""

from collections.abc import Iterator, Sequence

import numpy as np
from msgspec.structs import replace

from calculations.engine import spans, wording
from calculations.engine.checks.causes import likely_slip
from calculations.engine.formulas import RaisedCheck
from calculations.engine.plant import Plant
from calculations.engine.results import Check, Cure, make_check
from projects.messages import Message, in_english, message_template, sentences

_WHEN = message_template("declared.when", "This was so {during}.")
_WAIVED = message_template("waived", "A recorded approval lifts the block.")


def declared_checks(plant: Plant, findings: Sequence[RaisedCheck]) -> Iterator[Check]:
    for finding in findings:
        when = spans.joined(plant.grid.start_ms[finding.mask], plant.grid.end_ms[finding.mask])
        what = finding.what
        if what and len(when) and not np.array_equal(when, plant.period):
            what = sentences(what, _WHEN(during=wording.time_of(when, plant.time_zone)))
        at_stake_t = finding.at_stake_t
        yield make_check(
            finding.code,
            finding.severity,
            what or finding.message,
            cause=_likely_slip(plant, finding) or finding.cause,
            advice=finding.advice,
            cures=finding.cures or _cures(plant, finding),
            size=_size(finding),
            events=finding.events,
            asset=finding.asset,
            channels=tuple(sorted(finding.channels)),
            spans=spans.as_tuples(when),
            tonnes=None if at_stake_t is None else float(np.nansum(at_stake_t[finding.mask])),
            facts=(finding.symbol, finding.pollutant),
        )


def _size(finding: RaisedCheck) -> float | None:
    size = finding.values.get(finding.symbol)
    return size if size is not None and np.isfinite(size) else None


def _likely_slip(plant: Plant, finding: RaisedCheck) -> Message | None:
    """The other values that the message shows in the same unit are taken as the figure's limits."""
    if (size := _size(finding)) is None:
        return None
    unit = plant.methodology.symbol(finding.symbol).unit
    limits = [
        value
        for name, value in finding.values.items()
        if name != finding.symbol and plant.methodology.symbol(name).unit == unit
    ]
    return likely_slip(size, min(limits), max(limits)) if limits else None


def _cures(plant: Plant, finding: RaisedCheck) -> tuple[Cure, ...]:
    if finding.symbol in plant.methodology.parameters:
        return (Cure("parameter", finding.symbol, finding.asset),)
    return ()


def waived(plant: Plant, check: Check) -> Check:
    """A block is lifted only if the methodology allows it and approvals cover all of its time."""
    approved = [each.days for each in plant.inputs.waivers if each.code == check.code]
    allowed = any(each.code == check.code and each.waiver for each in plant.methodology.checks)
    if check.severity != "blocking" or not (approved and allowed):
        return check
    when = spans.from_tuples(check.spans) if check.spans else plant.period
    if len(spans.difference(when, spans.of_days(approved, plant.time_zone))):
        return check
    what = sentences(check.what, _WAIVED()) if check.what else None
    message = in_english(what) if what else f"{check.message} {in_english(_WAIVED())}"
    return replace(check, severity="warning", waived=True, message=message, what=what, advice=None)

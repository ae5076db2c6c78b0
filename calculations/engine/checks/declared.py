"""The methodology's own checks as items, and the approvals that lift a block."""

from collections.abc import Iterator, Sequence

import numpy as np
from msgspec.structs import replace

from calculations.engine import spans, wording
from calculations.engine.formulas import RaisedCheck
from calculations.engine.plant import Plant
from calculations.engine.results import Check, make_check


def declared_checks(plant: Plant, findings: Sequence[RaisedCheck]) -> Iterator[Check]:
    for finding in findings:
        when = spans.joined(plant.grid.start_ms[finding.mask], plant.grid.end_ms[finding.mask])
        message = finding.message
        if len(when) and not np.array_equal(when, plant.period):
            message = f"{message.rstrip('.')} ({wording.during(when, plant.time_zone)})."
        at_stake_t = finding.at_stake_t
        yield make_check(
            finding.code,
            finding.severity,
            message,
            asset=finding.asset,
            channels=tuple(sorted(finding.channels)),
            spans=spans.as_tuples(when),
            tonnes=None if at_stake_t is None else float(np.nansum(at_stake_t[finding.mask])),
            facts=(finding.symbol, finding.pollutant),
        )


def waived(plant: Plant, check: Check) -> Check:
    """A block is lifted only if the methodology allows it and approvals cover all of its time."""
    approved = [each.days for each in plant.inputs.waivers if each.code == check.code]
    allowed = any(each.code == check.code and each.waiver for each in plant.methodology.checks)
    if check.severity != "blocking" or not (approved and allowed):
        return check
    when = spans.from_tuples(check.spans) if check.spans else plant.period
    if len(spans.difference(when, spans.of_days(approved, plant.time_zone))):
        return check
    message = f"{check.message} A recorded approval lifts the block."
    return replace(check, severity="warning", waived=True, message=message)

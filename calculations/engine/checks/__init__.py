"""What a person should look at: a few items for each kind of trouble, not one for each reading."""

from collections.abc import Sequence

from calculations.engine.checks.declared import declared_checks, waived
from calculations.engine.checks.faults import fault_checks
from calculations.engine.checks.gaps import gap_checks
from calculations.engine.checks.journal import journal_checks
from calculations.engine.checks.meters import calibration_checks, meter_checks
from calculations.engine.checks.plausibility import plausibility_checks
from calculations.engine.checks.stakes import Stakes
from calculations.engine.checks.substituted import substitution_checks
from calculations.engine.formulas import RaisedCheck
from calculations.engine.losses import GapEstimate
from calculations.engine.outcome import Outcome
from calculations.engine.results import AppliedSubstitution, Check


def all_checks(
    outcome: Outcome,
    findings: Sequence[RaisedCheck],
    estimate: GapEstimate,
    applied: Sequence[AppliedSubstitution],
) -> tuple[Check, ...]:
    """The blocking ones come first."""
    found = [
        *declared_checks(outcome.plant, findings),
        *gap_checks(outcome, estimate),
        *calibration_checks(outcome),
        *substitution_checks(outcome, applied),
        *fault_checks(outcome),
        *plausibility_checks(outcome),
        *journal_checks(outcome),
        *meter_checks(outcome),
    ]
    stakes = Stakes(outcome, estimate)
    checks = {check.key: stakes.added_to(waived(outcome.plant, check)) for check in found}
    return tuple(sorted(checks.values(), key=lambda check: check.severity != "blocking"))

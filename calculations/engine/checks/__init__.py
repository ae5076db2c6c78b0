"""What a person should look at: a few items for each kind of trouble, not one for each reading."""

from collections.abc import Sequence

from calculations.engine.checks.agreement import agreement_checks
from calculations.engine.checks.balances import balance_checks
from calculations.engine.checks.calibration_intervals import calibration_interval_checks
from calculations.engine.checks.changes import change_checks
from calculations.engine.checks.coarse import coarse_checks, partial_year_checks
from calculations.engine.checks.declared import declared_checks, waived
from calculations.engine.checks.deliveries import delivery_checks
from calculations.engine.checks.earlier_gaps import earlier_gap_checks
from calculations.engine.checks.echoes import without_echoes
from calculations.engine.checks.faults import fault_checks
from calculations.engine.checks.gaps import gap_checks
from calculations.engine.checks.grouping import one_for_each_cause
from calculations.engine.checks.journal import journal_checks
from calculations.engine.checks.laboratory import laboratory_checks
from calculations.engine.checks.lifted import lifted_checks
from calculations.engine.checks.meters import calibration_checks, meter_checks
from calculations.engine.checks.parameters import parameter_checks
from calculations.engine.checks.plausibility import plausibility_checks
from calculations.engine.checks.running_totals import running_total_checks
from calculations.engine.checks.set_aside import set_aside_checks
from calculations.engine.checks.stakes import Stakes
from calculations.engine.checks.standstills import standstill_checks
from calculations.engine.checks.substituted import substitution_checks
from calculations.engine.checks.twice import counted_twice_checks
from calculations.engine.checks.uncounted import consumption_checks, uncounted_checks
from calculations.engine.checks.usual import usual_limit_checks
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
    guards = outcome.plant.methodology.guards
    if guards.identical_readings:  # counted_twice takes its place
        findings = [each for each in findings if each.code != "channel_shared"]
    of_parameters = list(parameter_checks(outcome))
    found = [
        *of_parameters,
        *agreement_checks(outcome.plant, of_parameters),
        *laboratory_checks(outcome.plant),
        *balance_checks(outcome),
        *standstill_checks(outcome),
        *declared_checks(outcome.plant, findings),
        *delivery_checks(outcome),
        *running_total_checks(outcome),
        *counted_twice_checks(outcome),
        *uncounted_checks(outcome),
        *consumption_checks(outcome),
        *gap_checks(outcome, estimate),
        *earlier_gap_checks(outcome.plant),
        *partial_year_checks(outcome),
        *calibration_checks(outcome),
        *calibration_interval_checks(outcome),
        *substitution_checks(outcome, applied),
        *fault_checks(outcome),
        *set_aside_checks(outcome, estimate),
        *usual_limit_checks(outcome),
        *plausibility_checks(outcome),
        *coarse_checks(outcome),
        *journal_checks(outcome),
        *meter_checks(outcome),
        *lifted_checks(outcome),
    ]
    found = without_echoes(outcome.plant, [*found, *change_checks(outcome, found)])
    stakes = Stakes(outcome, estimate)
    if guards.one_item_per_cause:
        found = one_for_each_cause(outcome.plant, [stakes.added_to(c) for c in found], estimate)
    checks = {check.key: stakes.added_to(waived(outcome.plant, check)) for check in found}
    return tuple(sorted(checks.values(), key=lambda check: check.severity != "blocking"))

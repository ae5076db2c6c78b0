"""Changes to a meter's record that lifted a deduction from this period."""

from collections.abc import Iterator

from calculations.engine.errors import CalculationError
from calculations.engine.inputs import MeterChange
from calculations.engine.meter_changes import lifted_by
from calculations.engine.outcome import Outcome
from calculations.engine.results import Check, Cure, Results, make_check
from monitoring import meter_change_wording as wording
from projects.messages import Message, Name, Quantity, sentences

CODE = "deduction_lifted"


def lifted_checks(outcome: Outcome) -> Iterator[Check]:
    for change in outcome.plant.inputs.meter_changes:
        names = {"number": str(change.number), "meter": Name("meter", change.meter)}
        try:
            lifted = lifted_by(change, outcome)
        except CalculationError:
            yield _check(change, sentences(wording.MAY_HAVE_LIFTED(**names), change.what), None)
            continue
        if lifted:
            what = sentences(
                wording.LIFTED(
                    **names,
                    tonnes=Quantity(
                        lifted.tonnes, outcome.plant.methodology.tonnes_unit, decimals=2
                    ),
                ),
                change.what,
                wording.UNBLOCKED() if lifted.unblocked else None,
            )
            yield _check(change, what, lifted.tonnes)


def lifting_changes(results: Results) -> dict[int, Check]:
    """Return the checks of this kind, by the number of their change."""
    return {int(check.cures[0].key): check for check in results.checks if check.code == CODE}


def _check(change: MeterChange, what: Message, tonnes: float | None) -> Check:
    return make_check(
        CODE,
        "warning",
        what,
        advice=wording.NEEDS_APPROVAL(),
        meter=change.meter,
        channels=tuple(sorted(change.before.installations)),
        tonnes=tonnes,
        cures=(Cure("meter_change", str(change.number)),),
        facts=change.number,
    )

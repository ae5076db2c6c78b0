"""Each substitution as a deviation to report, and the gaps that its rule did not let it fill."""

from collections.abc import Iterator, Sequence

from calculations.engine import spans, wording
from calculations.engine.checks.faults import channel_warning
from calculations.engine.outcome import Outcome
from calculations.engine.results import AppliedSubstitution, Check, make_check
from projects.messages import Term, message_template

_SUBSTITUTED = message_template("substituted", "{description} ({during}).")
_NOT_FILLED = message_template(
    "not_substituted", "The rule {rule} does not fill {channel} {during}: {reason}."
)


def substitution_checks(
    outcome: Outcome, applied: Sequence[AppliedSubstitution]
) -> Iterator[Check]:
    plant = outcome.plant
    for each in applied:
        during = wording.time_of(spans.from_tuples(each.spans), plant.time_zone)
        yield make_check(
            "substituted",
            "warning",
            _SUBSTITUTED(description=each.what or each.description, during=during),
            channels=each.channels,
            asset=each.asset,
            spans=each.spans,
            tonnes=each.tonnes,
            facts=each.description,
        )
    for fill in outcome.fills:
        for reason, refused in fill.refused.items():
            when = spans.intersection(refused, outcome.gaps.get(fill.target, spans.NEVER))
            if len(when):
                words = {"rule": fill.substitution.rule, "reason": Term(reason)}
                yield channel_warning(
                    plant, "not_substituted", fill.target, when, _NOT_FILLED, **words
                )

"""Each substitution as a deviation to report, and the gaps that its rule did not let it fill."""

from collections.abc import Iterator, Sequence

from calculations.engine import spans, wording
from calculations.engine.checks.faults import channel_warning
from calculations.engine.outcome import Outcome
from calculations.engine.results import AppliedSubstitution, Check, make_check


def substitution_checks(
    outcome: Outcome, applied: Sequence[AppliedSubstitution]
) -> Iterator[Check]:
    plant = outcome.plant
    for each in applied:
        during = wording.during(spans.from_tuples(each.spans), plant.time_zone)
        yield make_check(
            "substituted",
            "warning",
            f"{each.description} ({during}).",
            channels=each.channels,
            asset=each.asset,
            spans=each.spans,
            tonnes=each.tonnes,
            facts=each.description,
        )
    template = "The rule {rule} does not fill {channel} {during}: {reason}."
    for fill in outcome.fills:
        for reason, refused in fill.refused.items():
            when = spans.intersection(refused, outcome.gaps.get(fill.target, spans.NEVER))
            if len(when):
                words = {"rule": fill.substitution.rule, "reason": reason}
                yield channel_warning(
                    plant, "not_substituted", fill.target, when, template, **words
                )

"""Faults in the year's earlier days, which could raise a cap that runs from the year's start."""

from collections.abc import Iterator

from msgspec.structs import replace

from calculations.engine import spans, wording
from calculations.engine.checks.balances import balance_checks
from calculations.engine.plant import Plant
from calculations.engine.results import Check, Cure, make_check
from projects.messages import in_english, message_template, sentences

_MISSING = message_template(
    "missing_input.earlier",
    "The year's cap runs from {first_day}, and values of {channels} are missing {during}. "
    "Nothing can be claimed without them.",
)
_CAP_RESTS_ON_IT = message_template(
    "balance.earlier", "That was before this period, but the year's cap rests on those days too."
)
_ADVICE = message_template(
    "missing_input.earlier.advice", "Add the readings of those days, or propose a substitution."
)


def earlier_gap_checks(plant: Plant) -> Iterator[Check]:
    if not plant.earlier:
        return
    for check in balance_checks(plant.earlier.outcome):
        what = sentences(check.what, _CAP_RESTS_ON_IT())
        message = in_english(sentences(what, check.cause, check.advice))
        yield replace(check, what=what, message=message)
    if not plant.earlier.gaps:
        return
    keys, when = sorted(plant.earlier.gaps), spans.union(plant.earlier.gaps.values())
    what = _MISSING(
        first_day=plant.earlier.first_day,
        channels=wording.channel_names(keys),
        during=wording.time_of(when, plant.time_zone),
    )
    yield make_check(
        "missing_input",
        "blocking",
        what,
        advice=_ADVICE(),
        cures=tuple(Cure("substitution", key) for key in keys),
        channels=tuple(keys),
        spans=spans.as_tuples(when),
    )

"""Gaps in the year's earlier days, which would raise a cap that runs from the start of the year."""

from collections.abc import Iterator

from calculations.engine import spans, wording
from calculations.engine.plant import Plant
from calculations.engine.results import Check, Cure, make_check
from projects.messages import message_template

_MISSING = message_template(
    "missing_input.earlier",
    "The year's cap runs from {first_day}, and values of {channels} are missing {during}. "
    "Nothing can be claimed without them.",
)
_ADVICE = message_template(
    "missing_input.earlier.advice", "Add the readings of those days, or propose a substitution."
)


def earlier_gap_checks(plant: Plant) -> Iterator[Check]:
    if not plant.earlier or not plant.earlier.gaps:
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
